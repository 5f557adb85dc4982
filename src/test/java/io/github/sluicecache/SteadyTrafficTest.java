package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An admitter must not get worse with age while its traffic stays the same. */
class SteadyTrafficTest {
  private static final int ENTRIES = 1000;
  private static final int REQUESTS = 1000 * ENTRIES;

  /**
   * Each key is read a few times and then never again, so the candidates that admit little keep
   * dead items for ever. The cache has room for every live key, so the best choice is known.
   */
  @ParameterizedTest
  @CsvSource({
    "HITS, 100, 1000000, 3, 20, 0.5",
    "HITS, 512, 32768, 3, 200, 1",
    "HITS, 512, 32768, 2, 20, 1",
    ", 512, 32768, 2, 20, 0.5"
  })
  void staysCloseToTheBestChoice(
      Objective objective, double smallest, double largest, int reads, int gap, double penalty) {
    long itemBytes = (long) ((largest - smallest) / Math.log(largest / smallest));
    CostModel byCount = CostModel.of(CostMode.WRITE_BACK, penalty);
    CostModel cost = objective == null ? byCount : byCount.withObjective(objective, itemBytes);
    Trace.Builder builder = Trace.builder();
    double best = 0;
    for (int i = 0; i < REQUESTS; i++) {
      long key = i / reads - (long) (i % reads) * gap;
      double draw = Hashing.uniform(Hashing.mix(key));
      long bytes = (long) (smallest * Math.pow(largest / smallest, draw));
      builder.add(key, Operation.READ, bytes);
      if (i >= REQUESTS / 2 && i % reads == 0) {
        best += Math.max(0, reads - 1 - penalty * cost.writeWeight(bytes));
      }
    }
    Trace trace = builder.build();
    Simulation simulation =
        Simulation.ofBytes(
            Admitter.builder().itemBytes(itemBytes).seed(1),
            Eviction.LRU,
            ENTRIES * itemBytes,
            cost);
    simulation.play(trace.slice(0, REQUESTS / 2));
    double early = simulation.utility();
    simulation.play(trace.slice(REQUESTS / 2, REQUESTS));

    assertThat((best - (simulation.utility() - early)) / (REQUESTS / 2.0)).isLessThan(0.02);
  }
}
