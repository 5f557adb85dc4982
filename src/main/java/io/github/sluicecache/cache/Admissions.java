package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Advice;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.internal.util.Require;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Asks the admitter, and applies the caller's keys to force or forbid. */
final class Admissions<K> {
  final LongAdmitter admitter;

  private final ToLongFunction<? super K> hasher;
  private final @Nullable Predicate<? super K> forced;
  private final @Nullable Predicate<? super K> forbidden;
  private final boolean takesArrays;

  /**
   * @param takesArrays whether the store compares byte arrays by their content
   */
  Admissions(
      Admitter.Wrapped<? super K> wrapped,
      @Nullable Predicate<? super K> forced,
      @Nullable Predicate<? super K> forbidden,
      boolean takesArrays) {
    this.admitter = wrapped.byHash();
    this.hasher = wrapped.hasher();
    this.forced = forced;
    this.forbidden = forbidden;
    this.takesArrays = takesArrays;
  }

  /** Checks a key that the caller has given, and returns its hash. */
  long hash(K key) {
    if (Require.present("key", key).getClass().isArray()
        && !(takesArrays && key instanceof byte[])) {
      throw new IllegalArgumentException(
          "a key of type "
              + key.getClass().getTypeName()
              + " would never hit, because arrays are compared by identity here: use a ByteBuffer"
              + " or a List");
    }
    return hasher.applyAsLong(key);
  }

  /** Reports reads that missed together, and admits if any of them would have. */
  Advice observeReads(long hash, long bytes, int count) {
    Advice advice = Advice.REFUSE;
    for (int i = 0; i < count; i++) {
      Advice next = admitter.observeMiss(hash, /* isWrite= */ false, bytes);
      advice = advice == Advice.ADMIT ? advice : next;
    }
    return advice;
  }

  /** Counts misses that brought nothing which could be cached. */
  void countMisses(int count) {
    for (int i = 0; i < count; i++) {
      admitter.deferMiss();
    }
  }

  /** Returns whether to write an item whose miss has been reported. */
  boolean settle(StoreKey key, Advice advice, long bytes) {
    if (matches(forbidden, key)) {
      admitter.forbid(key.hash, bytes);
      return false;
    }
    return matches(forced, key)
        ? admitter.force(key.hash, bytes)
        : admitter.settle(key.hash, advice, bytes);
  }

  /** Reports a write, and returns whether to store it. */
  boolean write(StoreKey key, long bytes, boolean cached) {
    if (cached && matches(forced, key)) {
      // The policy has no say, and must not learn that a key which it cached has missed.
      admitter.deferMiss();
      return settle(key, Advice.ADMIT, bytes);
    } else if (cached && !matches(forbidden, key)) {
      return admitter.shouldKeep(key.hash, /* isWrite= */ true, bytes);
    }
    return settle(key, admitter.observeMiss(key.hash, /* isWrite= */ true, bytes), bytes);
  }

  private boolean matches(@Nullable Predicate<? super K> rule, StoreKey key) {
    return rule != null && rule.test(key.<K>key());
  }
}
