package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.support.Require;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gets with a loader, in which threads that miss one key together share one load. */
final class Loads<K, V> {
  /** The cache that the loads fill. */
  interface Target<K, V> {
    /** Returns the cached value and reports the hit, or else returns null. */
    @Nullable V lookUp(K key, Object id);

    /**
     * Reports the misses behind a load, and makes its value readable if it is to be cached.
     *
     * @return the part that may be slow, to be run after the waiters have been served, or null
     */
    @Nullable Runnable keep(K key, @Nullable V value, Ticket ticket, int misses);
  }

  private final ConcurrentMap<Object, Flight<K, V>> flights = new ConcurrentHashMap<>();
  private final Stamps landings = new Stamps();
  private final GuardedStore<K, V> store;
  private final Target<K, V> target;

  Loads(GuardedStore<K, V> store, Target<K, V> target) {
    this.store = store;
    this.target = target;
  }

  /** One get: it has hit, or else it leads or has joined a flight. */
  private final class Request {
    final K key;
    final Object id;
    long stamp;
    @Nullable V cached;
    @Nullable Flight<K, V> flight;
    boolean leads;

    Request(K key) {
      this.key = key;
      this.id = Identity.of(key);
      lookUp();
    }

    private void lookUp() {
      stamp = landings.read(id);
      cached = target.lookUp(key, id);
    }

    /** A load that ended since the look-up may have cached the key, so that calls for another. */
    void board() {
      for (int tries = 0; cached == null; tries++) {
        boolean wary = tries < 2;
        Flight<K, V> found =
            flights.compute(
                id,
                (unused, other) -> {
                  if (other != null && other.ticket.stands()) {
                    return other;
                  }
                  leads = !wary || landings.isUnmarkedSince(id, stamp);
                  return leads ? new Flight<>(key, store.reserve(id)) : null;
                });
        if (found != null && (leads || found.join())) {
          flight = found;
          return;
        }
        lookUp();
      }
    }

    @Nullable V await(Function<? super K, ? extends @Nullable V> loader) {
      return flight == null ? cached : flight.await(loader);
    }
  }

  @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    Require.present("loader", loader);
    var request = new Request(key);
    request.board();
    if (request.leads) {
      fly(
          List.of(request),
          () -> {
            V value = loader.apply(key);
            return unused -> value;
          });
    }
    return request.await(loader);
  }

  Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
    Require.present("loader", loader);
    var requests = new LinkedHashMap<Object, Request>();
    for (K key : Require.present("keys", keys)) {
      requests.computeIfAbsent(Identity.of(key), id -> new Request(key));
    }
    fly(
        requests.values(),
        () -> {
          var missing = new LinkedHashSet<K>();
          for (Request request : requests.values()) {
            request.board();
            if (request.leads) {
              missing.add(request.key);
            }
          }
          return load(missing, loader)::get;
        });
    // Waiting for others only now means that two overlapping calls cannot wait for each other.
    var found = new LinkedHashMap<K, V>();
    for (Request request : requests.values()) {
      V value = request.await(key -> load(Set.of(key), loader).get(key));
      if (value != null) {
        found.put(request.key, value);
      }
    }
    return Collections.unmodifiableMap(found);
  }

  private Map<K, V> load(
      Set<K> keys, Function<? super Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
    var values = new HashMap<K, V>();
    if (!keys.isEmpty()) {
      var loaded =
          Require.present("the loader's map", loader.apply(Collections.unmodifiableSet(keys)));
      keys.forEach(key -> values.put(key, loaded.get(key)));
    }
    return values;
  }

  /** Runs a load, and lands the flights that the requests lead, whatever happens. */
  private void fly(Collection<Request> requests, Supplier<Function<K, @Nullable V>> load) {
    Function<K, @Nullable V> values;
    try {
      values = load.get();
    } catch (Throwable failure) {
      landAll(requests, key -> null, failure);
      throw failure;
    }
    // No write starts until every key is served, so that a stalled one delays no other key.
    Chores.runAll(landAll(requests, values, null));
  }

  private List<Runnable> landAll(
      Collection<Request> requests, Function<K, @Nullable V> values, @Nullable Throwable failure) {
    var writes = new ArrayList<Runnable>();
    for (Request request : requests) {
      if (request.leads) {
        writes.add(land(requireNonNull(request.flight), values.apply(request.key), failure));
      }
    }
    return writes;
  }

  /** Serves the waiters, and returns what is left for the leader to do, or to throw. */
  private Runnable land(Flight<K, V> flight, @Nullable V value, @Nullable Throwable failure) {
    var rest = new AtomicReference<Runnable>();
    flight.close(
        value,
        failure,
        misses -> {
          try {
            rest.set(target.keep(flight.key, value, flight.ticket, misses));
          } catch (RuntimeException | Error e) {
            rest.set(
                () -> {
                  throw e;
                });
          }
          landings.mark(flight.ticket.id);
          flights.remove(flight.ticket.id, flight);
        });
    store.release(flight.ticket);
    flight.wakeWaiters();
    return Objects.requireNonNullElse(rest.get(), () -> {});
  }

  CompletableFuture<@Nullable V> getAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    Require.present("loader", loader);
    Require.present("executor", executor);
    Flight<K, V> own = flights.get(Identity.of(key));
    if (own != null && own.isFlownByThisThread()) {
      return start(key, loader);
    }
    return CompletableFuture.completedFuture(key)
        .thenComposeAsync(unused -> getHere(key, loader, executor), executor)
        // Cancelling the copy cannot stop a load that others have joined.
        .copy();
  }

  private CompletableFuture<@Nullable V> getHere(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    var request = new Request(key);
    request.board();
    Flight<K, V> flight = request.flight;
    if (flight == null) {
      return CompletableFuture.completedFuture(request.cached);
    } else if (!request.leads) {
      return flight.follow();
    }
    CompletableFuture<@Nullable V> load = start(key, loader);
    flight.detach();
    return load.handle((value, failure) -> land(flight, value, unwrap(failure)))
        .thenCompose(write -> runOn(executor, write))
        .thenCompose(unused -> flight.follow());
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

  /** A write that has been offered must run, even if the executor has shut down since. */
  private static CompletableFuture<Void> runOn(Executor executor, Runnable write) {
    try {
      return CompletableFuture.runAsync(write, executor);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.runAsync(write, Runnable::run);
    }
  }
}
