package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Advice;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** An admitter, with the caller's sizes and its keys to force or forbid. */
record Admissions<K, V>(
    Admitter<? super K> admitter,
    @Nullable ToLongFunction<? super V> sizer,
    Predicate<? super K> forced,
    Predicate<? super K> forbidden) {

  long bytes(@Nullable V value) {
    return sizer == null || value == null ? admitter.itemBytes() : sizer.applyAsLong(value);
  }

  void readHit(K key, V value) {
    admitter.shouldKeep(key, false, bytes(value));
  }

  Advice observeMiss(K key, boolean write, @Nullable V value) {
    return admitter.observeMiss(key, write, bytes(value));
  }

  /** A forbidden key stays out even in shadow mode, where the admitter agrees to everything. */
  boolean settle(K key, Advice advice, V value) {
    boolean banned = forbidden.test(key);
    return admitter.settle(
            key, banned ? Advice.REFUSE : forced.test(key) ? Advice.ADMIT : advice, bytes(value))
        && !banned;
  }

  boolean write(K key, V value, boolean held) {
    boolean plainUpdate = held && !forced.test(key) && !forbidden.test(key);
    return plainUpdate
        ? admitter.shouldKeep(key, true, bytes(value))
        : settle(key, observeMiss(key, true, value), value);
  }
}
