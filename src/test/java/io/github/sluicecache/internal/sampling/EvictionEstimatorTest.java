package io.github.sluicecache.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.util.Zipf;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvictionEstimatorTest {
  private static final int ENTRIES = 1000;

  private final MiniatureCaches caches =
      new MiniatureCaches(CacheCapacity.ofEntries(ENTRIES, 1), 0);
  private final Sampler sampler = Sampler.withoutPolicy(caches, CostMode.WRITE_BACK);
  private final LongLinkedOpenHashSet queue = new LongLinkedOpenHashSet();

  /** Admits everything to a FIFO cache: 300 keys that are read in turn, between parts of a scan. */
  private void play(long from, long to) {
    for (long i = from; i < to; i++) {
      long hash = Hashing.mix(i % 500 < 300 ? i % 500 : i);
      SampledEvent.Kind kind = queue.add(hash) ? SampledEvent.Kind.MISS : SampledEvent.Kind.HIT;
      sampler.offer(kind, hash, 0, 1, Decision.ALLOWED);
      if (queue.size() > ENTRIES) {
        queue.removeFirstLong();
      }
    }
  }

  @Test
  void itemsThatLeaveAQueueTogetherAreNotAFlush() {
    play(0, 100_000);

    assertThat(caches.clears()).isZero();
  }

  @Test
  void aFlushOfAQueueIsNoticed() {
    play(0, 1000);
    queue.clear();
    play(1000, 1500);

    assertThat(caches.clears()).isOne();
  }

  /**
   * A cache that takes no writes evicts nothing, so its old items outlive those of any LRU cache.
   */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void anOutageDoesNotHideThatTheCacheIsSmallerThanStated(long seed) {
    var random = new SplittableRandom(seed);
    var popular = new Zipf(5 * ENTRIES, 0.8);
    var cache = new LongLinkedOpenHashSet();
    for (int i = 0; i < 58 * ENTRIES; i++) {
      boolean outage = i >= 20 * ENTRIES && i < 50 * ENTRIES;
      // On steady traffic a time to idle would fit as well, so one key is often read for a while.
      long hash = Hashing.mix(i % 3000 < 1000 ? 1 : popular.next(random));
      boolean hit = cache.contains(hash);
      sampler.offer(
          hit ? SampledEvent.Kind.HIT : SampledEvent.Kind.MISS, hash, 0, 1, Decision.ALLOWED);
      if (hit || !outage) {
        cache.addAndMoveToLast(hash);
      }
      if (cache.size() > ENTRIES / 2) {
        cache.removeFirstLong();
      }
    }

    assertThat(caches.real.usable()).isBetween(0.45, 0.55);
  }
}
