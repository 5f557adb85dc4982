package io.github.sluicecache.tool.command;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.tool.simulation.OptimalFrontier;
import io.github.sluicecache.trace.Trace;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that trade an exact optimum for time. */
final class SolveOptions {

  /** The values of {@code --method}. */
  enum Method {
    AUTO,
    EXACT,
    SEGMENTED
  }

  @Option(
      names = "--method",
      defaultValue = "auto",
      description =
          "exact, segmented (proven bounds), or auto: exact unless that takes undue work, and then"
              + " bounds within 0.3%%.")
  Method method = Method.AUTO;

  @Option(
      names = "--segment",
      paramLabel = "N",
      description = "The accesses in a segment. The default follows the capacity.")
  @Nullable Integer segment;

  private boolean isSegmented() {
    return method == Method.SEGMENTED || (method == Method.AUTO && segment != null);
  }

  /** Returns the {@code method} column of a result. */
  String methodOf(Optimum optimum) {
    return isSegmented() || !optimum.isExact() ? "segmented" : "exact";
  }

  Oracle oracle(long entries, DoubleConsumer progress) {
    Oracle oracle = Oracle.ofEntries(entries).reporting(progress);
    if (isSegmented()) {
      int usual = (int) Math.max(300_000, Math.min(2_000_000, 100.0 * (double) entries));
      return oracle.segmented(segment == null ? usual : segment);
    }
    return method == Method.AUTO ? oracle.automatic() : oracle;
  }

  int sizedSegment() {
    return segment == null ? SizedOracle.SEGMENT_LENGTH : segment;
  }

  /** Returns FOO where that is quick, and otherwise PFOO-U with its own bound. */
  Optimum sizedOptimum(SizedOracle oracle, Trace trace) {
    if (isSegmented()) {
      return oracle.pfooU(trace, sizedSegment());
    }
    return method == Method.EXACT ? oracle.foo(trace) : oracle.optimum(trace);
  }

  OptimalFrontier frontier(LoadedTrace loaded, CommandOutput output) {
    return new OptimalFrontier(
        loaded,
        new OptimalFrontier.Solver() {
          @Override
          public Optimum ofEntries(Trace trace, long entries, CostModel cost) {
            try (CommandOutput.Share progress = output.share("optimum")) {
              return oracle(entries, progress).optimum(trace, cost);
            }
          }

          @Override
          public Optimum ofBytes(Trace trace, SizedOracle oracle) {
            try (CommandOutput.Share progress = output.share("optimum")) {
              return sizedOptimum(oracle.reporting(progress), trace);
            }
          }
        });
  }
}
