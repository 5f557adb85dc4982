package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.WrapperKind.admitter;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Policy;
import io.github.sluicecache.cache.FaultyStore.Call;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RemovalRetriesTest {
  private final FaultyStore<Integer, String> store = new FaultyStore<>();

  private AdmittingCache<Integer, String> withPendingRemovals(int keys, Executor executor) {
    var builder =
        AdmittingCache.builder(store, admitter(Policy.always()).<Integer>build())
            .tolerateStoreFailures();
    var cache = (executor == null ? builder : builder.writeBehind(executor, 1 << 20)).build();
    IntStream.range(0, keys).forEach(key -> store.map.put(key, "old"));
    store.fail(Call.REMOVE);
    cache.invalidateAll(store.map.keySet());
    assertThat(cache.storeStats().pendingRemovals()).isEqualTo(keys);
    return cache;
  }

  private static void readUntilPendingIs(long pending, AdmittingCache<Integer, String> cache) {
    while (cache.storeStats().pendingRemovals() > pending) {
      cache.get(-1);
      LockSupport.parkNanos(100_000);
    }
  }

  @Test
  void aRemovalThatHangsHoldsUpNoOtherKey() {
    var cache = withPendingRemovals(100, null);
    var first = new AtomicBoolean(true);
    var release = new CompletableFuture<Boolean>();
    store.hook =
        (call, key) -> {
          if (call == Call.REMOVE && first.getAndSet(false)) {
            release.join();
          }
        };
    readUntilPendingIs(1, cache);
    assertThat(store.map).hasSize(1);
    release.complete(true);
  }

  @Test
  void anExecutorThatDropsTasksDoesNotStopTheRetries() {
    var cache = withPendingRemovals(100, task -> {});
    store.fail();
    readUntilPendingIs(0, cache);
    assertThat(store.map).isEmpty();
  }

  @Test
  void keysThatKeepFailingDoNotSlowTheOthers() {
    var cache = withPendingRemovals(1000, Runnable::run);
    store.hook =
        (call, key) -> {
          if (call == Call.REMOVE && key % 10 == 0) {
            throw FaultyStore.failure();
          }
        };
    cache.put(-2, "a write that succeeds ends the pause");
    IntStream.range(0, 3000).forEach(i -> cache.get(-1));
    assertThat(cache.storeStats().pendingRemovals()).isEqualTo(100);
  }
}
