package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.SplittableRandom;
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
