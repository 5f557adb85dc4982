package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.HashSet;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class AdaptivePolicyTest {
  private static Simulation lru(
      AdmitterBuilder admitter, long entries, CostMode mode, double penalty) {
    return Simulation.ofEntries(
        admitter.seed(1), Eviction.LRU, entries, CostModel.of(mode, penalty));
  }

  @Test
  void isTheDefaultAndNamesItsLeader() {
    LongAdmitter admitter = Admitter.builder().capacity(1000).seed(1).buildLong();
    var leaders = new HashSet<String>();
    for (double penalty : new double[] {0, 3}) {
      admitter.setWritePenalty(penalty);
      new SplittableRandom(1)
          .longs(50_000, 0, 4000)
          .forEach(key -> admitter.shouldInsert(key, false));
      leaders.add(admitter.stats().leader());
    }
    assertThat(leaders).hasSize(2).allMatch(name -> name.matches("always|seen-.*|above-.*"));
  }

  @Test
  void aHigherPenaltyTakesEffectWhileRunning() {
    LongAdmitter admitter = Admitter.builder().capacity(1000).writePenalty(0).seed(1).buildLong();
    // Each key comes twice in a row, so an insert earns exactly one hit.
    LongSupplier admitted =
        () ->
            new SplittableRandom(admitter.stats().requests())
                .longs(50_000)
                .filter(
                    key -> {
                      boolean inserted = admitter.shouldInsert(key, false);
                      return inserted
                          ? admitter.shouldKeep(key, false)
                          : admitter.shouldInsert(key, false);
                    })
                .count();
    assertThat(admitted.getAsLong()).isGreaterThan(45_000);
    admitter.setWritePenalty(2);
    assertThat(admitted.getAsLong()).isLessThan(5000);
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITE_THROUGH", "DUAL_COST"})
  void stopsUpdatingWriteHotItemsWhereWritesEarnNothing(CostMode mode) {
    var random = new SplittableRandom(1);
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < 200_000; i++) {
      int key = random.nextInt(400);
      trace.add(
          key, random.nextDouble() < (key < 200 ? 0.95 : 0.02) ? Operation.WRITE : Operation.READ);
    }
    Tally always =
        lru(Admitter.builder().policy(Policy.always()), 1000, mode, 0.5).play(trace.build());
    Tally adaptive = lru(Admitter.builder().writePenalty(0.5), 1000, mode, 0.5).play(trace.build());
    assertThat(adaptive.deviceWrites()).isLessThan(always.deviceWrites() / 4);
    assertThat(adaptive.utility(CostModel.of(mode, 0.5)))
        .isGreaterThan(1.5 * always.utility(CostModel.of(mode, 0.5)));
  }

  /** Admitting everything gets no hit at all. */
  @ParameterizedTest
  @CsvSource({"1000,1.5", "1000,7.5", "20000,2.5"})
  void holdsPartOfALoopThatIsLongerThanTheCache(int entries, double length) {
    assertThat(Experiments.shareOfLoopHeld(entries, length, 0.5)).isGreaterThan(0.5);
  }

  @Test
  void weighsSizesInACacheOfBytes() {
    Trace trace = Traces.synthetic("zipf,requests=400000,keys=30000,skew=0.7,max-bytes=1000000");
    CostModel cost = CostModel.of(CostMode.WRITE_BACK, 0.1);
    ToDoubleFunction<Policy> utility =
        policy ->
            Simulation.ofBytes(
                    Admitter.builder().policy(policy).itemBytes(72_000).seed(1),
                    Eviction.LRU,
                    100_000_000,
                    cost)
                .play(trace)
                .utility(cost);
    assertThat(utility.applyAsDouble(Policy.adaptive()))
        .isGreaterThan(
            1.2 * Shared.fixedPolicies().stream().mapToDouble(utility).max().orElseThrow());
  }

  @Test
  void allocatesNothingOnceWarm() {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    LongAdmitter admitter =
        Admitter.builder().capacity(5000).writeBudget(1 << 20, Duration.ofMillis(1)).buildLong();
    var random = new SplittableRandom(1);
    long before = 0;
    for (int i = 0; i < 600_000; i++) {
      before = i == 300_000 ? threads.getCurrentThreadAllocatedBytes() : before;
      admitter.shouldInsert(random.nextInt(20_000), i % 5 == 0);
    }
    // A class that loads late may allocate, but far less than a byte a call.
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(100_000);
  }
}
