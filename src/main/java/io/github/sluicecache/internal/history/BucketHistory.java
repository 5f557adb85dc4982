package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.state.StateSection;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** A wait-free history of fixed length with one-bit values, at 3.3 bytes a key. */
public final class BucketHistory implements History {

  /*
   * A bucket is one long: a tiny LRU list of four lanes, newest in the lowest bits. A lane holds a
   * 12-bit fingerprint, a value bit and 3 bits of life, and an empty lane is zero. All lanes are
   * compared at once, and one branch follows. Masks in its place would leave the rest of the call
   * waiting on the load, and the processor could not start on the next call's.
   *
   * Buckets alone would keep some keys three times as long as a true list does, which changes a
   * policy's decision on a loop that is a little longer than the history. So there are more lanes
   * than keys, and a hand sweeps the table taking one life from every lane. It moves as the list
   * would overflow: forward for a key added, and not again until removals have been made good.
   *
   * Buckets are read and stored plainly: compare-and-set would cost more than the rest of the call,
   * and the sweep would not vectorise. A race can lose an update, and that only changes a hint.
   */

  private static final String KIND = " in buckets";
  private static final int LANE_BITS = 16;
  private static final int VALUE_SHIFT = 3;
  private static final int FINGERPRINT_SHIFT = 4;
  private static final int FINGERPRINTS = (1 << (LANE_BITS - FINGERPRINT_SHIFT)) - 1;
  private static final long LIVES = 7;
  private static final long LOW_BITS = 0x0001_0001_0001_0001L;
  private static final long HIGH_BITS = LOW_BITS << (LANE_BITS - 1);
  private static final long FINGERPRINT_BITS = 0xfff0_fff0_fff0_fff0L;

  private static final double BUCKETS_PER_KEY = 0.41;
  private static final int KEYS_PER_SWEEP = 96;

  /** A key meets the hand for the first time after half a lap, on average. */
  private static final int BUCKETS_PER_SWEEP =
      (int) Math.round(KEYS_PER_SWEEP * BUCKETS_PER_KEY * (LIVES - 0.5));

  private static final class Growth extends Striped.Padded {
    long keys;
  }

  private final long[] buckets;
  private final Striped<Growth> growth = new Striped<>(Striped.CONCURRENT, Growth::new);
  private final AtomicLong hand = new AtomicLong();
  private final long mostCredit;

  public BucketHistory(long length) {
    long count = (long) Math.ceil(length * BUCKETS_PER_KEY);
    BigLongArray.requireHeap(count);
    buckets = new long[Math.toIntExact(count)];
    mostCredit = length / 2;
  }

  @Override
  public int get(long hash) {
    long bucket = buckets[index(hash)];
    long matches = matches(bucket, hash);
    if (matches == 0) {
      return ABSENT;
    }
    return Long.bitCount(bucket & (Long.lowestOneBit(matches) >>> (LANE_BITS - 1 - VALUE_SHIFT)));
  }

  @Override
  public boolean put(long hash, int value) {
    int index = index(hash);
    long bucket = buckets[index];
    long matches = matches(bucket, hash);
    if (matches == 0) {
      add(index, bucket, entry(hash, value));
      return false;
    }
    buckets[index] = without(bucket, matches) << LANE_BITS | entry(hash, value);
    return true;
  }

  @Override
  public boolean remove(long hash) {
    int index = index(hash);
    long bucket = buckets[index];
    long matches = matches(bucket, hash);
    if (matches == 0) {
      return false;
    }
    buckets[index] = without(bucket, matches);
    Growth mine = growth.current();
    // The bound keeps a thread that only ever removes from banking credit without end.
    mine.keys = Math.max(-mostCredit, mine.keys - 1);
    return true;
  }

  @Override
  public boolean toggle(long hash) {
    if (remove(hash)) {
      return true;
    }
    add(index(hash), buckets[index(hash)], entry(hash, 0));
    return false;
  }

  @Override
  public int falseHits(int lookups) {
    return lookups / (FINGERPRINTS / 4);
  }

  @Override
  public void clear() {
    Arrays.fill(buckets, 0);
  }

  /** The number of buckets and the hand's place, and then the buckets as they are. */
  @Override
  public StateSection export(String name) {
    return StateSection.ofTable(
        name + KIND,
        new long[] {buckets.length, hand.get()},
        buckets.length,
        index -> buckets[(int) index]);
  }

  @Override
  public void restore(String name, StateSection saved) {
    ExactHistory.replay(name, saved, this);
    if (saved.name().equals(name + KIND)) {
      var move = new Rebucketing(saved.next(), buckets.length);
      hand.set(move.first(Math.floorMod(saved.next(), move.from())));
      for (long index = 0; index < move.from(); index++) {
        long bucket = saved.next();
        for (long target = move.first(index); target <= move.last(index); target++) {
          for (int shift = Long.SIZE - LANE_BITS; shift >= 0; shift -= LANE_BITS) {
            adopt((int) target, bucket >>> shift & 0xffff);
          }
        }
      }
    } else if (saved.name().equals(name + StampedHistory.KIND)) {
      // A small cache's history is of that kind, and it may have grown.
      var table = new StampedHistory.Saved(saved, buckets.length, 2 * mostCredit);
      table.forEach(
          (index, entry, age) ->
              adopt((int) index, entry(StampedHistory.Saved.lowBits(entry), entry & 1)));
    }
  }

  /** Adds a lane, unless the oldest that is there has more life left. */
  private void adopt(int index, long lane) {
    if (lane != 0 && (buckets[index] >>> (Long.SIZE - LANE_BITS) & LIVES) <= (lane & LIVES)) {
      buckets[index] = buckets[index] << LANE_BITS | lane;
    }
  }

  private void add(int index, long bucket, long entry) {
    buckets[index] = bucket << LANE_BITS | entry;
    Growth mine = growth.current();
    if (++mine.keys >= KEYS_PER_SWEEP) {
      mine.keys = 0;
      sweep();
    }
  }

  private void sweep() {
    int from = Math.floorMod(hand.getAndAdd(BUCKETS_PER_SWEEP), buckets.length);
    int beforeEnd = Math.min(BUCKETS_PER_SWEEP, buckets.length - from);
    age(buckets, from, from + beforeEnd);
    age(buckets, 0, Math.min(from, BUCKETS_PER_SWEEP - beforeEnd));
  }

  private int index(long hash) {
    return (int) Hashing.bucket(hash, buckets.length);
  }

  private static long fingerprint(long hash) {
    return Math.max(1 << FINGERPRINT_SHIFT, (int) hash & (FINGERPRINTS << FINGERPRINT_SHIFT));
  }

  private static long entry(long hash, long value) {
    return fingerprint(hash) | value << VALUE_SHIFT | LIVES;
  }

  /**
   * Returns zero, or bits whose lowest is the top of the newest lane with the key's fingerprint.
   */
  private static long matches(long bucket, long hash) {
    long difference = (bucket & FINGERPRINT_BITS) ^ (fingerprint(hash) * LOW_BITS);
    return (difference - LOW_BITS) & ~difference & HIGH_BITS;
  }

  private static long without(long bucket, long matches) {
    long newer = (Long.lowestOneBit(matches) - 1) >>> (LANE_BITS - 1);
    return (bucket & newer) | ((bucket >>> LANE_BITS) & ~newer);
  }

  /** Takes a life from each lane that has two or more, and empties the others. */
  private static void age(long[] buckets, int from, int to) {
    for (int i = from; i < to; i++) {
      long bucket = buckets[i];
      long survivors = (bucket >>> 1 | bucket >>> 2) & LOW_BITS;
      buckets[i] = (bucket & ((survivors << LANE_BITS) - survivors)) - survivors;
    }
  }
}
