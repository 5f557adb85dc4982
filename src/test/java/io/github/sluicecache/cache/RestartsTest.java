package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.WrapperKind.admitter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cache.FaultyStore.Call;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** No change returns while an old value could be served after a restart. A kill is no close. */
class RestartsTest {
  private final FaultyStore<String, String> store = new FaultyStore<>();

  @TempDir Path directory;

  private CacheWrapper<String, String> start(WrapperKind kind, boolean stateFile) {
    AdmitterBuilder admitter = admitter(Policy.always());
    if (stateFile) {
      admitter.stateFile(directory.resolve("state"));
    }
    return kind.of(kind.builder(store, admitter.<String>build()).tolerateStoreFailures());
  }

  @ParameterizedTest
  @EnumSource
  void aCacheThatWasOnlyReadFromStaysWarmAcrossAKill(WrapperKind kind) {
    var cache = start(kind, true);
    cache.get("a", key -> "1");
    cache.get("b");
    cache.put("b", "2");

    assertThat(Stream.of("a", "b").map(start(kind, true)::get)).containsExactly("1", "2");
  }

  @ParameterizedTest
  @EnumSource
  void aChangedCacheStaysWarmOnlyIfItWasClosed(WrapperKind kind) {
    try (var cache = start(kind, true)) {
      cache.put("a", "1");
    }
    var killed = start(kind, true);
    assertThat(killed.get("a")).isEqualTo("1");
    killed.invalidate("b");

    var next = start(kind, true);
    assertThat(next.get("a")).isNull();
    next.get("a", key -> "2");
    assertThat(start(kind, true).get("a")).isEqualTo("2");
  }

  @ParameterizedTest
  @EnumSource
  void closingDuringAnOutageLeavesNothingStaleToBeServed(WrapperKind kind) {
    try (var cache = start(kind, true)) {
      cache.put("a", "old");
      store.fail(Call.REMOVE, Call.CLEAR);
      cache.invalidate("a");
    }
    try (var stillFailing = start(kind, true)) {
      assertThat(stillFailing.get("a")).isNull();
    }
    store.fail();

    assertThat(start(kind, true).get("a")).isNull();
  }

  private void makeChange(boolean stateFile, Runnable change, String refusal) {
    if (stateFile) {
      change.run();
    } else {
      assertThatThrownBy(change::run).hasMessageContaining(refusal);
    }
  }

  @ParameterizedTest
  @CsvSource({"SINGLE,false,false", "SINGLE,true,true", "TIERED,false,true", "TIERED,true,false"})
  void aChangeBehindAStalledWriteThrowsUnlessTheNextProcessWillKnow(
      WrapperKind kind, boolean stateFile, boolean all) {
    var cache = start(kind, stateFile);
    var release = new CompletableFuture<String>();
    store.hook =
        (call, key) -> {
          if (call == Call.AFTER_PUT) {
            release.join();
          }
        };
    var writer = Background.blockedIn(() -> cache.get("k", key -> "old"));

    makeChange(stateFile, all ? cache::invalidateAll : () -> cache.invalidate("k"), "stalled");
    assertThat(cache.get("k")).isNull();
    if (stateFile) {
      assertThat(start(kind, true).get("k")).isNull();
    }
    release.complete("");
    writer.join();
    assertThat(store.map).isEmpty();
    assertThat(cache.storeStats().pendingRemovals()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"SINGLE,false", "SINGLE,true", "TIERED,false", "TIERED,true"})
  void aStoreThatCannotClearThrowsUnlessTheNextProcessWillKnow(
      WrapperKind kind, boolean stateFile) {
    var cache = start(kind, stateFile);
    store.hook =
        (call, key) -> {
          if (call == Call.CLEAR) {
            throw new UnsupportedOperationException();
          }
        };
    cache.put("a", "old");
    cache.put("b", "old");

    makeChange(stateFile, cache::invalidateAll, "clear()");
    cache.put("b", "new");
    assertThat(Stream.of("a", "b").map(cache::get)).containsExactly(null, "new");
    makeChange(stateFile, cache::close, "stale values");
    if (stateFile) {
      assertThat(start(kind, true).get("a")).isNull();
    }
  }
}
