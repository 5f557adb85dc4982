package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/** The advice on recent misses that the caller has yet to fill. The oldest are forgotten. */
final class OpenMisses {
  private static final int GENERATION = 1 << 15;

  private volatile ConcurrentMap<Object, Advice> young = new ConcurrentHashMap<>();
  private volatile ConcurrentMap<Object, Advice> old = new ConcurrentHashMap<>();

  void add(Object key, Advice advice) {
    ConcurrentMap<Object, Advice> current = young;
    current.put(GuardedStore.identity(key), advice);
    if (current.size() > GENERATION) {
      age();
    }
  }

  private synchronized void age() {
    if (young.size() > GENERATION) {
      old = young;
      young = new ConcurrentHashMap<>();
    }
  }

  @Nullable Advice take(Object key) {
    Object id = GuardedStore.identity(key);
    Advice newer = young.remove(id);
    Advice older = old.remove(id);
    return newer == null ? older : newer;
  }
}
