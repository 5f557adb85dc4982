package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.hash.Hashing;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The entries of a {@link RecencyTable} at one size. Threads race on them without fences. */
final class RecencyBuckets {

  /*
   * An entry is half a word: a 12-bit fingerprint, then a LastAccess with a 14-bit time in place
   * of its age. A bucket is eight entries, and a new key replaces the oldest.
   *
   * A table that replaces another while requests go on starts with no pages. The first request that
   * needs a page fills it from the old table, so that no request pays for more than a small one.
   */

  private static final int WAYS = 8;
  private static final int WORDS = WAYS / 2;
  private static final int ABSENT = Integer.SIZE;

  static final long MOST_IN_HEAP =
      Math.min(1L << 31, Runtime.getRuntime().maxMemory() / (WORDS * Long.BYTES));

  private static final int FINGERPRINT_SHIFT = 20;
  private static final int FINGERPRINT_MASK = 0xfff;
  private static final long BOTH_HALVES = 1L << 32 | 1;
  private static final int TIME_MASK = (1 << (FINGERPRINT_SHIFT - LastAccess.AGE_SHIFT)) - 1;
  private static final int DETAILS_MASK = (1 << LastAccess.AGE_SHIFT) - 1;

  /** How far ahead another thread's view of the clock may be. */
  private static final int SKEW = 16;

  private static final int LARGE_PAGE_BITS = 27;
  private static final int SMALL_PAGE_BITS = 14;

  /** With an array's header, these unused words start a large page's buckets on cache lines. */
  private static final int LEAD = 2;

  private static final VarHandle PAGES = MethodHandles.arrayElementVarHandle(long[][].class);

  final long count;

  private final int pageBits;
  private final long[] @Nullable [] pages;
  private final AtomicInteger missingPages = new AtomicInteger();
  private volatile @Nullable RecencyBuckets source;

  /** Takes all its memory at once. */
  RecencyBuckets(long count) {
    this(count, LARGE_PAGE_BITS, null);
    BigLongArray.requireHeap(words());
    Arrays.setAll(pages, this::newPage);
    missingPages.set(0);
  }

  /** Takes its memory, and any source's entries, page by page. */
  RecencyBuckets(long count, @Nullable RecencyBuckets source) {
    this(count, SMALL_PAGE_BITS, source);
  }

  private RecencyBuckets(long count, int pageBits, @Nullable RecencyBuckets source) {
    this.count = count;
    this.pageBits = pageBits;
    this.source = source;
    pages = new long[(int) (((words() - 1) >>> pageBits) + 1)][];
    missingPages.set(pages.length);
  }

  static long needed(long keys) {
    return keys / WAYS + 1;
  }

  long words() {
    return count * WORDS;
  }

  boolean isComplete() {
    return missingPages.get() == 0;
  }

  /** Records an access, and returns the previous {@link LastAccess}. */
  int record(long hash, boolean write, int now) {
    long first = firstWord(hash);
    long[] page = page(first, now);
    int at = offset(first);
    int tag = fingerprint(hash) << FINGERPRINT_SHIFT;
    int time = now & TIME_MASK;
    int way = find(page, at, hash);
    if (way == ABSENT) {
      store(
          page, at, stalest(page, at, now), tag | LastAccess.of(time, 1, write, LastAccess.FRESH));
      return LastAccess.NONE;
    }
    int entry = entry(page, at, way);
    int age = age(entry, now);
    // A long absence halves the count, so that it measures how often a key comes and not how long.
    int halved = (2 * LastAccess.TICKS_PER_TURNOVER - 1 - age) >>> 31;
    int uses = Math.min(LastAccess.MAX_COUNT, 1 + ((LastAccess.count(entry) + halved) >>> halved));
    int note = LastAccess.note(entry) >= LastAccess.DELETED ? LastAccess.FRESH : 0;
    store(page, at, way, tag | LastAccess.of(time, uses, write, note));
    return age << LastAccess.AGE_SHIFT | (entry & DETAILS_MASK);
  }

  /** Loads the start of a key's bucket. */
  long touch(long hash, int now) {
    long first = firstWord(hash);
    return page(first, now)[offset(first)];
  }

  void delete(long hash, int now) {
    long first = firstWord(hash);
    long[] page = page(first, now);
    int at = offset(first);
    int way = find(page, at, hash);
    if (way != ABSENT && LastAccess.note(entry(page, at, way)) < LastAccess.DELETED) {
      // This takes a fresh key to futile, and any other to deleted.
      store(page, at, way, entry(page, at, way) | LastAccess.of(0, 0, false, LastAccess.DELETED));
    }
  }

  long wordWithAges(long index, int now) {
    long word = page(index, now)[offset(index)];
    return Integer.toUnsignedLong(withAge((int) word, now))
        | (long) withAge((int) (word >>> Integer.SIZE), now) << Integer.SIZE;
  }

  /** Takes the words that {@link #wordWithAges} gave for a table of any size. */
  void restore(long savedCount, LongSupplier words, double tickScale, int now) {
    var move = new Rebucketing(savedCount, count);
    for (long bucket = 0; bucket < savedCount; bucket++) {
      long word = 0;
      for (int way = 0; way < WAYS; way++) {
        word = way % 2 == 0 ? words.getAsLong() : word >>> Integer.SIZE;
        long age = Math.round(((int) word >>> LastAccess.AGE_SHIFT & TIME_MASK) * tickScale);
        if ((int) word != 0 && age < TIME_MASK - SKEW) {
          for (long target = move.first(bucket); target <= move.last(bucket); target++) {
            long first = target * WORDS;
            adopt(page(first, now), offset(first), withTime((int) word, now - (int) age), now);
          }
        }
      }
    }
  }

  private long firstWord(long hash) {
    return Hashing.bucket(hash, count) * WORDS;
  }

  private int offset(long index) {
    return LEAD + ((int) index & (1 << pageBits) - 1);
  }

  private long[] page(long index, int now) {
    long[] page = pages[(int) (index >>> pageBits)];
    return page != null ? page : fillPage((int) (index >>> pageBits), now);
  }

  private long[] newPage(int number) {
    return new long[LEAD + (int) Math.min(1 << pageBits, words() - ((long) number << pageBits))];
  }

  private long[] fillPage(int number, int now) {
    long[] page = newPage(number);
    RecencyBuckets old = source;
    if (old != null) {
      var move = new Rebucketing(count, old.count);
      for (int at = LEAD; at < page.length; at += WORDS) {
        long bucket = (((long) number << pageBits) + at - LEAD) / WORDS;
        for (long from = move.first(bucket) * WORDS;
            from <= move.last(bucket) * WORDS;
            from += WORDS) {
          for (int way = 0; way < WAYS; way++) {
            adopt(page, at, entry(old.page(from, now), old.offset(from), way), now);
          }
        }
      }
    }
    var rival = (long[]) PAGES.compareAndExchange(pages, number, (long[]) null, page);
    if (rival == null && missingPages.decrementAndGet() == 0) {
      source = null;
    }
    return rival == null ? page : rival;
  }

  /** Puts an entry in place of the stalest one, if that is older. */
  private static void adopt(long[] page, int at, int entry, int now) {
    if (entry != 0) {
      int way = stalest(page, at, now);
      if (staleness(entry(page, at, way), now) > age(entry, now)) {
        store(page, at, way, entry);
      }
    }
  }

  /** Returns the way of a bucket that has the key's fingerprint, or {@link #ABSENT}. */
  private static int find(long[] page, int at, long hash) {
    long pattern = ((long) fingerprint(hash) << FINGERPRINT_SHIFT) * BOTH_HALVES;
    long matches =
        matches(page[at], pattern)
            | matches(page[at + 1], pattern) << 2
            | matches(page[at + 2], pattern) << 4
            | matches(page[at + 3], pattern) << 6;
    return Integer.numberOfTrailingZeros((int) (matches | matches >>> 31));
  }

  /** Sets the lowest bit of each half of the word that has the fingerprint, without a branch. */
  private static long matches(long word, long pattern) {
    long difference = ((word ^ pattern) >>> FINGERPRINT_SHIFT) & (FINGERPRINT_MASK * BOTH_HALVES);
    return ~(difference + FINGERPRINT_MASK * BOTH_HALVES) >>> (Integer.SIZE - FINGERPRINT_SHIFT)
        & BOTH_HALVES;
  }

  private static int stalest(long[] page, int at, int now) {
    int oldest = 0;
    for (int way = 0; way < WAYS; way += 2) {
      long word = page[at + way / 2];
      oldest =
          Math.max(
              oldest,
              Math.max(
                  staleness((int) word, now) * WAYS + way,
                  staleness((int) (word >>> 32), now) * WAYS + way + 1));
    }
    return oldest & (WAYS - 1);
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

  private static int withAge(int entry, int now) {
    return entry == 0 ? 0 : withTime(entry, age(entry, now));
  }

  private static int withTime(int entry, int time) {
    return (entry & ~(TIME_MASK << LastAccess.AGE_SHIFT))
        | (time & TIME_MASK) << LastAccess.AGE_SHIFT;
  }

  private static int age(int entry, int now) {
    return Math.max(0, ((now + SKEW - (entry >>> LastAccess.AGE_SHIFT)) & TIME_MASK) - SKEW);
  }

  private static int staleness(int entry, int now) {
    // An empty entry has no count, and is the stalest of all.
    return age(entry, now) | (((LastAccess.count(entry) - 1) >>> 31) * TIME_MASK);
  }

  private static int shift(int way) {
    return (way & 1) * Integer.SIZE;
  }

  private static int fingerprint(long hash) {
    return Math.max(1, (int) hash & FINGERPRINT_MASK);
  }
}
