package io.github.sluicecache.cache;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map that forgets the keys which were used longest ago. It keeps at least the newest
 * whose weights add up to a limit, and at most about twice that.
 */
final class RecentKeyMap<V> {
  private static final class Generation<V> {
    final ConcurrentHashMap<StoreKey<?>, V> entries = new ConcurrentHashMap<>();
    final AtomicLong weight = new AtomicLong();
  }

  private final LongSupplier limit;
  private final ToLongFunction<V> weigher;
  private volatile Generation<V> young = new Generation<>();
  private volatile Generation<V> old = new Generation<>();

  RecentKeyMap(LongSupplier limit, ToLongFunction<V> weigher) {
    this.limit = limit;
    this.weigher = weigher;
  }

  @Nullable V get(StoreKey<?> key) {
    V value = young.entries.get(key);
    return value == null ? old.entries.get(key) : value;
  }

  /** Returns the key's value, and makes the key new again. */
  @Nullable V renew(StoreKey<?> key) {
    V value = get(key);
    if (value != null && !young.entries.containsKey(key)) {
      update(key, same -> same);
    }
    return value;
  }

  /** Replaces the key's value, or removes it on null, and makes the key new again. */
  void update(StoreKey<?> key, Function<@Nullable V, @Nullable V> change) {
    Generation<V> current = young;
    current.entries.compute(
        key,
        (unused, before) -> {
          V after = change.apply(before == null ? takeOld(key, current) : before);
          current.weight.addAndGet(weigh(after) - weigh(before));
          return after;
        });
    if (current.weight.get() > limit.getAsLong()) {
      age(current);
    }
  }

  synchronized void clear() {
    young = new Generation<>();
    old = new Generation<>();
  }

  private long weigh(@Nullable V value) {
    return value == null ? 0 : weigher.applyAsLong(value);
  }

  private @Nullable V takeOld(StoreKey<?> key, Generation<V> current) {
    Generation<V> older = old;
    // The generation being changed may have aged meanwhile.
    return older.equals(current) ? null : older.entries.remove(key);
  }

  private synchronized void age(Generation<V> full) {
    if (young.equals(full)) {
      old = full;
      young = new Generation<>();
    }
  }
}
