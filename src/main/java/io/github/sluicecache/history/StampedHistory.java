package io.github.sluicecache.history;

import io.github.sluicecache.support.BatchedCounter;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Striped;

/** A wait-free history whose length can move, at 16 bytes a key. */
public final class StampedHistory implements ElasticHistory {

  /*
   * An entry is one long: a 24-bit fingerprint, a 16-bit stamp of the clock that counts puts, and a
   * 24-bit value. Nothing is unlinked when the list is too long. Instead, entries older than a
   * moving tail are taken to be absent. Removals leave holes between tail and clock, so dropping
   * one oldest key moves the tail by the mean distance between live keys.
   */

  private static final int WAYS = 4;
  private static final int VALUE_BITS = 24;
  private static final int STAMP_BITS = 16;
  private static final int VALUE_MASK = (1 << VALUE_BITS) - 1;
  private static final int STAMP_MASK = (1 << STAMP_BITS) - 1;
  private static final int FINGERPRINT_SHIFT = VALUE_BITS + STAMP_BITS;
  private static final long NOT_FOUND = -1;

  /** The clock advances by this much for a put, so that the tail can move by fractions of one. */
  private static final int STEP = 64;

  private final Words entries;
  private final long buckets;
  private final long length;
  private final int tickShift;
  private final BatchedCounter clock;
  private final BatchedCounter span;
  private final BatchedCounter size;

  public StampedHistory(long length) {
    this.length = length;
    buckets = 2 * length / WAYS + 1;
    entries = new Words(buckets * WAYS);
    tickShift = 63 - Long.numberOfLeadingZeros(STEP * Math.max(1, length / 256));
    clock = new BatchedCounter(STEP * length / 8, Striped.CONCURRENT);
    span = new BatchedCounter(STEP * length / 8, Striped.CONCURRENT);
    size = new BatchedCounter(length / 8, Striped.CONCURRENT);
  }

  @Override
  public int get(long hash) {
    long slot = find(hash);
    return slot == NOT_FOUND ? ABSENT : (int) entries.get(slot) & VALUE_MASK;
  }

  @Override
  public boolean put(long hash, int value) {
    return store(hash, value, length);
  }

  @Override
  public void putWithin(long hash, int value, long limit) {
    store(hash, value, limit);
  }

  private boolean store(long hash, int value, long limit) {
    long slot = find(hash);
    boolean present = slot != NOT_FOUND;
    clock.add(STEP);
    entries.set(
        present ? slot : oldest(hash),
        fingerprint(hash) << FINGERPRINT_SHIFT | (now() & STAMP_MASK) << VALUE_BITS | value);
    long live = size.get();
    if (!present && live >= limit) {
      span.add(STEP - span.get() / Math.max(1, live));
    } else {
      span.add(span.get() >>> tickShift < STAMP_MASK / 2 ? STEP : 0);
      size.add(present ? 0 : 1);
    }
    return present;
  }

  @Override
  public boolean remove(long hash) {
    long slot = find(hash);
    if (slot == NOT_FOUND) {
      return false;
    }
    entries.set(slot, 0);
    size.add(size.get() > 0 ? -1 : 0);
    return true;
  }

  private long find(long hash) {
    long first = Hashing.bucket(hash, buckets) * WAYS;
    for (long slot = first; slot < first + WAYS; slot++) {
      long entry = entries.get(slot);
      if (entry >>> FINGERPRINT_SHIFT == fingerprint(hash) && isWithinSpan(entry)) {
        return slot;
      }
    }
    return NOT_FOUND;
  }

  /** A stamp is rounded down, so an entry may be almost a tick younger than it looks. */
  private boolean isWithinSpan(long entry) {
    return ((age(entry, now()) - 1) << tickShift) + STEP < span.get();
  }

  private long oldest(long hash) {
    long first = Hashing.bucket(hash, buckets) * WAYS;
    long now = now();
    long oldest = first;
    long oldestAge = -1;
    for (long slot = first; slot < first + WAYS; slot++) {
      long entry = entries.get(slot);
      long age = entry == 0 ? Long.MAX_VALUE : age(entry, now);
      if (age > oldestAge) {
        oldest = slot;
        oldestAge = age;
      }
    }
    return oldest;
  }

  private long now() {
    return clock.get() >>> tickShift;
  }

  /** Another thread's clock may be a few ticks ahead, which must not look like a full wrap. */
  private static long age(long entry, long now) {
    return Math.max(0, ((now + 16 - (entry >>> VALUE_BITS)) & STAMP_MASK) - 16);
  }

  private static long fingerprint(long hash) {
    return Math.max(1, hash & 0xffffff);
  }
}
