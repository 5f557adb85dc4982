package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Threads;
import io.github.sluicecache.cache.LowerTier.Resident;
import java.util.ArrayList;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class LowerTierTest {
  private final Map<Integer, Long> disk = new ConcurrentHashMap<>();

  private LowerTier<Integer, Long> tier(Admitter<Integer> admitter) {
    return AdmittingCache.builder(CacheStore.of(disk), admitter).buildLowerTier();
  }

  @Test
  void onlyMissesInRamDecideTheWriteAtEviction() {
    Admitter<Integer> admitter =
        Admitter.builder().capacity(100).policy(Policy.rejectFirst()).build();
    var tier = tier(admitter);
    var absorbed = tier.load(1, key -> 10L);

    tier.evicted(tier.load(2, key -> 20L));
    var twice = tier.load(2, key -> 20L);
    assertThat(admitter.stats().bytesWritten()).isZero();

    Stream.of(absorbed, twice, twice).forEach(tier::evicted);
    assertThat(disk).isEqualTo(Map.of(2, 20L));
    assertThat(admitter.stats())
        .extracting(AdmitterStats::requests, AdmitterStats::admitted)
        .containsExactly(3L, 1L);
  }

  @Test
  void whatCameFromTheStoreOrWasDiscardedIsNotWritten() {
    var tier = tier(Admitter.builder().capacity(100).policy(Policy.always()).build());
    disk.put(1, 10L);
    var promoted = tier.load(1, key -> -1L);
    var expired = tier.load(2, key -> 20L);
    disk.clear();
    tier.discarded(expired);
    Stream.of(promoted, expired, null).forEach(tier::evicted);
    assertThat(disk).isEmpty();
    assertThat(tier.tier.guard.records.size()).isZero();
  }

  @Test
  void aFailedDiskCallStillLetsRamReplaceItsValue() {
    var store = new FaultyStore<Integer, Long>();
    var tier =
        AdmittingCache.builder(store, Admitter.builder().capacity(9).<Integer>build())
            .buildLowerTier();
    store.map.putAll(Map.of(1, 10L, 2, 10L));
    var old = tier.load(1, key -> -1L);
    store.fail(FaultyStore.Call.REMOVE);
    assertThat(tier.write(1, 11L).isCurrent()).isTrue();
    tier.invalidate(2);
    assertThat(old.isCurrent()).isFalse();
    assertThat(tier.load(2, key -> null)).isNull();
    assertThat(tier.storeStats().failedWrites()).isEqualTo(2);
  }

  @Test
  void invalidateAllStopsWhatIsInRamFromBeingWritten() {
    var tier = tier(Admitter.builder().capacity(100).policy(Policy.always()).build());
    var resident = tier.load(1, key -> 10L);
    tier.evicted(tier.load(2, key -> 20L));
    tier.invalidateAll();
    tier.evicted(resident);
    assertThat(disk).isEmpty();
  }

  @Test
  @Timeout(60)
  void whatRamDropsSilentlyIsForgotten() throws InterruptedException {
    var tier = tier(Admitter.builder().capacity(100).build());
    var ram = new ArrayList<Resident<Integer, Long>>();
    IntStream.range(0, 1000).forEach(key -> ram.add(tier.load(key, unused -> 1L)));
    assertThat(tier.tier.guard.records.size()).isEqualTo(ram.size());
    ram.clear();
    while (tier.tier.guard.records.size() > 0) {
      System.gc();
      Thread.sleep(10);
      tier.evicted(null);
    }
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
