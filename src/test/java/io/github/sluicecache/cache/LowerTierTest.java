package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Threads;
import io.github.sluicecache.cache.LowerTier.Resident;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LowerTierTest {
  private final Map<Integer, Long> disk = new ConcurrentHashMap<>();

  private LowerTier<Integer, Long> tier(Admitter<Integer> admitter) {
    return AdmittingCache.builder(CacheStore.of(disk), admitter).buildLowerTier();
  }

  @Test
  void whatIsSeenInRamDecidesTheWriteAtEviction() {
    Admitter<Integer> admitter =
        Admitter.builder().capacity(100).policy(Policy.rejectFirst()).build();
    var tier = tier(admitter);
    var once = tier.load(1, key -> 10L);
    var twice = tier.load(2, key -> 20L);
    tier.touch(twice);
    assertThat(admitter.stats().bytesWritten()).isZero();
    tier.evicted(once);
    tier.evicted(twice);
    tier.evicted(tier.load(2, key -> -1L));
    assertThat(disk).isEqualTo(Map.of(2, 20L));
    assertThat(admitter.stats())
        .extracting(AdmitterStats::requests, AdmitterStats::admitted)
        .containsExactly(4L, 1L);
  }

  @Test
  void aLateEvictionStoresNothing() {
    var tier = tier(Admitter.builder().capacity(100).policy(Policy.always()).build());
    var overwritten = tier.write(1, 1L);
    var current = tier.write(1, 2L);
    var dropped = tier.write(2, 1L);
    tier.invalidate(2);
    Stream.of(overwritten, dropped, current, overwritten).forEach(tier::evicted);
    assertThat(disk).isEqualTo(Map.of(1, 2L));
  }

  @Test
  void staysFreshBeneathCaffeine() throws Exception {
    var tier = tier(Admitter.builder().capacity(100).policy(Policy.always()).build());
    Cache<Integer, Resident<Integer, Long>> ram =
        Caffeine.newBuilder()
            .maximumSize(4)
            .<Integer, Resident<Integer, Long>>evictionListener(
                (key, resident, cause) -> tier.evicted(resident))
            .build();
    var source = new AtomicLongArray(32);
    Threads.race(
        6,
        thread ->
            new SplittableRandom(thread)
                .ints(30_000, 0, 128)
                .forEach(
                    draw -> {
                      int key = draw % 32;
                      if (draw < 32) {
                        ram.asMap()
                            .compute(
                                key, (unused, old) -> tier.write(key, source.incrementAndGet(key)));
                      } else {
                        long floor = source.get(key) - 1;
                        assertThat(ram.get(key, unused -> tier.load(key, source::get)).value())
                            .isGreaterThanOrEqualTo(floor);
                      }
                    }));
    ram.cleanUp();
    assertThat(disk)
        .isNotEmpty()
        .allSatisfy((key, value) -> assertThat(value).isEqualTo(source.get(key)));
  }
}
