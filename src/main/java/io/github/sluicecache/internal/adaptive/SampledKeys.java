package io.github.sluicecache.internal.adaptive;

import java.util.Arrays;

/**
 * The last access to each sampled key, in buckets whose oldest key makes way for a new one. Only
 * {@link #contains} is thread-safe.
 */
final class SampledKeys {
  /** A key must be followed for some turnovers after its eviction, to see whether it returns. */
  private static final int SLOTS_PER_ENTRY = 10;

  private static final int FEWEST_SLOTS = 6144;
  private static final int WAYS = 8;

  /** The class of a slot that is empty, or whose key was deleted. */
  static final int NO_CLASS = AccessClass.COUNT;

  /** Marks, among a key's holders, that the real cache hit at its last access. */
  static final int REAL_HIT = 1 << Miniatures.COUNT;

  /** Marks that the baseline did. */
  static final int BASELINE_HIT = REAL_HIT << 1;

  private static final int CLASS_SHIFT = 24;

  private final long[] hashes;
  private final int[] ticks;
  private final int[] requests;
  private final int[] classesAndHolders;
  private final float[] sizes;

  SampledKeys(SampleRate rate, int now) {
    int slots = Math.max(FEWEST_SLOTS, SLOTS_PER_ENTRY * (int) rate.entries) / WAYS * WAYS;
    hashes = new long[slots];
    ticks = new int[slots];
    requests = new int[slots];
    classesAndHolders = new int[slots];
    sizes = new float[slots];
    Arrays.fill(ticks, now - Miniatures.SPAN);
    Arrays.fill(classesAndHolders, NO_CLASS << CLASS_SHIFT);
  }

  int slots() {
    return hashes.length;
  }

  boolean contains(long hash) {
    return hashes[slotFor(hash, 0)] == hash;
  }

  /** Returns the key's slot, or else the one that it should take. */
  int slotFor(long hash, int now) {
    int first = (int) (((hash & 0xff_ffff) * (hashes.length / WAYS)) >> 24) * WAYS;
    long best = 0;
    for (int way = 0; way < WAYS; way++) {
      long difference = hashes[first + way] ^ hash;
      long match = ((difference - 1) & ~difference) >>> 63;
      best =
          Math.max(
              best, (match << 32 | Integer.toUnsignedLong(now - ticks[first + way])) * WAYS + way);
    }
    return first + (int) (best & WAYS - 1);
  }

  void set(int slot, long hash, int tick, int request, int accessClass, int holders, long bytes) {
    hashes[slot] = hash;
    ticks[slot] = tick;
    requests[slot] = request;
    classesAndHolders[slot] = accessClass << CLASS_SHIFT | holders;
    sizes[slot] = (float) bytes;
  }

  void setHolders(int slot, int accessClass, int holders) {
    classesAndHolders[slot] = accessClass << CLASS_SHIFT | holders;
  }

  long hash(int slot) {
    return hashes[slot];
  }

  int tick(int slot) {
    return ticks[slot];
  }

  /** Returns the number of the sampled request that last used the key. */
  int request(int slot) {
    return requests[slot];
  }

  int accessClass(int slot) {
    return classesAndHolders[slot] >>> CLASS_SHIFT;
  }

  /** Returns the miniatures that held the key after its last access, and the two marks. */
  int holders(int slot) {
    return classesAndHolders[slot] & (1 << CLASS_SHIFT) - 1;
  }

  long bytes(int slot) {
    return (long) sizes[slot];
  }

  /** Returns a size as {@link #bytes} will, so that an item frees the room that it took. */
  static long rounded(long bytes) {
    return (long) (float) bytes;
  }
}
