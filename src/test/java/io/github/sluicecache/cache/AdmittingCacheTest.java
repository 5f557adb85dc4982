package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Threads;
import io.github.sluicecache.WriteFilter;
import io.github.sluicecache.cost.CostMode;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AdmittingCacheTest {
  private final Map<String, String> map = new ConcurrentHashMap<>();

  private static AdmitterBuilder admitter(Policy policy) {
    return Admitter.builder().capacity(100).policy(policy).seed(1).ticker(() -> 0);
  }

  private AdmittingCache<String, String> cache(Admitter<String> admitter) {
    return AdmittingCache.of(CacheStore.of(map), admitter);
  }

  static List<AdmitterBuilder> refusingTheSecondWrite() {
    return List.of(
        admitter(Policy.always()).writeFilter(WriteFilter.skiRental(1, 1)),
        admitter(Policy.always()).writeBudget(3, Duration.ofDays(1)),
        admitter(Policy.always()).costMode(CostMode.WRITE_AROUND));
  }

  @ParameterizedTest
  @MethodSource("refusingTheSecondWrite")
  void aRefusedWriteDropsTheOldCopy(AdmitterBuilder admitter) {
    var cache = cache(admitter.build());
    cache.get("k", key -> "old");
    assertThat(map).containsKey("k");
    cache.put("k", "new");
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void aMissAndItsPutAreOneAccess() {
    Admitter<String> admitter = admitter(Policy.rejectFirst()).build();
    var cache = cache(admitter);
    cache.get("k");
    cache.put("k", "v");
    assertThat(map).isEmpty();
    assertThat(admitter.stats())
        .extracting(AdmitterStats::requests, AdmitterStats::refused)
        .containsExactly(1L, 1L);
    cache.get("k");
    cache.put("k", "v");
    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(admitter.stats())
        .extracting(AdmitterStats::hits, AdmitterStats::misses, AdmitterStats::admitted)
        .containsExactly(1L, 2L, 1L);
  }

  @Test
  void aSlowLoadYieldsToAWriteOrAnInvalidation() {
    var cache = cache(admitter(Policy.always()).build());
    cache.get(
        "written",
        key -> {
          cache.put(key, "new");
          return "old";
        });
    cache.get(
        "dropped",
        key -> {
          cache.invalidate(key);
          return "old";
        });
    assertThat(map).isEqualTo(Map.of("written", "new"));
  }

  @Test
  void aLoaderThatThrowsOrFindsNothingCachesNothing() {
    Admitter<String> admitter = admitter(Policy.always()).build();
    var cache = cache(admitter);
    var failure = new IllegalStateException();
    assertThatThrownBy(
            () ->
                cache.get(
                    "k",
                    key -> {
                      throw failure;
                    }))
        .isSameAs(failure);
    assertThat(cache.get("k", key -> null)).isNull();
    assertThat(admitter.stats())
        .extracting(AdmitterStats::misses, AdmitterStats::admitted)
        .containsExactly(2L, 0L);
    assertThat(cache.get("k", key -> "v")).isEqualTo("v").isEqualTo(map.get("k"));
  }

  @Test
  void aStoreThatCannotEvenRemoveServesNothingStale() {
    var backing = new AtomicReference<>(map);
    var cache =
        AdmittingCache.of(
            new CacheStore<String, String>() {
              @Override
              public String get(String key) {
                return map.get(key);
              }

              @Override
              public void put(String key, String value) {
                backing.get().put(key, value);
              }

              @Override
              public void remove(String key) {
                backing.get().remove(key);
              }
            },
            admitter(Policy.always()).<String>build());
    cache.put("k", "old");
    backing.set(Map.of());
    assertThatThrownBy(() -> cache.put("k", "new"))
        .isInstanceOf(UnsupportedOperationException.class);
    assertThat(map).containsEntry("k", "old");
    assertThat(cache.get("k")).isNull();
    backing.set(map);
    cache.put("k", "newer");
    assertThat(cache.get("k")).isEqualTo("newer");
  }

  @Test
  void keysCanBeForcedWithinTheBudgetOrForbidden() {
    Admitter<String> admitter =
        admitter(Policy.rejectFirst()).writeBudget(5, Duration.ofDays(1)).build();
    var cache =
        AdmittingCache.builder(CacheStore.of(map), admitter)
            .sizes(String::length)
            .force(key -> key.startsWith("index"))
            .forbid(key -> key.endsWith("tmp"))
            .build();
    for (String key : List.of("index.tmp", "a.tmp", "a.tmp", "index1", "index2")) {
      cache.get(key, unused -> "abc");
    }
    assertThat(map).containsOnlyKeys("index1");
    assertThat(admitter.stats())
        .extracting(AdmitterStats::bytesWritten, AdmitterStats::refusedByBudget)
        .containsExactly(3L, 1L);
  }

  @Test
  void shadowModeAdmitsAllAndCountsWhatItWouldHaveDone() {
    Admitter<String> shadow = admitter(Policy.rejectFirst()).shadowMode().build();
    Admitter<String> real = admitter(Policy.rejectFirst()).build();
    var trial = cache(shadow);
    AdmittingCache<String, String> live = AdmittingCache.of(CacheStore.of(new HashMap<>()), real);
    for (String key : "a b a a c b a".split(" ", -1)) {
      trial.get(key, unused -> "v");
      live.get(key, unused -> "v");
    }
    assertThat(map).containsOnlyKeys("a", "b", "c");
    assertThat(shadow.stats()).isEqualTo(real.stats());
    assertThat(shadow.stats().refused()).isEqualTo(3);
  }

  @Test
  void racingReadersAndWritersNeverSeeAStaleValue() throws Exception {
    var source = new AtomicLongArray(4);
    var published = new AtomicLongArray(4);
    Admitter<Integer> admitter =
        Admitter.builder()
            .capacity(4)
            .policy(Policy.anx())
            .writeFilter(WriteFilter.skiRental(2, 1))
            .build();
    AdmittingCache<Integer, Long> cache =
        AdmittingCache.of(CacheStore.of(new ConcurrentHashMap<>()), admitter);
    Threads.race(
        10,
        thread -> {
          var random = new SplittableRandom(thread);
          for (int i = 0; i < 5000; i++) {
            if (thread < 4) {
              long version = source.incrementAndGet(thread);
              if (random.nextBoolean()) {
                cache.put(thread, version);
              } else {
                cache.invalidate(thread);
              }
              published.set(thread, version);
              LockSupport.parkNanos(1);
            } else {
              int key = random.nextInt(4);
              long floor = published.get(key);
              assertThat(
                      cache.get(
                          key,
                          unused -> {
                            long version = source.get(key);
                            LockSupport.parkNanos(1);
                            return version;
                          }))
                  .isGreaterThanOrEqualTo(floor);
            }
          }
        });
    assertThat(admitter.stats().hits()).isPositive();
    assertThat(admitter.stats().refused()).isPositive();
  }

  @Test
  void aPutOfAnEqualValueRestartsItsLifetime() {
    var seconds = new AtomicLong();
    var cache =
        AdmittingCache.builder(CacheStore.of(map), admitter(Policy.always()).<String>build())
            .clock(() -> Instant.ofEpochSecond(seconds.get()))
            .expireAfterWrite(Duration.ofSeconds(6))
            .build();
    cache.get("k");
    cache.get("k", key -> "v");
    seconds.set(5);
    cache.put("k", "v");
    seconds.set(7);

    assertThat(cache.get("k")).isEqualTo("v");
  }

  @Test
  void lifetimesAreKeptForValuesSmallerThanStated() {
    Admitter<Integer> admitter =
        Admitter.builder().capacityBytes(64 << 20).policy(Policy.always()).build();
    var cache =
        AdmittingCache.builder(CacheStore.of(new HashMap<Integer, String>()), admitter)
            .sizes(value -> 256)
            .expireAfterWrite(Duration.ofDays(1))
            .build();
    IntStream.range(0, 200_000).forEach(key -> cache.put(key, "v"));

    assertThat(IntStream.range(0, 200_000).mapToObj(cache::get)).doesNotContainNull();
  }
}
