package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.Wrapper.admitter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Warnings;
import io.github.sluicecache.cache.FaultyStore.Call;
import io.github.sluicecache.cache.Wrapper.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StoreFailuresTest {
  private static final Call[] ALL_BUT_GET = {Call.PUT, Call.REMOVE, Call.CONTAINS, Call.CLEAR};

  private final FaultyStore<Integer, String> store = new FaultyStore<>();
  private final Admitter<Integer> admitter = admitter(Policy.always()).build();

  private Wrapper<Integer, String> tolerant(Kind kind) {
    return kind.of(AdmittingCache.builder(store, admitter).tolerateStoreFailures());
  }

  @ParameterizedTest
  @EnumSource
  void theLoadedValueIsServedOnlyIfAsked(Kind kind) {
    store.fail(Call.GET, Call.PUT);
    var strict = kind.of(AdmittingCache.builder(store, admitter));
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
  void aFailedReadIsNoProofThatTheKeyIsAbsent(Kind kind) {
    store.map.put(1, "old");
    var cache =
        kind.of(AdmittingCache.builder(store, admitter).tolerateStoreFailures().forbid(k -> true));
    store.fail(Call.GET);
    cache.get(1);
    store.fail();
    cache.put(1, "new");
    assertThat(store.map).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void whatCouldNotBeRemovedIsHiddenAndThenRemoved(Kind kind) {
    var cache = kind.of(AdmittingCache.builder(store, admitter));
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
  void aReadOnlyDiskKeepsServingWhatItHas(Kind kind) {
    var cache = tolerant(kind);
    cache.put(-1, "kept");
    store.fail(Call.PUT, Call.REMOVE);
    IntStream.range(0, 2 * Trust.MAX_SUSPECTS).forEach(key -> cache.get(key, unused -> "v"));
    assertThat(Reach.entries(cache)).isZero();
    assertThat(cache.get(-1)).isEqualTo("kept");
  }

  @ParameterizedTest
  @EnumSource
  void aLongOutageTakesBoundedMemoryAndLeavesNothingStale(Kind kind) {
    var cache = tolerant(kind);
    int keys = 5 * Trust.MAX_SUSPECTS;
    IntStream.range(0, keys).forEach(key -> store.map.put(key, "old"));
    store.fail(ALL_BUT_GET);
    IntStream.range(0, keys).forEach(cache::invalidate);
    assertThat(Reach.entries(cache)).isLessThanOrEqualTo(2 * Trust.MAX_SUSPECTS);
    assertThat(IntStream.range(0, keys).mapToObj(key -> cache.get(key, unused -> null)))
        .containsOnlyNulls();

    store.fail();
    cache.put(0, "new");
    cache.put(1, "new");
    assertThat(store.map).doesNotContainValue("old");
    assertThat(cache.get(1)).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void invalidateAllWorksOnAStoreThatCannotClear(Kind kind) {
    var cache = tolerant(kind);
    store.hook =
        (call, key) -> {
          if (call == Call.CLEAR) {
            throw new UnsupportedOperationException();
          }
        };
    cache.put(1, "old");
    cache.put(2, "old");
    assertThat(Warnings.during(cache::invalidateAll))
        .singleElement()
        .asString()
        .contains("clear()");
    cache.put(2, "new");
    assertThat(Stream.of(1, 2).map(cache::get)).containsExactly(null, "new");
  }

  @ParameterizedTest
  @EnumSource
  void aPutThatLandsAfterInvalidateAllIsRemoved(Kind kind) {
    var cache = tolerant(kind);
    var seen = new ArrayList<String>();
    store.hook =
        (call, key) -> {
          if (call == Call.PUT) {
            cache.invalidateAll();
          } else if (call == Call.AFTER_PUT) {
            seen.add(cache.get(key));
          }
        };
    cache.get(1, key -> "old");
    assertThat(seen).singleElement().isNull();
    assertThat(store.map).isEmpty();
  }

  @Test
  void aFailedWriteIsRefunded() {
    Admitter<Integer> budgeted =
        admitter(Policy.always()).writeBudget(8192, Duration.ofDays(1)).build();
    var cache = AdmittingCache.builder(store, budgeted).tolerateStoreFailures().build();
    cache.put(1, "v");
    store.fail(Call.PUT);
    cache.put(1, "update");
    cache.put(2, "insert");
    store.fail();
    cache.put(3, "v");
    cache.put(4, "over budget");
    assertThat(store.map).containsOnlyKeys(3);
    assertThat(budgeted.stats())
        .extracting(
            AdmitterStats::requests,
            AdmitterStats::admitted,
            AdmitterStats::writeHits,
            AdmitterStats::bytesWritten)
        .containsExactly(5L, 2L, 0L, 8192L);
  }
}
