package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Either of the two caches, so that one test can hold both to the same contract. */
record Wrapper<K, V>(AdmittingCache<K, V> single, TieredCache<K, V> tiered) {
  enum Kind {
    SINGLE,
    /** With no room in RAM, so that every value goes straight on to the disk. */
    TIERED;

    <K, V> Wrapper<K, V> of(AdmittingCache.Builder<K, V> builder) {
      return this == SINGLE
          ? new Wrapper<>(builder.build(), null)
          : new Wrapper<>(null, builder.writeBehind(Runnable::run, 1 << 30).buildTiered(0));
    }
  }

  static AdmitterBuilder admitter(Policy policy) {
    return Admitter.builder().capacity(100).policy(policy).seed(1).ticker(() -> 0);
  }

  V get(K key) {
    return single == null ? tiered.get(key) : single.get(key);
  }

  V get(K key, Function<K, V> loader) {
    return single == null ? tiered.get(key, loader) : single.get(key, loader);
  }

  CompletableFuture<V> getAsync(
      K key, Function<K, CompletableFuture<V>> loader, Executor executor) {
    return single == null
        ? tiered.getAsync(key, loader, executor)
        : single.getAsync(key, loader, executor);
  }

  Map<K, V> getAll(List<K> keys, Function<Set<K>, Map<K, V>> loader) {
    return single == null ? tiered.getAll(keys, loader) : single.getAll(keys, loader);
  }

  void put(K key, V value) {
    if (single == null) {
      tiered.put(key, value);
    } else {
      single.put(key, value);
    }
  }

  void invalidate(K key) {
    invalidateAll(List.of(key));
  }

  void invalidateAll(List<K> keys) {
    if (single == null) {
      tiered.invalidateAll(keys);
    } else {
      single.invalidateAll(keys);
    }
  }

  void invalidateAll() {
    if (single == null) {
      tiered.invalidateAll();
    } else {
      single.invalidateAll();
    }
  }

  StoreStats storeStats() {
    return single == null ? tiered.storeStats() : single.storeStats();
  }

  void flush() {
    if (single == null) {
      tiered.flush();
    } else {
      single.flush();
    }
  }
}
