package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Advice;
import io.github.sluicecache.internal.util.Require;
import java.nio.ByteBuffer;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** An admitter, with the caller's sizes and its keys to force or forbid. */
record AdmitterCalls<K, V>(
    Admitter<? super K> admitter,
    @Nullable ToLongFunction<? super V> sizer,
    Predicate<? super K> forced,
    Predicate<? super K> forbidden) {

  long bytes(@Nullable V value) {
    return sizer == null || value == null
        ? admitter.itemBytes()
        : Require.atLeast("bytes", sizer.applyAsLong(value), 0);
  }

  /**
   * Returns the room to allow a value on the heap. Some values tell their size even without a
   * sizer.
   */
  long heapBytes(V value) {
    long evident =
        sizer != null
            ? 0
            : value instanceof byte[] array
                ? array.length
                : value instanceof CharSequence text
                    ? text.length()
                    : value instanceof ByteBuffer buffer ? buffer.capacity() : 0;
    return Math.max(evident, bytes(value));
  }

  void readHit(K key, V value) {
    admitter.shouldKeep(key, false, bytes(value));
  }

  /** Reports reads that missed together, and admits if any of them would have. */
  Advice readMisses(K key, @Nullable V value, int count) {
    Advice advice = Advice.REFUSE;
    for (int i = 0; i < count; i++) {
      advice = either(advice, admitter.observeMiss(key, false, bytes(value)));
    }
    return advice;
  }

  static Advice either(Advice earlier, Advice later) {
    return earlier == Advice.ADMIT ? earlier : later;
  }

  boolean settle(K key, Advice advice, long bytes) {
    if (forbidden.test(key)) {
      admitter.forbid(key, bytes);
      return false;
    }
    return forced.test(key) ? admitter.force(key, bytes) : admitter.settle(key, advice, bytes);
  }

  boolean write(K key, long bytes, boolean held) {
    if (held && !forced.test(key) && !forbidden.test(key)) {
      return admitter.shouldKeep(key, true, bytes);
    }
    return settle(key, admitter.observeMiss(key, true, bytes), bytes);
  }
}
