package io.github.sluicecache.cache;

import io.github.sluicecache.internal.hash.Hashing;
import java.util.concurrent.atomic.AtomicLongArray;

/** Tells, in fixed memory, that nothing has happened to a key since some moment. */
final class KeyVersions {
  /*
   * A cell counts the events of the keys that share it in its lower half, and has the hash code of
   * the last of them in its upper half. So one event to another key is not taken for one's own.
   */
  private static final int CELLS = 4096;

  private final AtomicLongArray cells = new AtomicLongArray(CELLS);

  long read(StoreKey<?> key) {
    return cells.get(index(key));
  }

  void increment(StoreKey<?> key) {
    cells.accumulateAndGet(
        index(key),
        (long) key.hashCode() << Integer.SIZE,
        (cell, hash) -> hash | Integer.toUnsignedLong((int) cell + 1));
  }

  /** May say false for a key that was not incremented, and never says true for one that was. */
  boolean isUnchangedSince(StoreKey<?> key, long version) {
    long cell = read(key);
    int events = (int) cell - (int) version;
    return events == 0 || (events == 1 && (int) (cell >>> Integer.SIZE) != key.hashCode());
  }

  private static int index(StoreKey<?> key) {
    return (int) Hashing.mix(key.hashCode()) & (CELLS - 1);
  }
}
