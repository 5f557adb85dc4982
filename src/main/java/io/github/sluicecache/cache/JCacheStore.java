package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Require;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** A store over JCache, which the application must depend on itself. */
public final class JCacheStore {
  private JCacheStore() {}

  /**
   * {@return a store backed by a JCache cache}
   *
   * @param cache a cache without read-through or write-through, which would bypass admission and
   *     turn a refusal into a delete in the backing store
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @throws IllegalArgumentException if the cache is known to be either, or is an Ehcache without
   *     {@link EhcacheSetup#reportFailures}
   */
  public static <K, V> CacheStore<K, V> of(Cache<K, V> cache) {
    JCacheChecks.require(Require.present("cache", cache));
    return new CacheStore<>() {
      @Override
      public @Nullable V get(K key) {
        return cache.get(key);
      }

      @Override
      public void put(K key, V value) {
        cache.put(key, value);
      }

      @Override
      public void remove(K key) {
        cache.remove(key);
      }

      @Override
      public boolean contains(K key) {
        return cache.containsKey(key);
      }

      @Override
      public void clear() {
        cache.clear();
      }

      @Override
      public boolean comparesArraysByContent() {
        return false;
      }
    };
  }
}
