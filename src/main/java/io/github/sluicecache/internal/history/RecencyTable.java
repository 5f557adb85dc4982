package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.state.StateSection;

/**
 * A wait-free record of the {@link LastAccess} to five times as many keys as the cache holds, at 4
 * bytes a key. Its owner keeps the clock. A hot key's entry changes once a tick, so threads that
 * share it mostly just read.
 */
public final class RecencyTable {
  private static final String SECTION = "sightings";

  private static final int KEYS_PER_ENTRY = 5;

  /** Trained models expect the features that a table of at least this many keys gives. */
  private static final int FEWEST_KEYS = 8192;

  /**
   * A small cache can afford to remember more times its capacity: up to 32, in up to this many
   * keys.
   */
  private static final int CHEAP_KEYS = 65_536;

  private static final int CHEAP_KEYS_PER_ENTRY = 32;

  /**
   * A table that grows by itself multiplies by at most this, and stays under this part of the heap.
   */
  private static final int GROWTH = 4;

  private final long cacheEntries;
  private final boolean grows;
  private volatile RecencyBuckets buckets;
  private volatile int now;

  /** Takes what {@link #observeReads} fetched, so that the compiler keeps the loads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  private RecencyTable(long cacheEntries, long keys, boolean grows) {
    this.cacheEntries = cacheEntries;
    this.grows = grows;
    buckets = new RecencyBuckets(RecencyBuckets.needed(keys));
  }

  /** Returns a table that gives the features of a trained model. */
  public static RecencyTable forModel(long cacheEntries) {
    return new RecencyTable(
        cacheEntries, Math.max(FEWEST_KEYS, KEYS_PER_ENTRY * cacheEntries), /* grows= */ false);
  }

  /**
   * Creates an empty table.
   *
   * @param grows whether the number of entries is only a guess, so that the table starts small and
   *     follows {@link #suit}
   */
  public static RecencyTable forCache(long cacheEntries, boolean grows) {
    return new RecencyTable(cacheEntries, grows ? FEWEST_KEYS : keysFor(cacheEntries), grows);
  }

  private static long keysFor(long entries) {
    long cheap = Math.min(CHEAP_KEYS, CHEAP_KEYS_PER_ENTRY * entries);
    return Math.max(Math.max(FEWEST_KEYS, cheap), KEYS_PER_ENTRY * entries);
  }

  /**
   * Moves towards the size that suits a cache, but takes memory only as keys come to fill it. One
   * thread at a time may call this.
   */
  public void suit(double cacheEntries, double keysSeen) {
    RecencyBuckets current = buckets;
    long wanted = affordable(RecencyBuckets.needed(keysFor((long) cacheEntries)));
    boolean tooSmall =
        wanted > current.count + current.count / 4
            && RecencyBuckets.needed((long) keysSeen) > current.count / 2;
    if ((tooSmall || wanted < current.count / 2) && current.isComplete()) {
      buckets = new RecencyBuckets(Math.min(wanted, GROWTH * current.count), current);
    }
  }

  private static long affordable(long buckets) {
    return Math.min(buckets, RecencyBuckets.MOST_IN_HEAP / GROWTH);
  }

  /** Sets the time in ticks. */
  public void setClock(int now) {
    this.now = now;
  }

  /** Records an access, and returns the previous {@link LastAccess}. */
  public int observe(long hash, boolean write) {
    return buckets.record(hash, write, now);
  }

  /** Records some reads, whose buckets are fetched from memory together. */
  public void observeReads(long[] hashes, int count) {
    RecencyBuckets current = buckets;
    int time = now;
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += current.touch(hashes[i], time);
    }
    if (sum == 1) {
      fetched = sum;
    }
    for (int i = 0; i < count; i++) {
      current.record(hashes[i], /* write= */ false, time);
    }
  }

  /** Notes that the key was deleted, if it is known. */
  public void delete(long hash) {
    buckets.delete(hash, now);
  }

  /** Hands over every entry with its age in place of its time, so that no clock need be kept. */
  public StateSection export() {
    RecencyBuckets current = buckets;
    return StateSection.ofTable(
        SECTION,
        new long[] {cacheEntries, current.count},
        current.words(),
        index -> current.wordWithAges(index, now));
  }

  /** Takes the entries of a table of any size, if that is what the section holds. */
  public void restore(StateSection saved) {
    if (saved.name().equals(SECTION)) {
      double tickScale = (double) saved.next() / (double) cacheEntries;
      long savedBuckets = saved.next();
      if (grows) {
        buckets = new RecencyBuckets(affordable(Math.max(1, savedBuckets)), null);
      }
      buckets.restore(savedBuckets, saved::next, tickScale, now);
    }
  }
}
