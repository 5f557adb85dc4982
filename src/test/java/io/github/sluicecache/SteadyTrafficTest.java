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
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
        best +=
            Math.max(
                0,
                reads
                    - 1
                    - penalty
                        * (cost.objective().isEmpty()
                            ? 1
                            : (double) bytes / (double) cost.itemBytes()));
      }
    }
    Trace trace = builder.build();
    Simulation simulation =
        Simulation.ofBytes(sized(itemBytes), Eviction.LRU, ENTRIES * itemBytes, cost);
    simulation.play(trace.slice(0, REQUESTS / 2));
    double early = simulation.utility();
    simulation.play(trace.slice(REQUESTS / 2, REQUESTS));

    assertThat((best - (simulation.utility() - early)) / (REQUESTS / 2.0)).isLessThan(0.02);
  }

  /**
   * Refusing the large items would leave room for the small ones to hit, but only after a long
   * wait. So some candidate always promises a gain, and every short try of it loses hits.
   */
  @ParameterizedTest
  @CsvSource({"1000000, 50000000", "100000, 20000000"})
  void theFloorHoldsWhenAPromisedGainNeverComes(long largeBytes, long room) {
    var random = new SplittableRandom(1);
    Trace.Builder builder = Trace.builder();
    for (long large = 0, small = 0; large + small < REQUESTS; ) {
      if (random.nextDouble() < 0.36) {
        builder.add(-large++ / 2 - REQUESTS, Operation.READ, largeBytes);
      } else {
        builder.add(small / 3 - small++ % 3 * 500, Operation.READ, 10_000);
      }
    }
    Trace trace = builder.build();
    long itemBytes = (18 * largeBytes + 64 * 10_000) / 82;

    double floored = lateHitRatio(sized(itemBytes).maxHitLoss(0.005), room, trace);
    double always = lateHitRatio(sized(itemBytes).policy(Policy.always()), room, trace);

    assertThat(floored).isGreaterThan(always - 0.01);
  }

  /** The hot keys return fast, but the room that a new key takes is that of a dead one. */
  @ParameterizedTest
  @ValueSource(ints = {2000, 4000})
  void aFewHotKeysDoNotMakeRoomSeemScarce(int entries) {
    var random = new SplittableRandom(1);
    Trace.Builder builder = Trace.builder();
    for (long i = 0, pairs = 0; i < REQUESTS; i++) {
      long key =
          random.nextDouble() < 0.8
              ? pairs / 2 - pairs++ % 2 * (entries / 10)
              : -REQUESTS - random.nextInt(entries / 8);
      builder.add(key, Operation.READ, 4096);
    }

    // Every request can hit but the first of each pair.
    assertThat(lateHitRatio(sized(4096), 4096L * entries, builder.build())).isGreaterThan(0.58);
  }

  private static AdmitterBuilder sized(long itemBytes) {
    return Admitter.builder().itemBytes(itemBytes).seed(1);
  }

  /** Returns the hit ratio over the second half of a trace. */
  private static double lateHitRatio(AdmitterBuilder admitter, long room, Trace trace) {
    Simulation simulation =
        Simulation.ofBytes(admitter, Eviction.LRU, room, CostModel.of(CostMode.WRITE_BACK, 0.5));
    long early = simulation.play(trace.slice(0, REQUESTS / 2)).hits();
    long all = simulation.play(trace.slice(REQUESTS / 2, REQUESTS)).hits();
    return (double) (all - early) / (REQUESTS / 2.0);
  }
}
