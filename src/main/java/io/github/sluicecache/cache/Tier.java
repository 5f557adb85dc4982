package io.github.sluicecache.cache;

import org.jspecify.annotations.Nullable;

/** The parts that every wrapper puts around its store. */
record Tier<K, V>(
    GuardedStore<K, V> store,
    Admissions<K, V> admissions,
    Fills<K, V> fills,
    OpenMisses<K, V> openMisses) {

  /** Reads without a loader, and remembers a miss so that the caller's put can fill it. */
  @Nullable V get(K key, Loads.Target<K, V> target) {
    Object id = Identity.of(key);
    long stamp = store.arrivals.read(id);
    V value = target.lookUp(key, id);
    if (value == null) {
      openMisses.add(key, id, stamp);
    }
    return value;
  }
}
