package io.github.sluicecache.cache;

import io.github.sluicecache.support.Hashing;
import java.util.concurrent.atomic.AtomicLongArray;

/** Tells, in fixed memory, that nothing has happened to a key since some moment. */
final class Stamps {
  /*
   * A cell counts the events of the keys that share it in its lower half, and has the hash code of
   * the last of them in its upper half. So one event to another key is not taken for one's own.
   */
  private static final int CELLS = 4096;

  private final AtomicLongArray cells = new AtomicLongArray(CELLS);

  long read(Object id) {
    return cells.get(index(id));
  }

  void mark(Object id) {
    cells.accumulateAndGet(
        index(id),
        (long) id.hashCode() << Integer.SIZE,
        (cell, hash) -> hash | Integer.toUnsignedLong((int) cell + 1));
  }

  /** May say false for a key that was not marked, and never says true for one that was. */
  boolean isUnmarkedSince(Object id, long stamp) {
    long cell = read(id);
    int events = (int) cell - (int) stamp;
    return events == 0 || (events == 1 && (int) (cell >>> Integer.SIZE) != id.hashCode());
  }

  private static int index(Object id) {
    return (int) Hashing.mix(id.hashCode()) & (CELLS - 1);
  }
}
