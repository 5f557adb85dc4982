package io.github.sluicecache.history;

import io.github.sluicecache.support.BatchedCounter;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Striped;

/** A wait-free record of the last {@link Sighting} of five cachefuls of keys, at 4 bytes a key. */
public final class RecencyTable {

  /*
   * An entry is half a word: a 12-bit fingerprint, then a sighting with a 14-bit stamp in place of
   * its age. A bucket is eight entries, and a new key replaces the oldest.
   *
   * The clock counts accesses to keys that are new or long unseen, and others at a sixteenth of
   * that. An age then says roughly how far down an LRU list the key has slid, whatever the hit
   * ratio, and it does not depend on what was admitted. A hot key's entry changes once a tick, so
   * threads that share it mostly just read.
   */

  /** A small cache gets a longer memory for next to nothing. */
  public static final int LEAST_KEYS = 8192;

  private static final int KEYS_PER_ENTRY = 5;
  private static final int WAYS = 8;
  private static final int FINGERPRINT_SHIFT = 20;
  private static final int FINGERPRINT_MASK = 0xfff;
  static final int LOOKUPS_PER_FALSE_HIT = FINGERPRINT_MASK / WAYS;
  private static final long LOW_BITS = 1L << 32 | 1;
  private static final int STAMP_MASK = (1 << (FINGERPRINT_SHIFT - Sighting.AGE_SHIFT)) - 1;
  private static final int DETAILS_MASK = (1 << Sighting.AGE_SHIFT) - 1;
  private static final int NOVEL_STEP = 16;

  /** How far ahead another thread's view of the clock may be. */
  private static final int SKEW = 16;

  private final Words words;
  private final long buckets;
  private final BatchedCounter clock;
  private final double ticksPerStep;

  public RecencyTable(long cacheEntries) {
    buckets = Math.max(LEAST_KEYS, KEYS_PER_ENTRY * cacheEntries) / WAYS + 1;
    words = new Words(buckets * WAYS / 2);
    clock = new BatchedCounter(cacheEntries / 2, Striped.CONCURRENT);
    ticksPerStep = (double) Sighting.TICKS_PER_TURNOVER / (double) (NOVEL_STEP * cacheEntries);
  }

  /** Returns the time in ticks. */
  public double now() {
    return (double) clock.get() * ticksPerStep;
  }

  /** Brings the key's bucket, which may straddle two lines, into the processor's cache. */
  long fetch(long hash) {
    long first = firstWord(hash);
    return words.get(first) ^ words.get(first + WAYS / 2 - 1);
  }

  private long firstWord(long hash) {
    return Hashing.bucket(hash, buckets) * (WAYS / 2);
  }

  /** Returns the key's slot, or the slot that it would take. */
  public long locate(long hash, double now) {
    long first = firstWord(hash);
    long[] page = words.page(first);
    int at = Words.offset(first);
    long pattern = ((long) fingerprint(hash) << FINGERPRINT_SHIFT) * LOW_BITS;
    long matches =
        matches(page[at], pattern)
            | matches(page[at + 1], pattern) << 1
            | matches(page[at + 2], pattern) << 2
            | matches(page[at + 3], pattern) << 3;
    if (matches != 0) {
      int bit = Long.numberOfTrailingZeros(matches);
      return 2 * (first + (bit & 3)) + (bit >>> 5);
    }
    int stamp = stamp(now);
    int oldest = 0;
    for (int way = 0; way < WAYS; way += 2) {
      long word = page[at + way / 2];
      oldest =
          Math.max(
              oldest,
              Math.max(
                  staleness((int) word, stamp) * WAYS + way,
                  staleness((int) (word >>> 32), stamp) * WAYS + way + 1));
    }
    return 2 * first + (oldest & (WAYS - 1));
  }

  /** Sets the lowest bit of each half of the word that has the fingerprint, without a branch. */
  private static long matches(long word, long pattern) {
    long difference = ((word ^ pattern) >>> FINGERPRINT_SHIFT) & (FINGERPRINT_MASK * LOW_BITS);
    return ~(difference + FINGERPRINT_MASK * LOW_BITS) >>> (Integer.SIZE - FINGERPRINT_SHIFT)
        & LOW_BITS;
  }

  /** Returns what the slot knows of the key. */
  public int sighting(long slot, long hash, double now) {
    int entry = (int) (words.get(slot >>> 1) >>> shift(slot));
    return entry >>> FINGERPRINT_SHIFT == fingerprint(hash)
        ? age(entry, stamp(now)) << Sighting.AGE_SHIFT | (entry & DETAILS_MASK)
        : Sighting.NONE;
  }

  /** Records an access whose previous sighting was {@code past}. */
  public void record(long slot, long hash, double now, int past, boolean write, int note) {
    // A long absence halves the count, so that it measures how often a key comes and not how long.
    boolean longAbsent = Sighting.age(past) >= 2 * Sighting.TICKS_PER_TURNOVER;
    int count =
        Math.min(
            Sighting.MAX_COUNT,
            1 + (longAbsent ? (Sighting.count(past) + 1) / 2 : Sighting.count(past)));
    long entry =
        Integer.toUnsignedLong(
            fingerprint(hash) << FINGERPRINT_SHIFT | Sighting.of(stamp(now), count, write, note));
    long word = words.get(slot >>> 1);
    long updated = (word & ~(0xffff_ffffL << shift(slot))) | entry << shift(slot);
    if (updated != word) {
      words.set(slot >>> 1, updated);
    }
    boolean novel = past == Sighting.NONE || Sighting.age(past) >= Sighting.TICKS_PER_TURNOVER / 2;
    clock.add(novel ? NOVEL_STEP : 1);
  }

  /** Records an access with no note, and returns the previous sighting. */
  public int observe(long hash, boolean write) {
    double now = now();
    long slot = locate(hash, now);
    int past = sighting(slot, hash, now);
    record(slot, hash, now, past, write, 0);
    return past;
  }

  private static int stamp(double now) {
    return (int) (long) now & STAMP_MASK;
  }

  private static int age(int entry, int stamp) {
    return Math.max(0, ((stamp + SKEW - (entry >>> Sighting.AGE_SHIFT)) & STAMP_MASK) - SKEW);
  }

  private static int staleness(int entry, int stamp) {
    // An empty entry has no count, and is the stalest of all.
    return age(entry, stamp) | (((Sighting.count(entry) - 1) >>> 31) * STAMP_MASK);
  }

  private static int shift(long slot) {
    return ((int) slot & 1) * Integer.SIZE;
  }

  private static int fingerprint(long hash) {
    return Math.max(1, (int) hash & FINGERPRINT_MASK);
  }
}
