package io.github.sluicecache.internal.formats.rows;

import io.github.sluicecache.internal.hash.Hashing;

/**
 * Hides small changes in an object's size. A log that counts headers gives a hit and a miss
 * different sizes, and a simulated cache would take that for a new object. Not thread-safe.
 */
final class SizeSmoother {
  private static final int SLOTS = 1 << 20;
  private static final long HEADERS = 1024;

  /** A key and its size in each slot. */
  private long[] recent = {};

  long of(long key, long bytes) {
    if (recent.length == 0) {
      recent = new long[2 * SLOTS];
    }
    int at = 2 * (int) Hashing.bucket(Hashing.mix(key), SLOTS);
    if (recent[at] != key || Math.abs(recent[at + 1] - bytes) > HEADERS) {
      recent[at] = key;
      recent[at + 1] = bytes;
    }
    return recent[at + 1];
  }
}
