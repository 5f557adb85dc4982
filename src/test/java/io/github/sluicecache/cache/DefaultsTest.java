package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.WrapperKind.admitter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Threads;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.util.WeightedQueue;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.suite.Case;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a wrapper does when nothing is set. */
class DefaultsTest {
  @SuppressWarnings("ArrayRecordComponent")
  private record Page(byte[] data) {}

  private final FaultyStore<Object, Object> store = new FaultyStore<>();

  static Stream<Arguments> values() {
    return Stream.of(
        Arguments.of(new byte[300], 300),
        Arguments.of(new long[10], 80),
        Arguments.of("abc", 3),
        Arguments.of("é€😀", 9),
        Arguments.of(ByteBuffer.allocate(100).limit(40), 40));
  }

  @ParameterizedTest
  @MethodSource("values")
  void arraysStringsAndBuffersAreMeasured(Object value, long bytes) {
    for (WrapperKind kind : WrapperKind.values()) {
      Admitter<Object> admitter =
          admitter(Policy.always()).writeBudget(5 * bytes, Duration.ofDays(1)).build();
      var cache = kind.of(kind.builder(store, admitter));
      cache.invalidateAll();
      IntStream.range(0, 20).forEach(key -> cache.get(key, unused -> value));

      assertThat(store.map).hasSize(5);
      assertThat(admitter.stats().bytesWritten()).isEqualTo(5 * bytes);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 200_000})
  void ramInBytesHoldsWhatFits(int bytes) {
    var cache =
        TieredCache.builder(store, admitter(Policy.always()).build())
            .ramBytes(1_000_000)
            .writeBehind(Runnable::run, 1 << 20)
            .build();
    byte[] value = new byte[bytes];
    IntStream.range(0, 10_000).forEach(key -> cache.get(key, unused -> value));

    assertThat(cache.stats().ramEntries()).isEqualTo(1_000_000 / bytes);
  }

  @Test
  void aLimitInBytesRefusesAValueThatCannotBeMeasuredAndKeepsNoOldOne() {
    List<CacheWrapper<Object, Object>> limited =
        List.of(
            AdmittingCache.of(
                store, admitter(Policy.always()).writeBudget(9999, Duration.ofDays(1)).build()),
            AdmittingCache.of(store, Admitter.builder().capacityBytes(9999).build()),
            AdmittingCache.builder(store, admitter(Policy.always()).build())
                .writeBehind(Runnable::run, 9999)
                .build(),
            WrapperKind.TIERED.of(
                WrapperKind.TIERED.builder(store, admitter(Policy.always()).build())));
    var page = new Page(new byte[1]);

    for (var cache : limited) {
      cache.put("k", "old");
      assertThatThrownBy(() -> cache.put("k", page)).hasMessageContainingAll("Page", "set sizes");
      assertThatThrownBy(() -> cache.get("k", key -> page)).hasMessageContaining("set sizes");
      assertThat(cache.get("k")).isNull();
    }
    assertThat(AdmittingCache.of(store, admitter(Policy.always()).build()).get("k", key -> page))
        .isSameAs(page);
  }

  @Test
  void theAdmitterIsWriteThroughUnlessAModeWasChosen() {
    assertThat(
            AdmittingCache.of(store, Admitter.builder().capacity(9).build())
                .admitter()
                .costModel()
                .mode())
        .isEqualTo(CostMode.WRITE_THROUGH);
    assertThat(
            AdmittingCache.of(
                    store, Admitter.builder().capacity(9).costMode(CostMode.WRITE_BACK).build())
                .admitter()
                .costModel()
                .mode())
        .isEqualTo(CostMode.WRITE_BACK);
  }

  @Test
  void theBuiltInStoresRefuseArraysAsKeysEvenIfFailuresAreTolerated() {
    for (CacheStore<Object, Object> builtIn :
        List.<CacheStore<Object, Object>>of(
            CacheStore.of(new ConcurrentHashMap<>()),
            CaffeineStore.of(Caffeine.newBuilder().build()))) {
      var cache =
          AdmittingCache.builder(builtIn, admitter(Policy.always()).build())
              .tolerateStoreFailures()
              .build();

      assertThatThrownBy(() -> cache.get(new byte[1], key -> "v"))
          .hasMessageContaining("ByteBuffer");
      assertThatThrownBy(() -> cache.put(new int[1], "v"))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  @ParameterizedTest
  @EnumSource
  void settingTheClockBackLengthensNoLifetime(WrapperKind kind) {
    var minutes = new AtomicLong(1000);
    var cache =
        kind.of(
            kind.builder(store, admitter(Policy.always()).build())
                .clock(() -> Instant.ofEpochSecond(60 * minutes.get()))
                .expireAfterWrite(Duration.ofMinutes(10)));
    cache.put("k", "v");
    minutes.set(0);
    assertThat(cache.get("k")).isEqualTo("v");
    minutes.set(11);

    assertThat(cache.get("k")).isNull();
  }

  @Test
  void aHerdWaitsOutALoadOfSeconds() throws InterruptedException {
    var cache = AdmittingCache.of(store, admitter(Policy.always()).build());
    var loads = new AtomicInteger();
    var source = new CompletableFuture<Object>();
    List<Background<Object>> herd =
        Stream.generate(
                () ->
                    Background.blocked(
                        () ->
                            cache.get(
                                "k", key -> loads.incrementAndGet() > 0 ? source.join() : null)))
            .limit(32)
            .toList();
    Thread.sleep(4500);
    source.complete("v");

    assertThat(herd).map(Background::join).containsOnly("v");
    assertThat(loads).hasValue(1);
  }

  @ParameterizedTest
  @EnumSource
  void aKeyThatOnlyMissedIsNotHeld(WrapperKind kind) {
    var cache = kind.of(kind.builder(store, admitter(Policy.always()).build()));
    var key = new WeakReference<Object>("x".repeat(4000));
    Stream.ofNullable(key.get()).forEach(cache::get);
    System.gc();

    assertThat(key.get()).isNull();
    assertThat(cache.admitter().stats().misses()).isOne();
  }

  @Test
  void keysWhoseHashCodesCollideAreSpreadOut() {
    List<Long> keys = LongStream.range(0, 10_000).map(i -> i << 32 | i).boxed().toList();

    assertThat(keys).map(Object::hashCode).containsOnly(0);
    assertThat(keys.stream().map(key -> new StoreKey(key, key).hashCode()).distinct().count())
        .isGreaterThan(9990);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itWritesWhatTheSimulatorDoesOnEveryPublicTrace(boolean sized) {
    List<Case> cases = sized ? Case.sized() : Case.of(Case.TRACES);
    IntStream.range(0, cases.size() / 3)
        .parallel()
        .mapToObj(trace -> cases.get(3 * trace + 1))
        .forEach(
            subject -> {
              Trace reads = readsOfUnchangingItems(subject.trace());
              CostModel cost = CostModel.of(CostMode.WRITE_BACK, 0.5);
              AdmitterBuilder settings = Admitter.builder().maxHitLoss(0.005).seed(1);
              Simulation simulation =
                  sized
                      ? Simulation.ofBytes(settings, Eviction.LRU, subject.capacity(), cost)
                      : Simulation.ofEntries(settings, Eviction.LRU, subject.capacity(), cost);
              var lru = new LruStore(subject.capacity(), sized);
              var cache =
                  AdmittingCache.builder(lru, subject.builder().seed(1).<Long>build())
                      .sizes(bytes -> bytes)
                      .build();
              IntStream.range(0, reads.length())
                  .forEach(i -> cache.get(reads.key(i), key -> reads.bytes(i)));

              assertThat(cache.admitter().stats().bytesWritten())
                  .as("%s", subject)
                  .isCloseTo(simulation.play(reads).bytesWritten(), withinPercentage(5));
            });
  }

  /** Each value is its own size. */
  private static final class LruStore implements CacheStore<Long, Long> {
    final WeightedQueue queue = new WeightedQueue();
    final Map<Long, Long> sizes = new HashMap<>();
    final long room;
    final boolean inBytes;

    LruStore(long room, boolean inBytes) {
      this.room = room;
      this.inBytes = inBytes;
    }

    @Override
    public Long get(Long key) {
      return queue.touch(key) > 0 ? sizes.get(key) : null;
    }

    @Override
    public void put(Long key, Long bytes) {
      sizes.put(key, bytes);
      queue.add(key, inBytes ? bytes : 1);
      queue.trimTo(room);
    }

    @Override
    public void remove(Long key) {
      queue.remove(key);
    }
  }

  /** A wrapper that is only read from goes on serving the value that it first loaded. */
  private static Trace readsOfUnchangingItems(Trace trace) {
    var sizes = new HashMap<Long, Long>();
    Trace.Builder reads = Trace.builder();
    for (int i = 0; i < trace.length(); i++) {
      sizes.putIfAbsent(trace.key(i), Math.max(1, trace.bytes(i)));
      reads.add(trace.key(i), Operation.READ, sizes.get(trace.key(i)));
    }
    return reads.build();
  }

  @Test
  void aPutAfterASlowLoadIsDroppedHoweverManyOtherKeysHaveMissed() throws Exception {
    var cache =
        AdmittingCache.of(
            CacheStore.of(new ConcurrentHashMap<Long, String>()),
            Admitter.builder().capacity(1000).policy(Policy.always()).<Long>build());
    assertThat(cache.get(-1L)).isNull();
    Threads.race(
        1,
        thread -> {
          cache.invalidate(-1L);
          assertThat(LongStream.range(0, 1_500_000).allMatch(key -> cache.get(key) == null))
              .isTrue();
        });
    cache.put(-1L, "old");

    assertThat(cache.get(-1L)).isNull();
  }

  @Test
  void emptyValuesDoNotEscapeTheLimitOnRam() {
    var cache =
        TieredCache.builder(
                CacheStore.of(new ConcurrentHashMap<Long, byte[]>()),
                Admitter.builder().capacity(10).<Long>build())
            .ramBytes(1600)
            .writeBehind(Runnable::run, 1 << 20)
            .build();
    LongStream.range(0, 5000).forEach(key -> cache.put(key, new byte[0]));

    assertThat(cache.stats().ramEntries()).isLessThanOrEqualTo(100);
  }

  @Test
  void closingSaysSoIfStaleCopiesRemainAndNothingWillTellTheNextProcess() {
    var undeletable =
        new ConcurrentHashMap<Long, String>(Map.of(1L, "old")) {
          @Override
          public String remove(Object key) {
            throw FaultyStore.failure();
          }
        };
    var cache =
        AdmittingCache.builder(
                CacheStore.of(undeletable), Admitter.builder().capacity(10).<Long>build())
            .tolerateStoreFailures()
            .build();
    cache.invalidate(1L);

    assertThatThrownBy(cache::close).hasMessageContainingAll("stale", "stateFile");
  }
}
