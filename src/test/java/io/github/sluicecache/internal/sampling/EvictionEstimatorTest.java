package io.github.sluicecache.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import org.junit.jupiter.api.Test;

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
}
