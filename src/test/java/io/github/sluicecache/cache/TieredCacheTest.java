package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.WrapperKind.admitter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.cache.FaultyStore.Call;
import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TieredCacheTest {
  private final FaultyStore<String, String> disk = new FaultyStore<>();
  private final Admitter<String> admitter = admitter(Policy.always()).build();
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private final AtomicLong seconds = new AtomicLong();

  private TieredCacheBuilder<String, String> builder() {
    return TieredCache.builder(disk, admitter)
        .writeBehind(tasks::add, 3 * 4096)
        .clock(() -> Instant.ofEpochSecond(seconds.get()));
  }

  private void runTasks() {
    while (!tasks.isEmpty()) {
      tasks.remove().run();
    }
  }

  /** Passes other keys through RAM until it has evicted everything that it held. */
  private void churn(TieredCache<String, String> cache) {
    for (int i = 0; i < 60; i++) {
      cache.get("churn" + i % 4, key -> "");
      runTasks();
    }
  }

  @Test
  void aFullQueueDropsTheWriteAndCountsIt() {
    var cache = builder().sizes(value -> 4096).ramEntries(0).build();
    Stream.of("a", "b", "c", "d").forEach(key -> cache.put(key, key));
    assertThat(disk.map).isEmpty();
    assertThat(cache.storeStats())
        .extracting(StoreStats::queuedBytes, StoreStats::droppedWrites)
        .containsExactly(3 * 4096L, 1L);
    runTasks();
    assertThat(disk.map).containsOnlyKeys("a", "b", "c");
    assertThat(admitter.stats().bytesWritten()).isEqualTo(3 * 4096);
    assertThat(cache.storeStats().queuedBytes()).isZero();
  }

  @Test
  void anExecutorThatHasShutDownDropsTheWrite() {
    ExecutorService executor = Executors.newSingleThreadExecutor();
    executor.shutdown();
    var cache = builder().writeBehind(executor, 1 << 20).ramEntries(0).build();
    assertThat(cache.get("k", key -> "v")).isEqualTo("v");
    assertThat(cache.storeStats())
        .extracting(StoreStats::queuedBytes, StoreStats::droppedWrites)
        .containsExactly(0L, 1L);
    assertThat(cache.tier.guard.records.size()).isZero();
  }

  @Test
  void aQueuedItemCanBeReadAndALaterChangeCancelsIt() {
    var cache = builder().ramEntries(0).build();
    cache.put("a", "old");
    cache.put("b", "old");
    assertThat(cache.get("a")).isEqualTo("old");
    cache.put("a", "new");
    cache.invalidate("b");
    assertThat(Stream.of("a", "b").map(cache::get)).containsExactly("new", null);
    runTasks();
    assertThat(disk.map).isEqualTo(Map.of("a", "new"));
    assertThat(disk.calls(Call.PUT)).isOne();
    assertThat(admitter.stats().admitted()).isOne();
  }

  @Test
  void writesOverlapAndNoGetWaitsForThem() throws InterruptedException {
    var writing = new CountDownLatch(8);
    var release = new CompletableFuture<String>();
    disk.hook =
        (call, key) -> {
          if (call == Call.PUT) {
            writing.countDown();
            release.join();
          }
        };
    ExecutorService executor = Executors.newFixedThreadPool(8);
    var cache = builder().writeBehind(executor, 256 * 64).ramEntries(10).build();
    IntStream.range(0, 5000).forEach(i -> cache.get("k" + i, key -> "v"));
    writing.await();
    assertThat(cache.storeStats().droppedWrites()).isEqualTo(5000 - 10 - 256);
    release.complete("");
    executor.shutdown();
    assertThat(executor.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    assertThat(disk.map).hasSize(256);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLifetimeDoesNotRestartInEitherDirection(boolean carriedByTheValue) {
    var builder =
        carriedByTheValue
            ? builder().expireAt(value -> value.isEmpty() ? null : Instant.ofEpochSecond(60))
            : builder().expireAfterWrite(Duration.ofSeconds(60));
    var cache = builder.ramEntries(2).build();
    cache.put("k", "v");
    seconds.set(30);
    churn(cache);
    assertThat(disk.map).containsKey("k");
    seconds.set(59);
    assertThat(cache.get("k")).isEqualTo("v");
    seconds.set(60);
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void whatExpiresInRamOrInTheQueueIsNeverWritten() {
    var roomy = builder().expireAfterWrite(Duration.ofSeconds(60)).ramEntries(2).build();
    var tight = builder().expireAfterWrite(Duration.ofSeconds(60)).ramEntries(0).build();
    roomy.put("in RAM", "v");
    tight.put("queued", "v");
    seconds.set(60);
    assertThat(tight.get("queued")).isNull();
    churn(roomy);
    assertThat(disk.map).isNotEmpty().doesNotContainValue("v");
  }

  @Test
  void afterARestartOnlyAValueThatCarriesItsDeadlineIsServed() {
    disk.map.put("k", "v");
    assertThat(builder().expireAfterWrite(Duration.ofDays(1)).ramEntries(2).build().get("k"))
        .isNull();
    assertThat(builder().expireAt(value -> Instant.MAX).ramEntries(2).build().get("k"))
        .isEqualTo("v");
    assertThat(builder().expireAt(value -> Instant.MIN).ramEntries(2).build().get("k")).isNull();
  }

  @Test
  void afterAFailedDiskCallNeitherTierServesTheOldValue() {
    disk.map.putAll(Map.of("written", "old", "deleted", "old"));
    var cache = builder().ramEntries(10).build();
    disk.map.keySet().forEach(cache::get);
    disk.fail(Call.REMOVE);
    assertThatThrownBy(() -> cache.put("written", "new")).hasMessageContaining("EIO");
    assertThatThrownBy(() -> cache.invalidate("deleted")).hasMessageContaining("EIO");
    assertThat(Stream.of("written", "deleted").map(cache::get)).containsExactly("new", null);
  }

  @Test
  void theAdmitterHearsNothingThatRamAbsorbs() {
    var heard = new AtomicInteger();
    admitter.addListener((hash, hit, write, bytes, allowed) -> heard.incrementAndGet());
    var cache = builder().ramEntries(10).build();
    for (int i = 0; i < 5; i++) {
      cache.get("read", key -> "v");
      cache.put("written", "v");
    }
    assertThat(heard).hasValue(1);
    assertThat(cache.stats().ramHits()).isEqualTo(4);
  }

  /** Caffeine hides an expired entry at once, but keeps it until its timer's next tick. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void invalidatingLetsGoOfAValueThatHasJustExpired(boolean all) {
    var millis = new AtomicLong();
    var cache =
        builder()
            .clock(() -> Instant.ofEpochMilli(millis.get()))
            .expireAt(value -> Instant.ofEpochMilli(10))
            .ramEntries(10)
            .build();
    cache.put("k", "v");
    assertThat(cache.stats().ramEntries()).isOne();
    millis.set(11);
    if (all) {
      cache.invalidateAll();
    } else {
      cache.invalidate("k");
    }
    assertThat(cache.stats().ramEntries()).isZero();
    assertThat(cache.tier.guard.records.size()).isZero();
  }

  @Test
  void ramInBytesHoldsWhatFitsAndInvalidateAllEmptiesIt() {
    var cache = builder().sizes(String::length).ramBytes(100).build();
    IntStream.range(0, 5).forEach(i -> cache.put("k" + i, "x".repeat(30)));
    runTasks();
    assertThat(disk.map).hasSize(2);
    cache.invalidateAll();
    assertThat(cache.tier.guard.records.size()).isZero();
    assertThat(IntStream.range(0, 5).mapToObj(i -> cache.get("k" + i))).containsOnlyNulls();
  }

  @Test
  void equalByteArraysAreOneKey() {
    var cache =
        TieredCache.builder(
                new FaultyStore<byte[], String>(), admitter(Policy.always()).<byte[]>build())
            .writeBehind(tasks::add, 1)
            .ramEntries(10)
            .build();
    cache.put(new byte[] {1}, "v");
    assertThat(cache.get(new byte[] {1})).isEqualTo("v");
  }

  @Test
  void anExecutorIsRequired() {
    assertThatThrownBy(() -> TieredCache.builder(disk, admitter).ramEntries(10).build())
        .hasMessageContaining("writeBehind");
  }

  @Test
  void aRealTraceOverARealFileReadsBackByteForByte(@TempDir Path directory) throws IOException {
    Trace trace = Shared.trace("cloudphysics.csv.xz");
    long[] written = new long[2];
    for (Policy policy : List.of(Policy.always(), Policy.adaptive())) {
      try (var file = new FileStore(directory.resolve(policy + ".bin"), 4000, 64)) {
        Admitter<Long> admitter =
            Admitter.builder().capacity(4000).itemBytes(64).policy(policy).build();
        var cache =
            TieredCache.builder(file, admitter)
                .writeBehind(tasks::add, 1 << 20)
                .ramEntries(400)
                .build();
        var versions = new Long2IntOpenHashMap();
        Function<Long, byte[]> source =
            key ->
                ByteBuffer.allocate(64).putLong(key).putInt(60, versions.get((long) key)).array();
        for (int i = 0; i < Math.min(300_000, trace.length()); i++) {
          long key = trace.key(i);
          if (trace.operation(i) != Operation.READ) {
            versions.addTo(key, 1);
            cache.put(key, source.apply(key));
          } else if (!Arrays.equals(cache.get(key, source), source.apply(key))) {
            throw new AssertionError("a wrong value at access " + i);
          }
          if (i % 100 == 0) {
            runTasks();
          }
        }
        runTasks();
        assertThat(admitter.stats().hits()).isPositive();
        assertThat(file.bytesWritten()).isEqualTo(admitter.stats().bytesWritten());
        written[written[0] == 0 ? 0 : 1] = file.bytesWritten();
      }
    }
    assertThat(written[1]).isLessThan(written[0] / 4);
  }

  @Test
  void aDeleteWaitsForAWriteThatIsUnderWay() {
    var cache = builder().ramEntries(0).build();
    var release = new CompletableFuture<String>();
    cache.put("k", "old");
    disk.hook =
        (call, key) -> {
          if (call == Call.PUT) {
            release.join();
          }
        };
    var writer = Background.blockedIn(this::runTasks);
    var deleter =
        Background.blocked(
            () -> {
              cache.invalidate("k");
              return Map.copyOf(disk.map);
            });
    release.complete("");

    assertThat(deleter.join()).isEmpty();
    writer.join();
  }

  @Test
  void aCallerMayReuseItsKeysArray() {
    var stored = new TreeMap<byte[], String>(Arrays::compare);
    var cache =
        TieredCache.builder(CacheStore.of(stored), admitter(Policy.always()).<byte[]>build())
            .ramEntries(10)
            .writeBehind(tasks::add, 1 << 20)
            .build();
    var key = new byte[1];
    for (key[0] = 0; key[0] < 100; key[0]++) {
      cache.get(key, given -> "v" + given[0]);
    }
    cache.flush();

    assertThat(stored)
        .hasSize(100)
        .allSatisfy((each, value) -> assertThat(value).isEqualTo("v" + each[0]));
  }

  private static TieredCacheBuilder<Integer, String> over(
      FaultyStore<Integer, String> store, AdmitterBuilder admitter) {
    return TieredCache.builder(store, admitter.capacity(5000).<Integer>build())
        .ramEntries(1000)
        .writeBehind(Runnable::run, 1 << 20);
  }

  private static void readZipf(TieredCache<Integer, String> cache) {
    var popular = new Zipf(50_000, 0.9);
    var random = new SplittableRandom(1);
    IntStream.range(0, 200_000).forEach(i -> cache.get(popular.next(random), key -> "v"));
  }

  @Test
  void closingKeepsTheHottestKeysForTheNextStart() {
    var store = new FaultyStore<Integer, String>();
    try (var cache = over(store, Admitter.builder().startsFull().seed(1)).build()) {
      readZipf(cache);
      assertThat(IntStream.range(1, 501).filter(store.map::containsKey).count()).isLessThan(400);
      cache.flush();
      int puts = store.calls(Call.PUT);
      cache.flush();
      assertThat(store.calls(Call.PUT)).isEqualTo(puts);
    }

    assertThat(IntStream.range(1, 501).filter(store.map::containsKey).count()).isGreaterThan(490);
  }

  @Test
  void aFlushKeepsToTheBudgetAndSpendsItOnWhatRamHasServed() {
    var store = new FaultyStore<Integer, String>();
    var cache =
        over(store, admitter(Policy.rejectFirst()).writeBudget(10, Duration.ofDays(1))).build();
    IntStream.range(0, 500).forEach(key -> cache.get(key, unused -> "v"));
    IntStream.range(100, 120).forEach(cache::get);
    cache.close();

    assertThat(store.map.keySet()).hasSize(10).allMatch(key -> key >= 100 && key < 120);
  }

  @Test
  void oneSnapshotCountsBothTiers() {
    disk.map.put("stored", "v");
    var cache = builder().ramEntries(10).build();
    Stream.of("stored", "stored", "loaded", "loaded").forEach(key -> cache.get(key, unused -> "v"));
    cache.get("absent");

    assertThat(cache.stats())
        .extracting(
            TieredStats::ramHits,
            TieredStats::diskHits,
            TieredStats::misses,
            TieredStats::hitRatio,
            TieredStats::ramEntries)
        .containsExactly(2L, 1L, 2L, 0.6, 2L);
  }

  @Test
  void theBuilderNeedsOneSizeOfRam() {
    assertThatThrownBy(() -> TieredCache.builder(disk, admitter).build())
        .hasMessageContaining("ramEntries");
    assertThatThrownBy(() -> TieredCache.builder(disk, admitter).ramEntries(1).ramBytes(1).build())
        .hasMessageContaining("exactly one");
  }

  @Test
  void closingClearsWhatIsPendingBeforeItWrites() {
    var store = new FaultyStore<Integer, String>();
    var cache = over(store, admitter(Policy.always())).tolerateStoreFailures().build();
    store.fail(FaultyStore.Call.CLEAR);
    cache.invalidateAll();
    cache.put(1, "v");
    store.fail();
    cache.close();

    assertThat(cache.storeStats().pendingRemovals()).isZero();
    assertThat(store.map).containsOnlyKeys(1);
  }

  @Test
  void aBufferTakesAllOfItsCapacityInRam() {
    var cache =
        TieredCache.builder(
                new FaultyStore<Integer, ByteBuffer>(), admitter(Policy.always()).<Integer>build())
            .ramBytes(1_000_000)
            .writeBehind(Runnable::run, 1)
            .build();
    IntStream.range(0, 100).forEach(i -> cache.put(i, ByteBuffer.allocate(200_000).limit(100)));

    assertThat(cache.stats().ramEntries()).isEqualTo(5);
  }
}
