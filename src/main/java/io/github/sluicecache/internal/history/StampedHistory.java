package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.concurrent.BatchedCounter;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.state.StateSection;

/** A wait-free history whose length can move, at 16 bytes a key. */
public final class StampedHistory implements ElasticHistory {

  /*
   * An entry is one long: a 24-bit fingerprint, a 16-bit stamp of the clock that counts puts, and a
   * 24-bit value. Nothing is unlinked when the list is too long. Instead, entries older than a
   * moving tail are taken to be absent. Removals leave holes between tail and clock, so dropping
   * one oldest key moves the tail by the mean distance between live keys.
   */

  static final String KIND = " with stamps";

  private static final int WAYS = 4;
  private static final int VALUE_BITS = 24;
  private static final int STAMP_BITS = 16;
  private static final int VALUE_MASK = (1 << VALUE_BITS) - 1;
  private static final int STAMP_MASK = (1 << STAMP_BITS) - 1;
  private static final int FINGERPRINT_SHIFT = VALUE_BITS + STAMP_BITS;
  private static final long NOT_FOUND = -1;

  /** The clock advances by this much for a put, so that the tail can move by fractions of one. */
  private static final int STEP = 64;

  private final BigLongArray entries;
  private final long buckets;
  private final long length;
  private final int tickShift;
  private final BatchedCounter clock;
  private final BatchedCounter span;
  private final BatchedCounter size;

  public StampedHistory(long length) {
    this.length = length;
    buckets = 2 * length / WAYS + 1;
    entries = new BigLongArray(buckets * WAYS);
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
        present ? slot : oldestOf(Hashing.bucket(hash, buckets) * WAYS),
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

  /** The tail moves up to the clock, which skips ahead so that no rounded stamp looks new. */
  @Override
  public void clear() {
    clock.add(2L << tickShift);
    span.add(-span.get());
    size.add(-size.get());
  }

  /** The buckets, keys, span and size of a tick, and then each entry with its age for its stamp. */
  @Override
  public StateSection export(String name) {
    return StateSection.ofTable(
        name + KIND,
        new long[] {buckets, size.get(), span.get(), 1L << tickShift},
        buckets * WAYS,
        slot -> {
          long entry = entries.get(slot);
          return entry != 0 && isWithinSpan(entry) ? withTime(entry, age(entry, now())) : 0;
        });
  }

  @Override
  public void restore(String name, StateSection saved) {
    ExactHistory.replay(name, saved, this);
    if (saved.name().equals(name + KIND)) {
      var table = new Saved(saved, buckets, length);
      size.add(table.keys);
      span.add(Math.min(table.span, (long) (STAMP_MASK / 2) << tickShift));
      table.forEach(this::adopt);
    }
  }

  private void adopt(long bucket, long entry, long age) {
    long slot = oldestOf(bucket * WAYS);
    long ticks = age >>> tickShift;
    if (ticks < STAMP_MASK / 2
        && (entries.get(slot) == 0 || age(entries.get(slot), now()) > ticks)) {
      entries.set(slot, withTime(entry, now() - ticks));
    }
  }

  private static long withTime(long entry, long time) {
    return (entry & ~((long) STAMP_MASK << VALUE_BITS)) | (time & STAMP_MASK) << VALUE_BITS;
  }

  /** A saved table, as it fits another of some number of buckets and length. */
  static final class Saved {
    /** Takes an entry whose age is in the units of the span. */
    interface Sink {
      void adopt(long bucket, long entry, long age);
    }

    final long keys;
    final long span;

    private final StateSection words;
    private final Rebucketing move;
    private final long tick;

    Saved(StateSection words, long buckets, long length) {
      this.words = words;
      move = new Rebucketing(words.next(), buckets);
      long savedKeys = Math.max(0, words.next());
      keys = Math.min(savedKeys, length);
      span = (long) ((double) words.next() * ((double) keys / (double) Math.max(1, savedKeys)));
      tick = words.next();
    }

    void forEach(Sink sink) {
      for (long slot = 0; slot < move.from() * WAYS; slot++) {
        long entry = words.next();
        long age = (entry >>> VALUE_BITS & STAMP_MASK) * tick;
        if (entry != 0 && age <= span + tick) {
          for (long bucket = move.first(slot / WAYS); bucket <= move.last(slot / WAYS); bucket++) {
            sink.adopt(bucket, entry, age);
          }
        }
      }
    }

    /** Returns the lowest bits of an entry's hash. */
    static long lowBits(long entry) {
      return entry >>> FINGERPRINT_SHIFT;
    }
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

  private long oldestOf(long first) {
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
