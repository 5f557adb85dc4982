package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.concurrent.BatchedCounter;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.state.StateSection;

/**
 * A wait-free record of the last {@link LastAccess} of five cachefuls of keys, at 4 bytes a key.
 */
public final class RecencyTable {

  /*
   * An entry is half a word: a 12-bit fingerprint, then a last access with a 14-bit stamp in place
   * of its age. A bucket is eight entries, and a new key replaces the oldest.
   *
   * The clock counts accesses to keys that are new or long unseen, and others at a sixteenth of
   * that. An age then says roughly how far down an LRU list the key has slid, whatever the hit
   * ratio, and it does not depend on what was admitted. A hot key's entry changes once a tick, so
   * threads that share it mostly just read.
   */

  /** Trained models expect the features that a table of at least this many keys gives. */
  private static final int LEAST_KEYS = 8192;

  private static final String SECTION = "sightings";

  private static final int KEYS_PER_ENTRY = 5;
  private static final int WAYS = 8;
  private static final int WORDS = WAYS / 2;
  private static final int ABSENT = Integer.SIZE;
  private static final int FINGERPRINT_SHIFT = 20;
  private static final int FINGERPRINT_MASK = 0xfff;
  private static final long LOW_BITS = 1L << 32 | 1;
  private static final int STAMP_MASK = (1 << (FINGERPRINT_SHIFT - LastAccess.AGE_SHIFT)) - 1;
  private static final int DETAILS_MASK = (1 << LastAccess.AGE_SHIFT) - 1;
  private static final int NOVEL_STEP = 16;

  private static final int FULL_PACE = 1 << 12;

  /** How far ahead another thread's view of the clock may be. */
  private static final int SKEW = 16;

  private final BigLongArray words;
  private final long cacheEntries;
  private final long buckets;
  private final BatchedCounter clock;
  private final double ticksPerStep;

  /** What one step adds to the clock. */
  private volatile int pace = FULL_PACE;

  /** The clock in whole ticks, kept apart so that an access need not work it out. */
  private volatile int currentStamp;

  public RecencyTable(long cacheEntries) {
    this(cacheEntries, LEAST_KEYS);
  }

  public RecencyTable(long cacheEntries, int leastKeys) {
    this.cacheEntries = cacheEntries;
    buckets = Math.max(Math.max(LEAST_KEYS, leastKeys), KEYS_PER_ENTRY * cacheEntries) / WAYS + 1;
    words = new BigLongArray(buckets * WORDS);
    clock = new BatchedCounter(FULL_PACE * cacheEntries / 2, Striped.CONCURRENT);
    ticksPerStep =
        (double) LastAccess.TICKS_PER_TURNOVER / (double) (FULL_PACE * NOVEL_STEP * cacheEntries);
  }

  /** Returns the time in ticks. */
  public double now() {
    return (double) clock.get() * ticksPerStep;
  }

  /** Slows the clock by a power of two, for a cache that holds that many more keys than stated. */
  public void slowClock(int halvings) {
    int slowed = Math.max(1, FULL_PACE >> halvings);
    if (pace != slowed) {
      pace = slowed;
    }
  }

  /** Records an access, and returns the previous {@link LastAccess}. */
  public int observe(long hash, boolean write) {
    int past = record(hash, write, currentStamp);
    advance(step(past));
    return past;
  }

  private void advance(long steps) {
    if (clock.add(pace * steps) && currentStamp != stamp(now())) {
      currentStamp = stamp(now());
    }
  }

  /**
   * Records some reads. Their buckets are fetched from memory together, not one after another, and
   * the result is only there so that the compiler keeps those loads.
   */
  long observeReads(long[] hashes, int count) {
    long fetched = 0;
    for (int i = 0; i < count; i++) {
      fetched += words.get(firstWord(hashes[i]));
    }
    int stamp = currentStamp;
    long steps = 0;
    for (int i = 0; i < count; i++) {
      steps += step(record(hashes[i], false, stamp));
    }
    advance(steps);
    return fetched;
  }

  /** Notes that the key was deleted, if it is known. */
  public void delete(long hash) {
    long first = firstWord(hash);
    long[] page = words.page(first);
    int at = BigLongArray.offset(first);
    int way = find(page, at, hash);
    if (way != ABSENT && LastAccess.note(entry(page, at, way)) < LastAccess.DELETED) {
      // This takes a fresh key to futile, and any other to deleted.
      store(page, at, way, entry(page, at, way) | LastAccess.of(0, 0, false, LastAccess.DELETED));
    }
  }

  private int record(long hash, boolean write, int stamp) {
    long first = firstWord(hash);
    long[] page = words.page(first);
    int at = BigLongArray.offset(first);
    int tag = fingerprint(hash) << FINGERPRINT_SHIFT;
    int way = find(page, at, hash);
    if (way == ABSENT) {
      store(
          page,
          at,
          stalest(page, at, stamp),
          tag | LastAccess.of(stamp, 1, write, LastAccess.FRESH));
      return LastAccess.NONE;
    }
    int entry = entry(page, at, way);
    int age = age(entry, stamp);
    // A long absence halves the count, so that it measures how often a key comes and not how long.
    int halved = (2 * LastAccess.TICKS_PER_TURNOVER - 1 - age) >>> 31;
    int count = Math.min(LastAccess.MAX_COUNT, 1 + ((LastAccess.count(entry) + halved) >>> halved));
    int note = LastAccess.note(entry) >= LastAccess.DELETED ? LastAccess.FRESH : 0;
    store(page, at, way, tag | LastAccess.of(stamp, count, write, note));
    return age << LastAccess.AGE_SHIFT | (entry & DETAILS_MASK);
  }

  /** Returns how far an access moves the clock, without a branch. */
  private static int step(int past) {
    int novel = (past - 1 | LastAccess.TICKS_PER_TURNOVER / 2 - 1 - LastAccess.age(past)) >>> 31;
    return 1 + novel * (NOVEL_STEP - 1);
  }

  private long firstWord(long hash) {
    return Hashing.bucket(hash, buckets) * WORDS;
  }

  /** Returns the way of a bucket that has the key's fingerprint, or {@link #ABSENT}. */
  private static int find(long[] page, int at, long hash) {
    long pattern = ((long) fingerprint(hash) << FINGERPRINT_SHIFT) * LOW_BITS;
    long matches =
        matches(page[at], pattern)
            | matches(page[at + 1], pattern) << 2
            | matches(page[at + 2], pattern) << 4
            | matches(page[at + 3], pattern) << 6;
    return Integer.numberOfTrailingZeros((int) (matches | matches >>> 31));
  }

  /** Sets the lowest bit of each half of the word that has the fingerprint, without a branch. */
  private static long matches(long word, long pattern) {
    long difference = ((word ^ pattern) >>> FINGERPRINT_SHIFT) & (FINGERPRINT_MASK * LOW_BITS);
    return ~(difference + FINGERPRINT_MASK * LOW_BITS) >>> (Integer.SIZE - FINGERPRINT_SHIFT)
        & LOW_BITS;
  }

  private static int stalest(long[] page, int at, int stamp) {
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
    return oldest & (WAYS - 1);
  }

  /** Hands over every entry with its age in place of its stamp, so that no clock need be kept. */
  public StateSection export() {
    return StateSection.ofTable(
        SECTION,
        new long[] {cacheEntries, buckets},
        buckets * WORDS,
        index -> {
          long word = words.get(index);
          // Reading the clock last means that no entry is ahead of it.
          int stamp = stamp(now());
          return Integer.toUnsignedLong(withAge((int) word, stamp))
              | (long) withAge((int) (word >>> Integer.SIZE), stamp) << Integer.SIZE;
        });
  }

  private static int withAge(int entry, int stamp) {
    return entry == 0 ? 0 : withTime(entry, age(entry, stamp));
  }

  private static int withTime(int entry, int time) {
    return (entry & ~(STAMP_MASK << LastAccess.AGE_SHIFT))
        | (time & STAMP_MASK) << LastAccess.AGE_SHIFT;
  }

  /** Takes the entries of a table of any size, if that is what the section holds. */
  public void restore(StateSection saved) {
    if (!saved.name().equals(SECTION)) {
      return;
    }
    double tickScale = (double) saved.next() / (double) cacheEntries;
    var move = new Rebucketing(saved.next(), buckets);
    int stamp = stamp(now());
    for (long bucket = 0; bucket < move.from(); bucket++) {
      long first = move.first(bucket);
      long last = move.last(bucket);
      long word = 0;
      for (int way = 0; way < WAYS; way++) {
        word = way % 2 == 0 ? saved.next() : word >>> Integer.SIZE;
        long age = Math.round(((int) word >>> LastAccess.AGE_SHIFT & STAMP_MASK) * tickScale);
        if ((int) word != 0 && age < STAMP_MASK - SKEW) {
          int entry = withTime((int) word, stamp - (int) age);
          for (long target = first; target <= last; target++) {
            adopt(target * WORDS, move.isIdentity() ? way : ABSENT, entry, stamp);
          }
        }
      }
    }
  }

  /** Puts an entry in a given way, or else in place of the stalest one if that is older. */
  private void adopt(long first, int given, int entry, int stamp) {
    long[] page = words.page(first);
    int at = BigLongArray.offset(first);
    int way = given == ABSENT ? stalest(page, at, stamp) : given;
    if (staleness(entry(page, at, way), stamp) > age(entry, stamp)) {
      store(page, at, way, entry);
    }
  }

  private static int entry(long[] page, int at, int way) {
    return (int) (page[at + (way >>> 1)] >>> shift(way));
  }

  private static void store(long[] page, int at, int way, int entry) {
    long word = page[at + (way >>> 1)];
    long updated =
        (word & ~(0xffff_ffffL << shift(way))) | Integer.toUnsignedLong(entry) << shift(way);
    if (updated != word) {
      page[at + (way >>> 1)] = updated;
    }
  }

  private static int stamp(double now) {
    return (int) (long) now & STAMP_MASK;
  }

  private static int age(int entry, int stamp) {
    return Math.max(0, ((stamp + SKEW - (entry >>> LastAccess.AGE_SHIFT)) & STAMP_MASK) - SKEW);
  }

  private static int staleness(int entry, int stamp) {
    // An empty entry has no count, and is the stalest of all.
    return age(entry, stamp) | (((LastAccess.count(entry) - 1) >>> 31) * STAMP_MASK);
  }

  private static int shift(int way) {
    return (way & 1) * Integer.SIZE;
  }

  private static int fingerprint(long hash) {
    return Math.max(1, (int) hash & FINGERPRINT_MASK);
  }
}
