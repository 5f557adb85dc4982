package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.internal.util.Require;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gets with a loader, in which the gets that miss one key together share one load. */
final class LoadCoalescer<K, V> {
  /** The cache that the loads fill. */
  interface Target<K, V> {
    /** Returns the cached value and reports the hit, or else returns null. */
    @Nullable V lookUp(StoreKey<K> key);

    /**
     * Reports the misses behind a load, and makes its value readable if it is to be cached.
     *
     * @return the part that may be slow, to be run after the other gets have been served, or null
     */
    @Nullable Runnable keep(StoreKey<K> key, @Nullable V value, FillLeases.Lease lease, int misses);
  }

  private final ConcurrentMap<StoreKey<K>, InFlightLoad<K, V>> loads = new ConcurrentHashMap<>();
  private final KeyVersions completions = new KeyVersions();
  private final FillLeases leases;
  private final long patienceNanos;
  private final Target<K, V> target;

  LoadCoalescer(WrapperParts<K, V> tier, Target<K, V> target) {
    this.leases = tier.store().leases;
    this.patienceNanos = tier.loadPatience().toNanos();
    this.target = target;
  }

  /** One get: it has hit, or else it owns or has joined a load. */
  private final class Request {
    final K given;
    final StoreKey<K> key;
    long version;
    @Nullable V cached;
    @Nullable InFlightLoad<K, V> load;
    boolean owns;
    long patience;

    Request(K given, StoreKey<K> key) {
      this.given = given;
      this.key = key;
      lookUp();
    }

    private void lookUp() {
      version = completions.read(key);
      cached = target.lookUp(key);
    }

    /**
     * A load that ended since the look-up may have cached the key, so that calls for another look.
     */
    void ownOrJoin(InFlightLoad.@Nullable Follower follower) {
      for (int tries = 0; cached == null; tries++) {
        boolean wary = tries < 2;
        InFlightLoad<K, V> found =
            loads.compute(
                key,
                (unused, other) -> {
                  if (other != null && other.isJoinable()) {
                    return other;
                  }
                  owns = !wary || completions.isUnchangedSince(key, version);
                  return owns ? new InFlightLoad<>(key, leases.acquire(key), patienceNanos) : null;
                });
        patience = found == null || owns ? 0 : found.join(follower);
        if (owns || patience > 0) {
          load = found;
          return;
        }
        lookUp();
      }
    }

    /** A get that cannot wait any longer loads for itself, and caches nothing. */
    @Nullable V await(Function<? super K, ? extends @Nullable V> loader) {
      if (load == null) {
        return cached;
      } else if (!owns && !load.await(patience)) {
        return loader.apply(given);
      }
      return owns || load.isShareable() ? load.outcome() : get(given, loader);
    }
  }

  @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    Require.present("loader", loader);
    var request = new Request(key, StoreKey.of(key));
    if (request.cached == null) {
      load(List.of(request), missing -> Collections.singletonMap(key, loader.apply(key)));
    }
    return request.await(loader);
  }

  Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
    Require.present("loader", loader);
    var requests = new LinkedHashMap<StoreKey<K>, Request>();
    var found = new LinkedHashMap<K, V>();
    Function<Set<K>, Map<? extends K, ? extends V>> checked =
        missing ->
            Require.present("the loader's map", loader.apply(Collections.unmodifiableSet(missing)));
    Throwables.attemptAll(
        List.<Runnable>of(
            () ->
                Throwables.<K>attemptAll(
                    Require.present("keys", keys),
                    given ->
                        requests.computeIfAbsent(
                            StoreKey.of(given), key -> new Request(given, key))),
            () -> load(List.copyOf(requests.values()), checked)),
        Runnable::run);
    // Waiting for others only now means that two overlapping calls cannot wait for each other.
    for (Request request : requests.values()) {
      V value = request.await(key -> checked.apply(Set.of(key)).get(key));
      if (value != null) {
        found.put(request.given, value);
      }
    }
    return Collections.unmodifiableMap(found);
  }

  /** Loads the keys that no other get is loading, and completes those loads whatever happens. */
  private void load(
      List<Request> requests,
      Function<Set<K>, ? extends Map<? extends K, ? extends @Nullable V>> loader) {
    // An array, since the finally block below must make no call.
    @SuppressWarnings("unchecked")
    Request[] all = requests.toArray((Request[]) new LoadCoalescer<?, ?>.Request[0]);
    var owned = new ArrayList<Request>();
    var values = new ArrayList<@Nullable V>();
    var rest = new ArrayList<Runnable>();
    Throwable failure = null;
    try {
      try {
        var missing = new LinkedHashSet<K>();
        for (Request request : requests) {
          request.ownOrJoin(null);
          if (request.owns) {
            owned.add(request);
            missing.add(request.given);
          }
        }
        if (!owned.isEmpty()) {
          Map<? extends K, ? extends @Nullable V> loaded = loader.apply(missing);
          owned.forEach(request -> values.add(loaded.get(request.given)));
        }
      } catch (Throwable e) {
        failure = e;
      }
      for (int i = 0; i < owned.size(); i++) {
        complete(
                requireNonNull(owned.get(i).load),
                failure == null ? values.get(i) : null,
                failure,
                rest)
            .forEach(follower -> follower.wake(true));
      }
    } finally {
      for (Request request : all) {
        if (request.owns && request.load != null) {
          request.load.running.over = true;
        }
      }
    }
    // No write starts until every key is served, so that a stalled one delays no other key.
    Throwables.attemptAll(rest, Runnable::run);
    if (failure != null) {
      throw Throwables.<RuntimeException>rethrow(failure);
    }
  }

  /**
   * Serves the threads that wait, and returns the asynchronous gets that are yet to be woken.
   *
   * @param rest takes what is left for the owner to do, or to throw
   */
  private List<InFlightLoad.Follower> complete(
      InFlightLoad<K, V> load,
      @Nullable V value,
      @Nullable Throwable failure,
      List<Runnable> rest) {
    List<InFlightLoad.Follower> followers =
        load.complete(
            value,
            failure,
            misses -> {
              try {
                Optional.ofNullable(target.keep(load.key, value, load.lease, misses))
                    .ifPresent(rest::add);
              } catch (Throwable e) {
                rest.add(
                    () -> {
                      throw Throwables.<RuntimeException>rethrow(e);
                    });
              }
              completions.increment(load.key);
              loads.remove(load.key, load);
            });
    load.lease.release();
    load.disown();
    load.running.signal();
    return followers;
  }

  CompletableFuture<@Nullable V> getAsync(
      StoreKey<K> key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    InFlightLoad<K, V> own = loads.get(key);
    if (own != null && own.isOwnedByThisThread()) {
      return start(key.key(), loader);
    }
    return CompletableFuture.completedFuture(key)
        .thenComposeAsync(unused -> getHere(key, loader, executor), executor)
        // Cancelling the copy cannot stop a load that others have joined.
        .copy();
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private CompletableFuture<@Nullable V> getHere(
      StoreKey<K> key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    var request = new Request(key.key(), key);
    var follower = new InFlightLoad.Follower(executor, new CompletableFuture<>());
    request.ownOrJoin(follower);
    InFlightLoad<K, V> load = request.load;
    if (load == null) {
      return CompletableFuture.completedFuture(request.cached);
    } else if (request.owns) {
      return own(load, loader, executor);
    }
    // The executor may run tasks inline, and the timer's thread must not run a loader.
    load.running
        .within(request.patience)
        .thenAccept(
            ended -> {
              if (!ended) {
                follower.woken().defaultExecutor().execute(() -> follower.wake(false));
              }
            });
    return follower
        .woken()
        .thenCompose(
            completed ->
                !completed
                    ? start(key.key(), loader)
                    : load.isShareable()
                        ? CompletableFuture.completedFuture(load.outcome())
                        : getAsync(key, loader, executor));
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private CompletableFuture<@Nullable V> own(
      InFlightLoad<K, V> load,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    CompletableFuture<@Nullable V> loading = start(load.key.key(), loader);
    load.disown();
    if (!loading.isDone()) {
      // A future that is never completed must not be remembered for good.
      load.running.within(load.longestPatience()).thenRun(() -> loads.remove(load.key, load));
    }
    var written = new CompletableFuture<Boolean>();
    CompletableFuture<@Nullable V> result = written.thenApply(unused -> load.outcome());
    loading.whenComplete(
        (value, failure) -> {
          var rest = new ArrayList<Runnable>();
          List<InFlightLoad.Follower> followers = complete(load, value, unwrap(failure), rest);
          followers.stream().skip(1).forEach(follower -> follower.wake(true));
          runOn(
              executor,
              () -> {
                try {
                  Throwables.attemptAll(rest, Runnable::run);
                  written.complete(true);
                } catch (Throwable e) {
                  written.completeExceptionally(e);
                }
              });
          // No other get is left to hold up, so one need not go through its executor.
          followers.stream().findFirst().ifPresent(follower -> follower.woken().complete(true));
        });
    return result;
  }

  private CompletableFuture<@Nullable V> start(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader) {
    return CompletableFuture.completedFuture(key)
        .thenCompose(
            unused ->
                Require.present("the loader's future", loader.apply(key))
                    .<@Nullable V>thenApply(value -> value));
  }

  private static @Nullable Throwable unwrap(@Nullable Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }

  /** Runs a task that must run, even if the executor has shut down. */
  private static void runOn(Executor executor, Runnable task) {
    try {
      executor.execute(task);
    } catch (RuntimeException e) {
      task.run();
    }
  }
}
