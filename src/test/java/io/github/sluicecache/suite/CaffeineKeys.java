package io.github.sluicecache.suite;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.CachedKeys;

/** A real Caffeine cache of one capacity. It makes random choices of its own. */
final class CaffeineKeys implements CachedKeys {
  private final Cache<Long, Boolean> cache;

  CaffeineKeys(long entries) {
    cache = Caffeine.newBuilder().maximumSize(entries).executor(Runnable::run).build();
  }

  @Override
  public boolean use(long key) {
    return cache.getIfPresent(key) != null;
  }

  @Override
  public void write(long key, long weight, long room) {
    if (!cache.asMap().containsKey(key)) {
      cache.put(key, true);
    }
  }

  @Override
  public void remove(long key) {
    cache.invalidate(key);
  }
}
