package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.SplittableRandom;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the real cache hits on an item that its miniature lacks. The traffic is synthetic. */
class SamplingErrorTest {
  private static final int ENTRIES = 20_000;

  /**
   * Half of the reads go to keys that fill half of the cache, and half to a loop of three caches.
   */
  private static Trace hotKeysAndLoop(int from, int cachefuls) {
    var random = new SplittableRandom(from);
    Trace.Builder trace = Trace.builder();
    for (int i = from * ENTRIES / 2; i < (from + cachefuls) * ENTRIES / 2; i++) {
      trace.add(random.nextInt(ENTRIES / 2), Operation.READ, 4096);
      trace.add(ENTRIES + i % (3 * ENTRIES), Operation.READ, 4096);
    }
    return trace.build();
  }

  private static LongAdmitter always() {
    return Admitter.builder().capacity(ENTRIES).policy(Policy.always()).buildLong();
  }

  private static LongAdmitter adaptive(int seed) {
    return Admitter.builder().capacity(ENTRIES).seed(seed).buildLong();
  }

  /** Serves ten cachefuls without the admitter, and five with it. Then the cache grows fourfold. */
  private static Testbed warmAndGrown(LongAdmitter admitter) {
    var cache = new Testbed(ENTRIES);
    cache.play(always(), hotKeysAndLoop(0, 10));
    cache.play(admitter, hotKeysAndLoop(10, 5));
    cache.resize(4 * ENTRIES);
    admitter.setCapacity(4 * ENTRIES);
    return cache;
  }

  /** A miniature that is a little too small loses all of the loop that the real cache holds. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void theBaselineIsNotGivenTheHitsOnALoopThatOnlyRefusalsKeep(int seed) {
    Trace trace = hotKeysAndLoop(0, 50);
    LongAdmitter admitter = adaptive(seed);
    double truth = new Testbed(ENTRIES).hitRatio(always(), trace);

    assertThat(new Testbed(ENTRIES).hitRatio(admitter, trace)).isGreaterThan(truth + 0.1);
    assertThat(admitter.baselineStats().hitRatio()).isCloseTo(truth, within(0.015));
  }

  @Test
  void admittingEverythingGetsNothingFromALoopThatIsATenthTooLong() {
    Trace trace = Trace.ofReads(LongStream.range(0, 20 * 11_000).map(i -> i % 11_000).toArray());
    for (int seed = 1; seed <= 8; seed++) {
      LongAdmitter admitter =
          Admitter.builder().capacity(10_000).maxHitLoss(0.005).seed(seed).buildLong();

      assertThat(new Testbed(10_000).hitRatio(admitter, trace)).isGreaterThan(0.8);
      assertThat(admitter.baselineStats().hitRatio()).isLessThan(0.06);
    }
  }

  /**
   * A resize drops the keys that were sampled for their size, so their hits must bring them back.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theBaselineKeepsItsLargeItemsWhenTheCacheGrows(int seed) {
    LongUnaryOperator sizeOf = key -> key % 10 == 0 ? 40_000 : 100;
    long allBytes = LongStream.range(0, ENTRIES).map(sizeOf).sum();
    LongAdmitter admitter =
        Admitter.builder()
            .capacityBytes(allBytes / 2)
            .objective(Objective.HITS)
            .maxHitLoss(0.005)
            .seed(seed)
            .buildLong();
    var cached = new LongLinkedOpenHashSet();
    var random = new SplittableRandom(seed);
    long free = allBytes / 2;
    AdmitterStats before = admitter.baselineStats();
    for (int i = 0; i < 15 * ENTRIES; i++) {
      if (i == 10 * ENTRIES) {
        free += allBytes / 2;
        admitter.setCapacity(allBytes);
        before = admitter.baselineStats();
      }
      long key = random.nextInt(ENTRIES);
      long bytes = sizeOf.applyAsLong(key);
      if (cached.contains(key)) {
        admitter.shouldKeep(key, false, bytes);
        cached.addAndMoveToLast(key);
      } else if (admitter.shouldInsert(key, false, bytes)) {
        cached.add(key);
        for (free -= bytes; free < 0; ) {
          free += sizeOf.applyAsLong(cached.removeFirstLong());
        }
      }
    }

    assertThat(admitter.baselineStats().minus(before).bytesWritten())
        .isCloseTo(allBytes / 2, withinPercentage(25));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aCacheThatStartedWarmIsFilledWhenItGrows(int seed) {
    Trace later = hotKeysAndLoop(15, 30);
    LongAdmitter admitter = adaptive(seed);
    LongAdmitter always = always();

    assertThat(warmAndGrown(admitter).hitRatio(admitter, later))
        .isGreaterThan(warmAndGrown(always).hitRatio(always, later) - 0.02);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void growingDoesNotGiveTheBaselineTheItemsThatItHadReplaced(int seed) {
    Trace later = hotKeysAndLoop(15, 2);
    LongAdmitter admitter = adaptive(seed);
    LongAdmitter always = always();
    Testbed cache = warmAndGrown(admitter);
    AdmitterStats before = admitter.baselineStats();
    cache.play(admitter, later);

    assertThat(admitter.baselineStats().minus(before).hitRatio())
        .isCloseTo(warmAndGrown(always).hitRatio(always, later), within(0.04));
  }
}
