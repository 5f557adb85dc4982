package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.WrapperKind.admitter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Warnings;
import io.github.sluicecache.cache.FaultyStore.Call;
import java.io.IOError;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class StoreFailuresTest {
  private static final Call[] ALL_BUT_GET = {Call.PUT, Call.REMOVE, Call.CONTAINS, Call.CLEAR};

  private final FaultyStore<Integer, String> store = new FaultyStore<>();
  private final Admitter<Integer> admitter = admitter(Policy.always()).build();

  private CacheWrapper<Integer, String> tolerant(WrapperKind kind) {
    return kind.of(kind.builder(store, admitter).tolerateStoreFailures());
  }

  @ParameterizedTest
  @EnumSource
  void theLoadedValueIsServedOnlyIfAsked(WrapperKind kind) {
    store.fail(Call.GET, Call.PUT);
    var strict = kind.of(kind.builder(store, admitter));
    assertThatThrownBy(() -> strict.get(1, key -> "v")).hasMessageContaining("EIO");

    var cache = tolerant(kind);
    List<String> warnings =
        Warnings.during(
            () ->
                IntStream.range(0, 100)
                    .forEach(i -> assertThat(cache.get(i, key -> "v")).isEqualTo("v")));
    assertThat(cache.storeStats())
        .extracting(StoreStats::failedReads, StoreStats::failedWrites)
        .containsExactly(100L, 100L);
    assertThat(admitter.stats().bytesWritten()).isZero();
    assertThat(warnings).hasSizeBetween(1, 10);
  }

  @ParameterizedTest
  @EnumSource
  void aFailedReadIsNoProofThatTheKeyIsAbsent(WrapperKind kind) {
    store.map.put(1, "old");
    var cache = kind.of(kind.builder(store, admitter).tolerateStoreFailures().forbid(k -> true));
    store.fail(Call.GET);
    cache.get(1);
    store.fail();
    cache.put(1, "new");
    assertThat(store.map).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void whatCouldNotBeRemovedIsHiddenAndThenRemoved(WrapperKind kind) {
    var cache = kind.of(kind.builder(store, admitter));
    IntStream.range(0, 3).forEach(key -> cache.put(key, "old"));
    store.fail(ALL_BUT_GET);
    assertThatThrownBy(() -> cache.put(0, "new")).hasMessageContaining("EIO");
    assertThatThrownBy(() -> cache.invalidateAll(List.of(1, 2))).hasMessageContaining("EIO");
    assertThat(Stream.of(0, 1, 2).map(cache::get)).containsOnlyNulls();

    store.fail();
    IntStream.range(10, 13).forEach(key -> cache.put(key, "v"));
    assertThat(store.map).containsOnlyKeys(10, 11, 12);
  }

  @ParameterizedTest
  @EnumSource
  void aReadOnlyDiskKeepsServingWhatItHas(WrapperKind kind) {
    var cache = tolerant(kind);
    cache.put(-1, "kept");
    store.fail(Call.PUT, Call.REMOVE);
    IntStream.range(0, 2 * RemovalRetries.MOST_KEYS).forEach(key -> cache.get(key, unused -> "v"));
    assertThat(cache.tier.guard.records.size()).isZero();
    assertThat(cache.get(-1)).isEqualTo("kept");
  }

  @ParameterizedTest
  @EnumSource
  void aLongOutageTakesBoundedMemoryAndLeavesNothingStale(WrapperKind kind) {
    var cache = tolerant(kind);
    int keys = 5 * RemovalRetries.MOST_KEYS;
    IntStream.range(0, keys).forEach(key -> store.map.put(key, "old"));
    store.fail(ALL_BUT_GET);
    IntStream.range(0, keys).forEach(cache::invalidate);
    assertThat(cache.tier.guard.records.size()).isLessThanOrEqualTo(2 * RemovalRetries.MOST_KEYS);
    assertThat(IntStream.range(0, keys).mapToObj(key -> cache.get(key, unused -> null)))
        .containsOnlyNulls();

    store.fail();
    cache.put(0, "new");
    cache.put(1, "new");
    assertThat(store.map).doesNotContainValue("old");
    assertThat(cache.get(1)).isEqualTo("new");
  }

  @Test
  void aFailedWriteIsRefunded() {
    Admitter<Integer> budgeted =
        admitter(Policy.always()).writeBudget(7, Duration.ofDays(1)).build();
    var cache = AdmittingCache.builder(store, budgeted).tolerateStoreFailures().build();
    cache.put(1, "v");
    store.fail(Call.PUT);
    cache.put(1, "update");
    cache.put(2, "insert");
    store.fail();
    cache.put(3, "v");
    cache.put(4, "too long");
    assertThat(store.map).containsOnlyKeys(3);
    assertThat(budgeted.stats())
        .extracting(
            AdmitterStats::requests,
            AdmitterStats::admitted,
            AdmitterStats::writeHits,
            AdmitterStats::bytesWritten)
        .containsExactly(5L, 2L, 0L, 2L);
  }

  @ParameterizedTest
  @EnumSource
  void readsAndFailedFillsNeverClearTheStore(WrapperKind kind) {
    var cache = tolerant(kind);
    store.map.put(-1, "kept");
    store.fail(Call.GET, Call.PUT, Call.REMOVE, Call.CONTAINS);
    IntStream.range(0, 40_000).forEach(key -> cache.get(key, unused -> "v"));
    assertThat(cache.tier.guard.records.size()).isZero();

    store.fail();
    IntStream.range(0, 100).forEach(key -> cache.get(key, unused -> "v"));
    assertThat(store.calls(Call.CLEAR)).isZero();
    assertThat(cache.get(-1)).isEqualTo("kept");
  }

  @ParameterizedTest
  @EnumSource
  @Timeout(60)
  void readsAloneRetryARemovalUntilItSucceeds(WrapperKind kind) {
    var cache = tolerant(kind);
    IntStream.range(0, 1000).forEach(key -> store.map.put(key, "old"));
    store.fail(Call.REMOVE);
    IntStream.range(0, 1000).forEach(cache::invalidate);
    IntStream.range(0, 5000).forEach(i -> cache.get(-1));
    assertThat(cache.storeStats().pendingRemovals()).isEqualTo(1000);

    store.fail();
    while (cache.storeStats().pendingRemovals() > 0) {
      cache.get(-1);
    }
    assertThat(store.map).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void flushRetriesAtOnceAndAPendingClearIsCounted(WrapperKind kind) {
    var cache = tolerant(kind);
    cache.put(1, "old");
    store.fail(Call.CLEAR);
    cache.invalidateAll();
    assertThat(cache.storeStats())
        .extracting(StoreStats::pendingRemovals, StoreStats::isClearPending)
        .containsExactly(1L, true);

    store.fail();
    cache.flush();
    assertThat(cache.storeStats().pendingRemovals()).isZero();
    assertThat(store.map).isEmpty();
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aRetryThatHangsHoldsUpNoOtherKey() {
    var cache = tolerant(WrapperKind.SINGLE);
    var release = new CompletableFuture<String>();
    var retried = new CompletableFuture<String>();
    store.map.put(1, "old");
    store.hook =
        (call, key) -> {
          if (call == Call.REMOVE && store.calls(Call.REMOVE) == 1) {
            throw FaultyStore.failure();
          } else if (call == Call.REMOVE) {
            retried.complete("");
            release.join();
          }
        };
    cache.invalidate(1);

    IntStream.range(2, 2000)
        .forEach(key -> assertThat(cache.get(key, unused -> "v")).isEqualTo("v"));
    retried.join();
    release.complete("");
  }

  static List<Throwable> throwables() {
    return List.of(
        new IOException("EIO"), new IOError(new IOException("EIO")), FaultyStore.failure());
  }

  @ParameterizedTest
  @MethodSource("throwables")
  void everyThrowableIsHandledAlikeAndSkipsNoOtherKey(Throwable thrown) {
    for (WrapperKind kind : WrapperKind.values()) {
      store.fail();
      var strict = kind.of(kind.builder(store, admitter));
      IntStream.range(0, 3).forEach(key -> strict.put(key, "old"));
      store.hook =
          (call, key) -> {
            if (Objects.equals(key, 0)) {
              throw Throwables.<RuntimeException>rethrow(thrown);
            }
          };

      assertThatThrownBy(() -> strict.getAll(List.of(0, 7), keys -> Map.of(7, "v")))
          .isSameAs(thrown);
      assertThatThrownBy(() -> strict.invalidateAll(List.of(0, 1, 2))).isSameAs(thrown);
      assertThat(store.map).containsOnlyKeys(0);
      assertThat(strict.get(0)).isNull();
      assertThat(strict.storeStats().pendingRemovals()).isOne();
      assertThat(tolerant(kind).get(0, key -> "v")).isEqualTo("v");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aCallersInterruptDoesNotReachTheStore(WrapperKind kind) {
    var cache = tolerant(kind);
    store.map.put(1, "old");
    var seen = new ArrayList<Boolean>();
    store.hook = (call, key) -> seen.add(Thread.currentThread().isInterrupted());

    Thread.currentThread().interrupt();
    cache.invalidate(1);

    assertThat(Thread.interrupted()).isTrue();
    assertThat(seen).containsOnly(false);
    assertThat(store.map).isEmpty();
  }
}
