package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.WrapperKind.admitter;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cache.FaultyStore.Call;
import io.github.sluicecache.cost.CostMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class GetThenPutTest {
  private final FaultyStore<String, String> store = new FaultyStore<>();

  @ParameterizedTest
  @EnumSource
  void refusingAnAbsentKeyDoesNotTouchTheStore(WrapperKind kind) {
    Admitter<String> admitter =
        admitter(Policy.always()).writeBudget(0, Duration.ofDays(1)).build();
    var cache = kind.of(kind.builder(store, admitter));
    cache.get("a");
    cache.put("a", "v");
    cache.get("b", key -> "v");
    assertThat(Stream.of(Call.GET, Call.CONTAINS, Call.PUT, Call.REMOVE).map(store::calls))
        .containsExactly(2, 0, 0, 0);
    cache.put("never read", "v");
    assertThat(store.calls(Call.REMOVE)).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aRefusedFillStillDropsACopyThatArrivedAfterTheMiss(WrapperKind kind) {
    Admitter<String> admitter =
        admitter(Policy.always()).writeBudget(3, Duration.ofDays(1)).build();
    var cache = kind.of(kind.builder(store, admitter));
    cache.get("k");
    cache.get("k", key -> "old");
    cache.put("k", "new");
    assertThat(store.map).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void thePolicySeesTheSizeOfTheValue(WrapperKind kind) {
    Admitter<String> admitter = admitter(Policy.always()).build();
    var seen = new ArrayList<String>();
    admitter.addListener((hash, hit, write, bytes, allowed) -> seen.add(write + " " + bytes));
    var cache = kind.of(kind.builder(store, admitter).sizes(String::length));
    cache.get("k");
    assertThat(admitter.stats().misses()).isOne();
    cache.put("k", "12345");
    assertThat(seen).containsExactly("false 5");
    assertThat(admitter.stats().requests()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void racingFillsDoNotCancelEachOther(CostMode mode) {
    Admitter<String> admitter = admitter(Policy.rejectFirst()).costMode(mode).build();
    var cache = AdmittingCache.of(store, admitter);
    IntStream.range(0, 3).forEach(client -> cache.get("k"));
    IntStream.range(0, 3).forEach(client -> cache.put("k", "v"));
    assertThat(store.map).containsEntry("k", "v");
    assertThat(store.calls(Call.PUT)).isOne();
    assertThat(admitter.stats().requests()).isEqualTo(3);
  }

  @Test
  void aWriteThatPassesForAFillStillReplacesTheValue() {
    var values = new FaultyStore<String, List<String>>();
    var cache = AdmittingCache.of(values, admitter(Policy.always()).<String>build());
    List<String> newer = new ArrayList<>(List.of("same"));
    cache.get("k");
    cache.get("k");
    cache.put("k", List.of("same"));
    cache.put("k", newer);
    assertThat(cache.get("k")).isSameAs(newer);
  }

  @ParameterizedTest
  @CsvSource({"SINGLE,false,false", "SINGLE,true,true", "TIERED,false,true", "TIERED,true,false"})
  void aValueThatWasInvalidatedSinceItsMissIsNotCached(
      WrapperKind kind, boolean all, boolean onAnotherThread) {
    var cache = kind.of(kind.builder(store, admitter(Policy.always()).<String>build()));
    cache.get("k");
    CompletableFuture.runAsync(all ? cache::invalidateAll : () -> cache.invalidate("k")).join();
    Executor filler = onAnotherThread ? task -> new Thread(task).start() : Runnable::run;
    CompletableFuture.runAsync(() -> cache.put("k", "old"), filler).join();
    assertThat(cache.get("k")).isNull();

    cache.put("k", "new");
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void aSlowReaderDoesNotReplaceWhatCameAfterAChange(WrapperKind kind) {
    var cache = kind.of(kind.builder(store, admitter(Policy.always()).<String>build()));
    cache.get("k");
    Background.start(
            () -> {
              cache.invalidate("k");
              cache.get("k");
              cache.put("k", "new");
              return cache.get("k");
            })
        .result()
        .thenAccept(value -> assertThat(value).isEqualTo("new"))
        .join();
    cache.put("k", "old");

    assertThat(cache.get("k")).isNull();
  }
}
