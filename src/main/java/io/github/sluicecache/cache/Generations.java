package io.github.sluicecache.cache;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A map that keeps at least its newest {@code size} keys, and at most about twice as many. */
final class Generations<V> {
  private final LongSupplier size;
  private volatile ConcurrentHashMap<Object, V> young = new ConcurrentHashMap<>();
  private volatile ConcurrentHashMap<Object, V> old = new ConcurrentHashMap<>();

  Generations(LongSupplier size) {
    this.size = size;
  }

  @Nullable V get(Object id) {
    V value = young.get(id);
    return value == null ? old.get(id) : value;
  }

  /** Returns the key's value, and makes the key new again. */
  @Nullable V renew(Object id) {
    V value = get(id);
    if (value != null && !young.containsKey(id)) {
      update(id, same -> same);
    }
    return value;
  }

  /** Replaces the key's value, or removes it on null, and makes the key new again. */
  void update(Object id, Function<@Nullable V, @Nullable V> change) {
    ConcurrentHashMap<Object, V> current = young;
    current.compute(
        id, (unused, value) -> change.apply(value == null ? takeOld(id, current) : value));
    if (current.mappingCount() > size.getAsLong()) {
      age();
    }
  }

  private @Nullable V takeOld(Object id, Map<Object, V> current) {
    Map<Object, V> older = old;
    @SuppressWarnings("ReferenceEquality") // The map being changed may have aged meanwhile.
    boolean same = older == current;
    return same ? null : older.remove(id);
  }

  private synchronized void age() {
    if (young.mappingCount() > size.getAsLong()) {
      old = young;
      young = new ConcurrentHashMap<>();
    }
  }
}
