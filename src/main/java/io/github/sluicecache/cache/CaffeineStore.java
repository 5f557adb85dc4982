package io.github.sluicecache.cache;

import com.github.benmanes.caffeine.cache.Cache;
import io.github.sluicecache.internal.util.Require;

/** A store over Caffeine, which the application must depend on itself. */
public final class CaffeineStore {
  private CaffeineStore() {}

  /**
   * {@return a store backed by a Caffeine cache}
   *
   * @param cache the cache
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> CacheStore<K, V> of(Cache<K, V> cache) {
    return new MapStore<>(Require.present("cache", cache).asMap(), cache::getIfPresent);
  }
}
