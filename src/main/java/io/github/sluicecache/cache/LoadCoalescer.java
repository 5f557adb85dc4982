package io.github.sluicecache.cache;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gets that have missed and have a loader. Those that miss one key together share one load. */
final class LoadCoalescer<K, V> {
  /** A get that has missed, with the store's stamp from before its look-up. */
  record Miss<K>(K key, long hash, int stamp) {}

  private final CacheWrapper<K, V> cache;
  private final GuardedStore<K, V> guard;
  private final Duration patience;

  LoadCoalescer(CacheWrapper<K, V> cache, GuardedStore<K, V> guard, Duration patience) {
    this.cache = cache;
    this.guard = guard;
    this.patience = patience;
  }

  @Nullable V load(Miss<K> miss, Function<? super K, ? extends @Nullable V> loader) {
    Load<V> load = newLoad(miss);
    Load.Waiter<V> waiter;
    try {
      waiter = load.startOrJoin(patience);
      if (waiter == null) {
        V value;
        try {
          value = lookAgain(miss, load);
          if (value != null) {
            return value;
          }
          value = loader.apply(miss.key());
        } catch (Throwable e) {
          fail(load, e);
          throw e;
        }
        run(succeed(load, value));
        return value;
      }
    } finally {
      load.over = true;
    }
    return await(waiter, loader);
  }

  private Load<V> newLoad(Miss<K> miss) {
    return new Load<>(KeyRecord.pin(guard.records, miss.key(), miss.hash()));
  }

  /**
   * A load that ended since the look-up may have cached the key. If so, this completes the new one.
   */
  private @Nullable V lookAgain(Miss<K> miss, Load<V> load) {
    V value =
        guard.stamp(miss.hash()) == miss.stamp() ? null : cache.lookUp(miss.key(), miss.hash());
    int gets = value == null ? 0 : load.claim();
    if (gets > 0) {
      cache.countMisses(gets - 1);
      load.complete(value, null, /* shareable= */ true);
    }
    return value;
  }

  /** Serves the gets that have joined, and returns the write, which must not delay them. */
  private @Nullable Runnable succeed(Load<V> load, @Nullable V value) {
    int gets = load.claim();
    if (gets == 0) {
      return null;
    }
    try {
      if (value == null || !load.record.isAt(load.version)) {
        cache.countMisses(gets);
        return null;
      }
      return cache.keep(load.record, load.version, value, gets);
    } finally {
      guard.restamp(load.record.key.hash);
      load.complete(value, null, /* shareable= */ true);
    }
  }

  private void fail(Load<V> load, Throwable failure) {
    int gets = load.claim();
    if (gets > 0) {
      boolean shareable = !load.isOwnersTrouble(failure);
      cache.countMisses(shareable ? gets : 1);
      load.complete(null, failure, shareable);
    }
  }

  private static void run(@Nullable Runnable write) {
    if (write != null) {
      write.run();
    }
  }

  /**
   * A get that runs out of patience loads for itself, and serves the others if it finishes first.
   */
  private @Nullable V await(
      Load.Waiter<V> waiter, Function<? super K, ? extends @Nullable V> loader) {
    Load<V> load = waiter.load();
    K key = load.record.key.key();
    boolean mayWait;
    boolean ended;
    try {
      mayWait = load.beginWait();
      ended = mayWait && waiter.await();
    } finally {
      Load.endWait();
    }
    if (ended) {
      return load.isShareable() ? share(waiter) : cache.get(key, loader);
    }
    V value = loader.apply(key);
    if (mayWait) {
      run(succeed(load, value));
    }
    return value;
  }

  private @Nullable V share(Load.Waiter<V> waiter) {
    cache.countMisses(waiter.counted() ? 0 : 1);
    return waiter.load().outcome();
  }

  /** Loads the keys that no other get is loading in one call, and adds all values to a map. */
  void loadAll(
      Collection<Miss<K>> misses,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends V>> loader,
      Map<K, @Nullable V> values) {
    Function<Set<K>, Map<? extends K, ? extends V>> checked =
        keys ->
            Require.present("the loader's map", loader.apply(Collections.unmodifiableSet(keys)));
    var owned = new LinkedHashMap<K, Load<V>>();
    var joined = new LinkedHashMap<K, Load.Waiter<V>>();
    var writes = new ArrayList<Runnable>();
    Load<?>[] loads = new Load<?>[misses.size()];
    int started = 0;
    try {
      for (Miss<K> miss : misses) {
        Load<V> load = newLoad(miss);
        loads[started++] = load;
        Load.Waiter<V> waiter = load.startOrJoin(patience);
        if (waiter != null) {
          joined.put(miss.key(), waiter);
          continue;
        }
        owned.put(miss.key(), load);
        V cached = lookAgain(miss, load);
        if (cached != null) {
          owned.remove(miss.key());
          values.put(miss.key(), cached);
        }
      }
      Map<? extends K, ? extends V> loaded =
          owned.isEmpty() ? Map.of() : checked.apply(owned.keySet());
      owned.forEach(
          (key, load) -> {
            V value = loaded.get(key);
            values.put(key, value);
            Runnable write = succeed(load, value);
            if (write != null) {
              writes.add(write);
            }
          });
    } catch (Throwable e) {
      owned.values().forEach(load -> fail(load, e));
      throw e;
    } finally {
      while (started > 0) {
        loads[--started].over = true;
      }
      // No write starts until every key is served, so that a stalled one delays no other key.
      Throwables.attemptAll(writes, Runnable::run);
    }
    // Waiting for others only now means that two overlapping calls cannot wait for each other.
    joined.forEach(
        (key, waiter) ->
            values.put(key, await(waiter, one -> checked.apply(Set.of(one)).get(one))));
  }

  /** A call to {@code getAsync}. Only its executor calls the store and the loader. */
  final class AsyncGet implements Runnable {
    final CompletableFuture<@Nullable V> result = new CompletableFuture<>();

    private final StoreKey key;
    private final Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader;
    private final Executor executor;

    /** Whether a loader has asked for its own key, so that waiting would never end. */
    private final boolean nested;

    AsyncGet(
        StoreKey key,
        Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
        Executor executor) {
      this.key = key;
      this.loader = loader;
      this.executor = executor;
      KeyRecord<V> record = guard.records.get(key);
      Load<V> running = record == null ? null : record.load;
      nested = running != null && Thread.currentThread().equals(running.owner);
    }

    @Override
    public void run() {
      try {
        int stamp = guard.stamp(key.hash);
        V value = cache.lookUp(key.key(), key.hash);
        if (value == null) {
          onMiss(new Miss<>(key.key(), key.hash, stamp));
        } else {
          result.complete(value);
        }
      } catch (Throwable e) {
        result.completeExceptionally(e);
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches the result.
    private void onMiss(Miss<K> miss) {
      Load<V> load = newLoad(miss);
      Load.Waiter<V> waiter = load.startOrJoin(patience);
      if (waiter == null) {
        own(miss, load);
      } else if (nested) {
        start().whenComplete((value, failure) -> deliver(null, value, failure));
      } else {
        waiter.ended().thenAccept(ended -> wake(ended, () -> resume(waiter, ended)));
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void own(Miss<K> miss, Load<V> load) {
      CompletableFuture<? extends @Nullable V> loading;
      try {
        V cached = lookAgain(miss, load);
        loading = cached == null ? start() : CompletableFuture.completedFuture(cached);
      } catch (Throwable e) {
        loading = CompletableFuture.failedFuture(e);
      }
      load.owner = null;
      if (!loading.isDone()) {
        // A future that is never completed must not be remembered for good.
        loading
            .copy()
            .orTimeout(
                patience.toNanos() * Integer.SIZE + GuardedStore.LONGEST_WAIT.toNanos(),
                NANOSECONDS)
            .whenComplete(
                (value, failure) -> {
                  if (failure instanceof TimeoutException) {
                    fail(load, new CancellationException());
                  }
                });
      }
      loading.whenComplete(
          (value, failure) -> {
            if (failure != null) {
              fail(load, unwrap(failure));
            }
            deliver(load, value, failure);
          });
    }

    /** Goes on once another's load has ended, or has taken too long. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void resume(Load.Waiter<V> waiter, boolean ended) {
      if (!ended) {
        start().whenComplete((value, failure) -> deliver(waiter.load(), value, failure));
      } else if (waiter.load().isShareable()) {
        finish(() -> share(waiter));
      } else {
        run();
      }
    }

    private CompletableFuture<? extends @Nullable V> start() {
      try {
        return Require.present("the loader's future", loader.apply(key.key()))
            .toCompletableFuture();
      } catch (Throwable e) {
        return CompletableFuture.failedFuture(e);
      }
    }

    /** Completes a load with this get's own value, and then the result once that is written. */
    private void deliver(@Nullable Load<V> load, @Nullable V value, @Nullable Throwable failure) {
      try {
        Runnable write = load == null || failure != null ? null : succeed(load, value);
        if (failure != null) {
          result.completeExceptionally(unwrap(failure));
        } else if (write == null) {
          result.complete(value);
        } else {
          Runnable task =
              () ->
                  finish(
                      () -> {
                        write.run();
                        return value;
                      });
          execute(task, Runnable::run);
        }
      } catch (Throwable e) {
        result.completeExceptionally(e);
      }
    }

    private void finish(Supplier<@Nullable V> step) {
      try {
        result.complete(step.get());
      } catch (Throwable e) {
        result.completeExceptionally(e);
      }
    }

    /** Keeps this get's callbacks off the timer's thread, and off that of the load's owner. */
    private void wake(boolean byOwner, Runnable task) {
      Executor pool = result.defaultExecutor();
      if (byOwner) {
        execute(task, pool);
      } else {
        pool.execute(() -> execute(task, Runnable::run));
      }
    }

    /** Runs a task that must run, even if the executor has shut down. */
    private void execute(Runnable task, Executor otherwise) {
      try {
        executor.execute(task);
      } catch (RuntimeException refused) {
        otherwise.execute(task);
      }
    }
  }

  private static Throwable unwrap(Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }
}
