package io.github.sluicecache.cli;

import io.github.sluicecache.advice.Frontier;
import io.github.sluicecache.advice.LoadedTrace;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.trace.Trace;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that trade an exact optimum for time. */
final class SolveOptions {
  private static final int LONGEST_EXACT = 2_000_000;
  private static final int SIZED_SEGMENT = 60_000;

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
          "exact, segmented (proven bounds, sooner), or auto: exact up to 2 million" + " accesses.")
  Method method = Method.AUTO;

  @Option(
      names = "--segment",
      paramLabel = "N",
      description = "The accesses in a segment. The default follows the capacity.")
  @Nullable Integer segment;

  boolean isSegmented(Trace trace) {
    return method == Method.SEGMENTED
        || (method == Method.AUTO && (segment != null || trace.length() > LONGEST_EXACT));
  }

  Oracle oracle(Trace trace, long entries, DoubleConsumer progress) {
    Oracle oracle = Oracle.ofEntries(entries).reporting(progress);
    int usual = (int) Math.max(300_000, Math.min(LONGEST_EXACT, 100.0 * (double) entries));
    return isSegmented(trace) ? oracle.segmented(segment == null ? usual : segment) : oracle;
  }

  int sizedSegment() {
    return segment == null ? SIZED_SEGMENT : segment;
  }

  /** Returns FOO where that is quick, and otherwise PFOO-U with its own bound. */
  Optimum sizedOptimum(SizedOracle oracle, Trace trace) {
    boolean whole =
        method == Method.EXACT || (method == Method.AUTO && trace.length() <= 3L * sizedSegment());
    return whole ? oracle.foo(trace) : oracle.pfooU(trace, sizedSegment());
  }

  Frontier frontier(LoadedTrace loaded, Terminal terminal) {
    return new Frontier(
        loaded,
        new Frontier.Solver() {
          @Override
          public Optimum ofEntries(Trace trace, long entries, CostModel cost) {
            try (Terminal.Share progress = terminal.share("optimum")) {
              return oracle(trace, entries, progress).optimum(trace, cost);
            }
          }

          @Override
          public Optimum ofBytes(Trace trace, SizedOracle oracle) {
            try (Terminal.Share progress = terminal.share("optimum")) {
              return sizedOptimum(oracle.reporting(progress), trace);
            }
          }
        });
  }
}
