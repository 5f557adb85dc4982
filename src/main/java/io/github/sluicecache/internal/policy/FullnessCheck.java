package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.state.StateSection;

/**
 * Corrects a fixed policy's belief that the cache is full, or that it is not, from a few sampled
 * keys. Any thread may call it. A race can only delay a correction, or cause one needless refill.
 */
public final class FullnessCheck {
  /*
   * A fixed policy admits freely until it has admitted its capacity. That count is wrong if the
   * cache began warm, or lost its items without a word. The adaptive policy learns both from its
   * miniature caches, which would cost a fixed policy more than all the rest of its work.
   *
   * The evidence here is of a kind that a sound cache does not give, so on one the policies decide
   * just as their papers say.
   */

  private static final String SECTION = "last key held";

  /** How many of a full cache's keys are sampled. */
  private static final int SAMPLED_ENTRIES = 256;

  /** Hits on this many sampled keys that were never admitted show that the cache began warm. */
  private static final int WARM_HITS = 8;

  /**
   * The misses, in multiples of the capacity, that make a long spell. Fewer would mislead over ARC
   * and LIRS.
   */
  private static final int IDLE_CAPACITIES = 2;

  private static final int MARKS = 2048;
  private static final long NO_KEY = 0;

  private final CacheCapacity capacity;
  private final RunningPolicy policy;
  private final long sampleLimit;

  private final long longIdle;

  /** Marks the sampled keys that were admitted, or already counted as warm. */
  private final boolean[] marks = new boolean[MARKS];

  private int warmHits;

  /** The sampled key that was last read or inserted, and the sampled misses since. */
  private volatile long lastHeld = NO_KEY;

  private int idleMisses;

  public FullnessCheck(CacheCapacity capacity, RunningPolicy policy) {
    long sampled = Math.min(SAMPLED_ENTRIES, capacity.entries());
    this.capacity = capacity;
    this.policy = policy;
    sampleLimit = (long) Math.scalb((double) sampled / (double) capacity.entries(), 53);
    longIdle = IDLE_CAPACITIES * sampled;
  }

  private boolean isSampled(long hash) {
    return Hashing.uniformBits(hash) < sampleLimit;
  }

  public void onHit(long hash, boolean write) {
    if (!isSampled(hash)) {
      return;
    }
    if (!capacity.isFull() && warmHits < WARM_HITS && mark(hash) && ++warmHits == WARM_HITS) {
      capacity.markFull();
    }
    // A write may be refused, and the copy then dropped.
    hold(write ? NO_KEY : hash);
  }

  /**
   * Nothing but inserts can push out the newest item. If it is gone after a long spell with no hit
   * and no insert, the policy is guarding an empty cache.
   */
  public void onMiss(long hash) {
    if (!isSampled(hash)) {
      return;
    }
    if (idleMisses < longIdle) {
      idleMisses++;
    } else if (hash == lastHeld) {
      hold(NO_KEY);
      capacity.markEmpty();
      policy.onCleared();
    }
  }

  public void onInserted(long hash) {
    if (isSampled(hash)) {
      mark(hash);
      hold(hash);
    }
  }

  public void onInvalidated(long hash) {
    if (hash == lastHeld) {
      hold(NO_KEY);
    }
  }

  /** Writing only on a change spares the cores that are reading. */
  private void hold(long hash) {
    if (lastHeld != hash || idleMisses != 0) {
      idleMisses = 0;
      lastHeld = hash;
    }
  }

  /** Marks a key, and returns whether that is new. */
  private boolean mark(long hash) {
    int place = (int) Hashing.mix(hash) & (MARKS - 1);
    boolean isNew = !marks[place];
    if (isNew) {
      marks[place] = true;
    }
    return isNew;
  }

  public StateSection export() {
    return StateSection.of(SECTION, lastHeld);
  }

  public void restore(StateSection saved) {
    // Items from before a restart or a resize have no marks, and are in the count already.
    warmHits = WARM_HITS;
    if (saved.name().equals(SECTION)) {
      lastHeld = saved.next();
    }
  }
}
