package io.github.sluicecache.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Launch;
import io.github.sluicecache.Shared;
import io.github.sluicecache.Slow;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.internal.concurrent.ProgressMonitor;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.flow.SegmentedSolver;
import io.github.sluicecache.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The work of a solve is counted in steps, so these hold on any machine. */
class LongTraceTest {
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.5);
  private static final String SIZED = "zipf,keys=20000,max-bytes=100000,writes=0.1,requests=200000";

  private static double gap(Optimum optimum) {
    return optimum.upperBound() / optimum.utility() - 1;
  }

  @Test
  void aTraceThousandsOfTimesTheCapacityTakesAFewStepsAnAccess() {
    Trace trace = Shared.trace("orm-night.txt.xz").slice(0, 2_000_000);
    Intervals problem =
        IntervalBuilder.unit(trace, COST.mode(), PenaltyFraction.of(0.5, trace.length()));
    assertThat(SegmentedSolver.whole(problem, 700, 20, ProgressMonitor.SILENT)).isPresent();
    assertThat(SegmentedSolver.whole(problem, 700, 2, ProgressMonitor.SILENT)).isEmpty();
  }

  @Test
  @Slow
  void anEasyTraceIsSolvedExactlyAtAnyLength() {
    Trace trace = Traces.synthetic("zipf,keys=3000,requests=2100000");
    assertThat(Oracle.ofEntries(2500).automatic().optimum(trace, COST).isExact()).isTrue();
  }

  @Test
  @Slow
  void aHardOneGetsCloseBoundsInstead() {
    Trace trace = Traces.synthetic("zipf,keys=1000000,max-bytes=1000000,requests=600000");
    ItemCosts costs =
        new ItemCosts() {
          @Override
          public double readMissCost(long key, long bytes) {
            return (double) (1 + bytes / 4096);
          }

          @Override
          public double writeHitCost(long key, long bytes) {
            return 1;
          }
        };
    var reported = new ArrayList<Double>();
    Optimum bounds =
        Oracle.ofEntries(2000).automatic().reporting(reported::add).optimum(trace, costs);
    assertThat(gap(bounds)).isPositive().isLessThanOrEqualTo(0.003);
    assertThat(reported).isSorted().endsWith(1.0);
  }

  @Test
  void lanesOfSegmentsStayCloseToTheOptimum() {
    Trace trace = Traces.synthetic(SIZED);
    Optimum unit = Oracle.ofEntries(100).segmented(10_000).optimum(trace, COST);
    assertThat(gap(unit)).isLessThan(0.003);
    BruteForce.assertReplays(trace, unit.schedule(), 100, false);
    assertThat(gap(SizedOracle.ofBytes(8 << 20).pfooU(trace, 10_000))).isLessThan(0.01);
  }

  @Test
  @Slow
  void theNumberOfCoresDoesNotChangeTheResult(@TempDir Path directory) throws Exception {
    var outputs = new ArrayList<String>();
    for (int cores : new int[] {1, 5}) {
      Launch run =
          Launch.java(
              directory,
              "-XX:ActiveProcessorCount=" + cores,
              "-cp",
              System.getProperty("java.class.path"),
              "io.github.sluicecache.cli.Main",
              "optimal",
              "synthetic:" + SIZED,
              "--algorithm=mopt,pfoo-u",
              "--capacity=1%",
              "--segment=5000",
              "--output=csv");
      assertThat(run.code()).as(run.err()).isZero();
      outputs.add(run.out());
    }
    assertThat(outputs.get(0)).contains("mopt", "pfoo-u").isEqualTo(outputs.get(1));
  }
}
