package io.github.sluicecache.cli;

import io.github.sluicecache.advice.Capacity;
import io.github.sluicecache.advice.LoadedTrace;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Schedule;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.support.Names;
import io.github.sluicecache.support.Require;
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
      description = "mopt, or for bytes foo or pfoo.")
  Algorithm algorithm = Algorithm.MOPT;

  @Mixin SolveOptions solving;
  @Mixin CostOptions costs;

  /** A schedule, and how many typical items its cache holds. */
  record Teacher(Schedule schedule, long entries) {}

  Teacher solve(LoadedTrace loaded, Terminal terminal) {
    Trace trace = loaded.trace;
    try (Terminal.Share progress = terminal.share(Names.of(algorithm))) {
      if (algorithm == Algorithm.MOPT) {
        long entries = loaded.entries(capacity, "mopt");
        Optimum optimum = solving.oracle(entries, progress).optimum(trace, costs.model());
        terminal.note(
            "solved "
                + (optimum.isExact() ? "exactly" : "in segments")
                + " at "
                + entries
                + " entries");
        return new Teacher(optimum.schedule(), entries);
      } else if (algorithm != Algorithm.FOO && algorithm != Algorithm.PFOO) {
        throw Require.invalid("--algorithm", Names.of(algorithm), "mopt, foo or pfoo");
      }
      costs.requireWriteBack(Names.of(algorithm));
      long bytes = loaded.bytes(capacity);
      SizedOracle oracle = SizedOracle.ofBytes(bytes).reporting(progress);
      Optimum optimum =
          algorithm == Algorithm.FOO
              ? oracle.foo(trace)
              : oracle.pfooU(trace, solving.sizedSegment());
      return new Teacher(optimum.schedule(), Math.max(1, bytes / loaded.meanBytes()));
    }
  }
}
