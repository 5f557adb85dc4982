package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cache that writes only what its admitter allows, and never serves a value that has been
 * replaced, has been invalidated or has expired. Make every change to the store through it, and
 * write to the backing store before {@link #put}, since any value may be refused.
 *
 * <p>It is thread-safe if the store is. Whatever the store or a loader throws leaves the key absent
 * at worst, and reaches the caller unless {@link WrapperBuilder#tolerateStoreFailures} applies.
 *
 * <p>If the admitter has a {@linkplain io.github.sluicecache.AdmitterBuilder#stateFile state file},
 * a process that changes any item and is then killed has its store emptied at the next start.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public abstract sealed class CacheWrapper<K, V> implements AutoCloseable
    permits AdmittingCache, TieredCache {

  /*
   * A cache that may refuse a write must drop its old copy instead. Meanwhile other threads are
   * loading, queueing and writing older values of the same key, and the store may fail or stall in
   * any call. None of that may lead to a stale value, a hang, or memory without a bound.
   *
   * Everything about one key is in its KeyRecord, which exists only while the key is busy. A hit in
   * the store needs no record and takes no lock. Four rules govern the rest.
   *
   * 1. A value belongs to the version that its record had before the value was read. A put or an
   *    invalidation raises the version, which at once cancels the key's load, its queued write and
   *    its value in RAM.
   * 2. One KeyWriter at a time changes the store's copy. A change waits for its turn. A write of a
   *    loaded value only repeats what the backing store has, so it gives way instead.
   * 3. A change that cannot remove the old copy marks the record as stale. The key then reads as
   *    absent until RemovalRetries has removed it. Too many marks become one pending clear.
   * 4. Loaders and calls to the store run under no monitor, and every wait for them has a limit.
   *
   * Marks are lost with the process. So a change that leaves one throws, unless the ChangeMarker
   * will warn the next process or the caller has chosen to tolerate the store's failures.
   *
   * WrapperLifeTest checks all this under random outages, stalls, interrupts and kills.
   */

  final StoreTier<K, V> tier;
  private final LoadCoalescer<K, V> loads;

  @SuppressWarnings("this-escape")
  CacheWrapper(StoreTier<K, V> tier, Duration loadPatience) {
    this.tier = tier;
    this.loads = new LoadCoalescer<>(this, tier.guard, loadPatience);
  }

  /** Returns the cached value and reports the hit, or else returns null. */
  abstract @Nullable V lookUp(K key, long hash);

  /**
   * Reports the misses behind a load, and makes its value readable if it is to be cached.
   *
   * @return the part that may be slow, or null
   */
  abstract @Nullable Runnable keep(KeyRecord<V> record, long version, V value, int gets);

  /** Counts misses of which the policy hears nothing yet. */
  void countMisses(int count) {
    tier.admissions.countMisses(count);
  }

  /**
   * {@return the cached value, or null} A {@link #put} of the same key after a miss counts as part
   * of this access, and is not cached if the key was invalidated in between.
   *
   * @param key the item's key
   */
  public final @Nullable V get(K key) {
    long hash = tier.admissions.hash(key);
    int stamp = tier.stampForFill(hash);
    V value = lookUp(key, hash);
    if (value == null) {
      tier.openMisses.add(hash, stamp);
      countMisses(1);
    }
    return value;
  }

  /**
   * {@return the cached value, or else the loaded one} That is cached if it is admitted and the key
   * was not written or invalidated meanwhile. Threads that miss together share one load and its
   * failure. A loader may use this cache, even for its own key.
   *
   * @param key the item's key
   * @param loader reads the backing store, and may return null
   */
  public final @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    Require.present("loader", loader);
    long hash = tier.admissions.hash(key);
    int stamp = tier.guard.stamp(hash);
    V value = lookUp(key, hash);
    return value != null ? value : loads.load(new LoadCoalescer.Miss<>(key, hash, stamp), loader);
  }

  /**
   * {@return the future result of {@link #get(Object, Function)}} Cancelling it does not stop the
   * load, which others may share.
   *
   * @param key the item's key
   * @param loader starts a read of the backing store, which may find null
   * @param executor calls the store and the loader, so that the caller's thread waits for neither
   */
  public final CompletableFuture<@Nullable V> getAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    Require.present("loader", loader);
    Require.present("executor", executor);
    long hash = tier.admissions.hash(key);
    V value = readRam(key, hash);
    if (value != null) {
      return CompletableFuture.completedFuture(value);
    }
    LoadCoalescer<K, V>.AsyncGet get =
        loads.new AsyncGet(StoreKey.kept(key, hash), loader, executor);
    try {
      executor.execute(get);
    } catch (RuntimeException refused) {
      get.result.completeExceptionally(refused);
    }
    return get.result;
  }

  /** Returns the value if it can be had without calling the store. */
  @Nullable V readRam(K key, long hash) {
    return null;
  }

  /**
   * {@return the values that exist, in the order of the keys} It is {@link #get(Object, Function)}
   * for each key, with one load of those that are neither cached nor being loaded.
   *
   * @param keys the items' keys
   * @param loader reads the backing store; what it returns for other keys is ignored
   */
  @SuppressWarnings("NullAway") // The nulls are removed.
  public final Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
    Require.present("loader", loader);
    int expected = Require.present("keys", keys) instanceof Collection<?> all ? all.size() : 0;
    var values = new LinkedHashMap<K, @Nullable V>(expected + expected / 2);
    var misses = new LinkedHashMap<StoreKey, LoadCoalescer.Miss<K>>();
    for (K key : keys) {
      long hash = tier.admissions.hash(key);
      if (!values.containsKey(key)) {
        int stamp = tier.guard.stamp(hash);
        V value = lookUp(key, hash);
        values.put(key, value);
        if (value == null) {
          misses.putIfAbsent(new StoreKey(key, hash), new LoadCoalescer.Miss<>(key, hash, stamp));
        }
      }
    }
    if (!misses.isEmpty()) {
      loads.loadAll(misses.values(), loader, values);
      values.values().removeIf(Objects::isNull);
    }
    return Collections.unmodifiableMap(values);
  }

  /**
   * Caches a new value if it is admitted, and in any case drops the old one.
   *
   * @param key the item's key
   * @param value its value
   * @throws IllegalStateException if an earlier write of the key has stalled and the admitter has
   *     no state file, or if a limit in bytes needs the value's {@linkplain WrapperBuilder#sizes
   *     size}
   */
  public abstract void put(K key, V value);

  /**
   * Drops an item, along with any load or write of it that is under way.
   *
   * @param key the item's key
   * @throws IllegalStateException if an earlier write of the key has stalled and the admitter has
   *     no state file
   */
  public abstract void invalidate(K key);

  /**
   * Drops some items. If one removal fails, the rest are still attempted.
   *
   * @param keys the items' keys
   */
  public final void invalidateAll(Iterable<? extends K> keys) {
    Throwables.<K>attemptAll(Require.present("keys", keys), this::invalidate);
  }

  /**
   * Drops every item, and every load or write that is under way.
   *
   * @throws UnsupportedOperationException if the store cannot clear itself and the admitter has no
   *     state file; the old values are then hidden only until a restart
   */
  public void invalidateAll() {
    tier.guard.failures.raise(tier.invalidateAll());
  }

  /**
   * Finishes the queued writes and retries the pending removals, on this thread. It waits up to ten
   * seconds for writes that other threads have begun.
   */
  public void flush() {
    tier.flush(() -> {});
  }

  /**
   * Does a {@link #flush}, and closes the admitter so that it saves its state. Call this after
   * traffic has stopped. It closes neither the store nor the executor, which belong to the caller.
   *
   * @throws IllegalStateException if stale values remain, and the admitter has no state file
   */
  @Override
  public final void close() {
    tier.close(this::flush);
  }

  /** {@return the admitter, for its statistics and settings} */
  public final AdmitterControl admitter() {
    return tier.admissions.admitter;
  }

  /** {@return the store's failures so far, and the state of the write queue} */
  public final StoreStats storeStats() {
    return tier.stats();
  }
}
