package io.github.sluicecache.cache;

import static io.github.sluicecache.cache.WrapperKind.admitter;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cache.FaultyStore.Call;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LoadsTest {
  private final FaultyStore<String, String> store = new FaultyStore<>();
  private final CompletableFuture<String> source = new CompletableFuture<>();
  private final AtomicInteger loads = new AtomicInteger();

  private CacheWrapper<String, String> cache(WrapperKind kind) {
    return kind.of(
        kind.builder(store, admitter(Policy.always()).<String>build())
            .loadPatience(Duration.ofHours(1)));
  }

  private String slowLoad(String key) {
    loads.incrementAndGet();
    return source.join();
  }

  private List<Background<String>> herd(CacheWrapper<String, String> cache, int size) {
    return Stream.generate(() -> Background.blocked(() -> cache.get("k", this::slowLoad)))
        .limit(size)
        .toList();
  }

  @ParameterizedTest
  @EnumSource
  void aHerdSharesOneLoadAndOneWrite(WrapperKind kind) {
    var herd = herd(cache(kind), 16);
    source.complete("v");
    assertThat(herd).extracting(Background::join).containsOnly("v");
    assertThat(loads).hasValue(1);
    assertThat(store.calls(Call.PUT)).isOne();
  }

  @Test
  void aHerdIsCachedIfAnyOfItWouldHaveBeen() {
    Admitter<String> admitter = admitter(Policy.rejectFirst()).build();
    var herd = herd(WrapperKind.SINGLE.of(AdmittingCache.builder(store, admitter)), 3);
    source.complete("v");
    herd.forEach(Background::join);
    assertThat(store.map).containsKey("k");
    assertThat(admitter.stats())
        .extracting(AdmitterStats::misses, AdmitterStats::admitted)
        .containsExactly(3L, 1L);
  }

  @ParameterizedTest
  @EnumSource
  void aFailedLoadReachesEveryWaiterAndIsForgotten(WrapperKind kind) {
    var cache = cache(kind);
    var herd = herd(cache, 4);
    var async = cache.getAsync("k", key -> completedFuture("unused"), Runnable::run);
    var failure = new IllegalStateException();
    source.completeExceptionally(failure);
    herd.forEach(waiter -> assertThatThrownBy(waiter::join).hasCause(failure));
    assertThatThrownBy(async::join).hasCause(failure);
    assertThat(cache.get("k", key -> "v")).isEqualTo("v");
    assertThat(cache.tier.guard.records.size()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aGetAfterAChangeNeverJoinsAnEarlierLoad(WrapperKind kind) {
    var cache =
        kind.of(kind.builder(store, admitter(Policy.always()).<String>build()).forbid(k -> true));
    List<Runnable> changes =
        List.of(() -> cache.put("k", "new"), () -> cache.invalidate("k"), cache::invalidateAll);
    for (Runnable change : changes) {
      herd(cache, 1);
      change.run();
      assertThat(cache.get("k", key -> "new")).isEqualTo("new");
    }
    source.complete("old");
    assertThat(loads).hasValue(3);
  }

  @ParameterizedTest
  @EnumSource
  void aGetThatMissedJustBeforeALoadEndedDoesNotLoadAgain(WrapperKind kind) {
    var cache = cache(kind);
    var leader = herd(cache, 1).get(0);
    store.hook =
        (call, key) -> {
          if (call == Call.GET && source.complete("v")) {
            leader.join();
          }
        };
    assertThat(cache.get("k", this::slowLoad)).isEqualTo("v");
    assertThat(loads).hasValue(1);
  }

  @ParameterizedTest
  @EnumSource
  void aLoaderMayReadItsOwnKey(WrapperKind kind) {
    var cache = cache(kind);
    assertThat(cache.get("a", key -> cache.get(key, same -> "1") + cache.get(key)))
        .isEqualTo("1null");
    assertThat(cache.get("b", key -> cache.getAll(List.of(key), keys -> Map.of(key, "2")).get(key)))
        .isEqualTo("2");
    Function<String, CompletableFuture<String>> nested =
        key -> cache.getAsync(key, same -> completedFuture("3"), ForkJoinPool.commonPool());
    assertThat(cache.getAsync("c", nested, Runnable::run).join()).isEqualTo("3");
    assertThat(store.map).containsOnlyKeys("a", "b", "c");
  }

  @ParameterizedTest
  @EnumSource
  void loadersThatReadEachOthersKeysDoNotDeadlock(WrapperKind kind) {
    var cache = cache(kind);
    var first =
        Background.blocked(() -> cache.get("a", k -> source.join() + cache.get("b", b -> "b")));
    var second = Background.blocked(() -> cache.get("b", k -> cache.get("a", a -> "a")));
    source.complete("x");
    assertThat(first.join()).isEqualTo("xb");
    assertThat(second.join()).isIn("xb", "a");
  }

  @ParameterizedTest
  @EnumSource
  void anInterruptedWaiterIsLeftToItsOwnLoader(WrapperKind kind) {
    var cache = cache(kind);
    herd(cache, 1);
    var waiter =
        Background.blocked(() -> cache.get("k", key -> "interrupted " + Thread.interrupted()));
    waiter.thread().interrupt();
    assertThat(waiter.join()).isEqualTo("interrupted true");
    source.complete("v");
  }

  @ParameterizedTest
  @EnumSource
  void aStalledPutDelaysNoOtherKeyAndItsOwnValueCanBeRead(WrapperKind kind) {
    var cache = cache(kind);
    store.hook =
        (call, key) -> {
          if (call == Call.PUT && key.equals("stalled")) {
            source.join();
          }
        };
    var stalled =
        Background.blocked(
            () ->
                cache.getAll(
                    List.of("stalled", "beside"), keys -> Map.of("stalled", "s", "beside", "b")));
    for (int i = 0; i < 10_000; i++) {
      assertThat(cache.get("k" + i, key -> "v")).isEqualTo("v");
      cache.put("k" + i, "w");
    }
    assertThat(cache.get("stalled")).isEqualTo("s");
    assertThat(cache.get("beside", this::slowLoad)).isEqualTo("b");
    source.complete("");
    assertThat(stalled.join()).hasSize(2);
  }

  @ParameterizedTest
  @EnumSource
  void aBulkGetLoadsOnlyWhatIsNeitherCachedNorLoading(WrapperKind kind) {
    var cache = cache(kind);
    cache.put("cached", "c");
    herd(cache, 1);
    var asked = new ArrayList<Set<String>>();
    var bulk =
        Background.blocked(
            () ->
                cache.getAll(
                    List.of("new", "k", "absent", "cached", "new"),
                    keys -> {
                      asked.add(keys);
                      return Map.of("new", "n", "unasked", "u");
                    }));
    source.complete("v");
    assertThat(bulk.join())
        .containsExactly(Map.entry("new", "n"), Map.entry("k", "v"), Map.entry("cached", "c"));
    assertThat(asked).containsExactly(Set.of("new", "absent"));
    assertThat(cache.get("unasked")).isNull();
    assertThat(cache.getAll(List.of("new"), keys -> null)).containsOnlyKeys("new");
    assertThatThrownBy(() -> cache.getAll(List.of("x"), keys -> null)).hasMessageContaining("map");
    assertThat(cache.get("x", key -> "x")).isEqualTo("x");
  }

  @ParameterizedTest
  @EnumSource
  void anAsyncGetCallsTheStoreOnlyOnItsExecutorAndSurvivesACancel(WrapperKind kind) {
    var cache = cache(kind);
    var tasks = new ArrayDeque<Runnable>();
    var cancelled = cache.getAsync("k", key -> source, tasks::add);
    var follower = cache.getAsync("k", key -> completedFuture("again"), tasks::add);
    assertThat(store.calls(Call.GET)).isZero();
    tasks.remove().run();
    tasks.remove().run();
    cancelled.cancel(true);
    source.complete("v");
    assertThat(store.map).isEmpty();
    tasks.forEach(Runnable::run);
    assertThat(follower).isCompletedWithValue("v");
    assertThat(store.map).containsEntry("k", "v");
  }

  @ParameterizedTest
  @EnumSource
  void anAsyncGetThatGoesWrongLeavesNothingBehind(WrapperKind kind) {
    var cache = cache(kind);
    assertThatThrownBy(cache.getAsync("a", key -> null, Runnable::run)::join)
        .hasMessageContaining("future");
    var open = new AtomicBoolean(true);
    Executor closing =
        task -> {
          if (!open.getAndSet(false)) {
            throw new RejectedExecutionException();
          }
          task.run();
        };
    assertThat(cache.getAsync("b", key -> completedFuture("v"), closing)).isCompletedWithValue("v");
    assertThat(cache.getAsync("c", key -> completedFuture("v"), closing))
        .isCompletedExceptionally();
    assertThat(cache.tier.guard.records.size()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aSizerThatThrowsStrandsNoWaiter(WrapperKind kind) {
    var cache =
        kind.of(kind.builder(store, admitter(Policy.always()).<String>build()).sizes(v -> -1));
    var herd = herd(cache, 2);
    source.complete("v");
    assertThatThrownBy(herd.get(0)::join).hasMessageContaining("bytes is -1");
    assertThat(herd.get(1).join()).isEqualTo("v");
  }

  @ParameterizedTest
  @EnumSource
  @SuppressWarnings("LockNotBeforeTry")
  void aGetInsideALockThatTheLoaderNeedsRunsOutOfPatience(WrapperKind kind) {
    var cache =
        kind.of(
            kind.builder(store, admitter(Policy.always()).<String>build())
                .loadPatience(Duration.ofMillis(50)));
    var connection = new ReentrantLock();
    Function<String, String> loader =
        key -> {
          connection.lock();
          connection.unlock();
          return "v";
        };
    connection.lock();
    var other = Background.blocked(() -> cache.get("k", loader));

    assertThat(cache.get("k", loader)).isEqualTo("v");
    connection.unlock();
    assertThat(other.join()).isEqualTo("v");
  }

  @ParameterizedTest
  @EnumSource
  void interruptingTheOwnerOfALoadFailsNoOtherGet(WrapperKind kind) {
    var cache = cache(kind);
    var owner =
        Background.blocked(
            () ->
                cache.get(
                    "k",
                    key -> {
                      while (!Thread.currentThread().isInterrupted()) {
                        LockSupport.park();
                      }
                      throw new IllegalStateException("interrupted");
                    }));
    var others = herd(cache, 4);
    var async = cache.getAsync("k", key -> source, Runnable::run);
    source.complete("v");
    owner.thread().interrupt();

    assertThatThrownBy(owner::join).hasMessageContaining("interrupted");
    assertThat(others).extracting(Background::join).containsOnly("v");
    assertThat(async.join()).isEqualTo("v");
  }

  @ParameterizedTest
  @EnumSource
  void asynchronousLoadersThatReadEachOthersKeysEnd(WrapperKind kind) {
    var cache =
        kind.of(
            kind.builder(store, admitter(Policy.always()).<String>build())
                .loadPatience(Duration.ofMillis(50)));
    Function<String, CompletableFuture<String>> after =
        other ->
            source.thenCompose(
                unused -> cache.getAsync(other, key -> completedFuture("v"), Runnable::run));
    var first = cache.getAsync("a", key -> after.apply("b"), Runnable::run);
    var second = cache.getAsync("b", key -> after.apply("a"), Runnable::run);
    source.complete("");

    assertThat(List.of(first.join(), second.join())).containsOnly("v");
  }

  private static String recurse(
      CacheWrapper<String, String> cache, int depth, AtomicInteger deepest) {
    deepest.set(depth);
    return cache.get("k" + depth, key -> recurse(cache, depth + 1, deepest));
  }

  @ParameterizedTest
  @EnumSource
  void aStackOverflowStrandsNoKey(WrapperKind kind) {
    var cache =
        kind.of(
            kind.builder(store, admitter(Policy.always()).<String>build())
                .loadPatience(Duration.ofDays(1)));
    var deepest = new AtomicInteger();
    // A class that is first used during the overflow would fail to load for good.
    assertThatThrownBy(
            () ->
                cache.get(
                    "warm",
                    key -> {
                      throw new StackOverflowError();
                    }))
        .isInstanceOf(StackOverflowError.class);
    assertThatThrownBy(() -> recurse(cache, 0, deepest)).isInstanceOf(StackOverflowError.class);

    assertThat(
            Background.start(
                    () ->
                        IntStream.rangeClosed(0, deepest.get())
                            .mapToObj(depth -> cache.get("k" + depth, key -> "v"))
                            .toList())
                .join())
        .containsOnly("v");
  }

  @ParameterizedTest
  @EnumSource
  void anotherCallersCallbackHoldsUpNoGet(WrapperKind kind) {
    var cache = cache(kind);
    var herd = herd(cache, 2);
    var release = new CompletableFuture<String>();
    var tasks = new AtomicInteger();
    Executor executor =
        task -> {
          if (tasks.getAndIncrement() == 0) {
            task.run();
          } else {
            new Thread(task).start();
          }
        };
    var slow = cache.getAsync("k", key -> source, executor).thenApply(value -> release.join());
    source.complete("v");

    assertThat(herd).extracting(Background::join).containsOnly("v");
    release.complete("done");
    assertThat(slow.join()).isEqualTo("done");
  }

  @Test
  void anAsynchronousLoadThatNeverEndsIsForgotten() throws InterruptedException {
    var cache =
        AdmittingCache.builder(
                new FaultyStore<Integer, String>(),
                WrapperKind.admitter(Policy.always()).<Integer>build())
            .loadPatience(Duration.ofMillis(1))
            .build();
    int before = cache.tier.guard.records.size();
    for (int key = 0; key < 1000; key++) {
      cache.getAsync(key, unused -> new CompletableFuture<String>(), Runnable::run).cancel(true);
    }
    for (int i = 0; i < 200 && cache.tier.guard.records.size() > before + 10; i++) {
      Thread.sleep(20);
      System.gc();
      cache.get(-1 - i, unused -> "v");
    }
    assertThat(cache.tier.guard.records.size()).isLessThanOrEqualTo(before + 10);
  }

  @ParameterizedTest
  @EnumSource
  void aLoaderOrAStoreMayReadABufferKeyToItsEnd(WrapperKind kind) {
    var disk = new FaultyStore<String, String>();
    var decoding =
        new CacheStore<ByteBuffer, String>() {
          @Override
          public String get(ByteBuffer key) {
            return disk.get(UTF_8.decode(key).toString());
          }

          @Override
          public void put(ByteBuffer key, String value) {
            disk.put(UTF_8.decode(key).toString(), value);
          }

          @Override
          public void remove(ByteBuffer key) {
            disk.remove(UTF_8.decode(key).toString());
          }
        };
    var cache = kind.of(kind.builder(decoding, admitter(Policy.always()).<ByteBuffer>build()));
    disk.map.put("a", "old");
    cache.put(UTF_8.encode("a"), "new");
    cache
        .getAsync(
            UTF_8.encode("b"), key -> completedFuture("for " + UTF_8.decode(key)), Runnable::run)
        .join();

    assertThat(disk.map).isEqualTo(Map.of("a", "new", "b", "for b"));
  }

  @ParameterizedTest
  @EnumSource
  void aFullExecutorDoesNotPutItsCallbackOnTheLoadersThread(WrapperKind kind) {
    var cache = cache(kind);
    Background<String> owner = herd(cache, 1).get(0);
    var room = new AtomicBoolean(true);
    Executor full =
        task -> {
          if (!room.getAndSet(false)) {
            throw new RejectedExecutionException();
          }
          task.run();
        };
    var callbackThread = new CompletableFuture<Thread>();
    var joined =
        cache
            .getAsync("k", key -> completedFuture("other"), full)
            .whenComplete((value, failure) -> callbackThread.complete(Thread.currentThread()));
    source.complete("v");

    assertThat(callbackThread.join()).isNotEqualTo(owner.thread());
    assertThat(joined.join()).isEqualTo("v");
  }
}
