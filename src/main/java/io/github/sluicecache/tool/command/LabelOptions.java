package io.github.sluicecache.tool.command;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Schedule;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.trace.Trace;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say whose decisions to learn from. */
final class LabelOptions {
  @Option(
      names = "--capacity",
      paramLabel = "SIZE",
      defaultValue = "5%",
      description = "Entries, bytes (10GiB), or a share of the footprint.")
  Capacity capacity = Capacity.parse("5%");

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      defaultValue = "mopt",
      description = "mopt, which suits any capacity, or for bytes foo or pfoo.")
  AlgorithmName algorithm = AlgorithmName.MOPT;

  @Mixin SolveOptions solving;
  @Mixin CostOptions costs;

  /** A schedule, and how many typical items its cache holds. */
  record Teacher(Schedule schedule, long entries) {}

  Teacher solve(LoadedTrace loaded, CommandOutput output) {
    Trace trace = loaded.trace;
    try (CommandOutput.Share progress = output.share(Names.of(algorithm))) {
      if (algorithm == AlgorithmName.MOPT && loaded.needsSizedOracle(capacity)) {
        long bytes = loaded.bytes(capacity);
        CostModel cost = loaded.bySize(costs.model());
        Optimum optimum =
            solving.sizedOptimum(
                SizedOracle.ofBytes(bytes).withCosts(cost).reporting(progress), trace);
        return new Teacher(optimum.schedule(), Math.max(1, bytes / loaded.meanBytes()));
      } else if (algorithm == AlgorithmName.MOPT) {
        long entries = loaded.entries(capacity, "mopt");
        Optimum optimum = solving.oracle(entries, progress).optimum(trace, costs.model());
        output.note(
            "solved "
                + (optimum.isExact() ? "exactly" : "in segments")
                + " at "
                + entries
                + " entries");
        return new Teacher(optimum.schedule(), entries);
      } else if (algorithm != AlgorithmName.FOO && algorithm != AlgorithmName.PFOO) {
        throw Require.invalid("--algorithm", Names.of(algorithm), "mopt, foo or pfoo");
      }
      costs.requireWriteBack(Names.of(algorithm));
      long bytes = loaded.bytes(capacity);
      SizedOracle oracle = SizedOracle.ofBytes(bytes).reporting(progress);
      Optimum optimum =
          algorithm == AlgorithmName.FOO
              ? oracle.foo(trace)
              : oracle.pfooU(trace, solving.sizedSegment());
      return new Teacher(optimum.schedule(), Math.max(1, bytes / loaded.meanBytes()));
    }
  }
}
