package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.sampling.MiniatureCaches;

/**
 * Says which misses to admit because a cache's room is empty or held by long unused items. Any
 * thread may call {@link #admits}, and one at a time the rest.
 */
final class IdleRoom {
  /*
   * A cache that holds part of a loop hits only while nothing more is inserted, so a candidate that
   * admits nothing leads. Dead items then stay for ever. A candidate that would replace them cannot
   * take the lead, because it does not stop when they are gone. This rule does stop.
   */

  /**
   * Room is idle once its item has gone unused for this many ticks. At 8 turnovers the mean utility
   * at a penalty of 0.5 is 0.1 points lower, and a longer wait slows recovery.
   */
  private static final double IDLE_AFTER = 20 * LastAccess.TICKS_PER_TURNOVER;

  /** The largest item to admit, in typical items. */
  private static final int LARGEST = 4;

  /** A key keeps returning if it was seen this often, and within this many ticks. */
  private static final int LEAST_COUNT = 3;

  private static final int GREATEST_AGE = 4 * LastAccess.TICKS_PER_TURNOVER;

  private final MiniatureCaches caches;
  private final CacheCapacity capacity;

  IdleRoom(MiniatureCaches caches, CacheCapacity capacity) {
    this.caches = caches;
    this.capacity = capacity;
  }

  boolean admits(int accessClass, long bytes) {
    int age = AccessClass.greatestAge(accessClass);
    // Each long absence halves a key's count, so such a key never reaches the usual one.
    int leastCount = age == GREATEST_AGE ? LEAST_COUNT - 1 : LEAST_COUNT;
    return age <= GREATEST_AGE
        && AccessClass.leastCount(accessClass) >= leastCount
        && bytes <= LARGEST * capacity.itemBytes();
  }

  /**
   * Returns the miniature caches that have idle room worth writing to.
   *
   * @param cost what inserting a typical item costs, in hits
   */
  int find(double cost) {
    if (cost > CacheCapacity.FREE_FILL_PENALTY) {
      return 0;
    }
    // The real cache's room is in use, though its miniatures have not seen by what.
    int known = capacity.wasFoundFull() ? caches.filled() : -1;
    int idle = 0;
    for (int rest = (caches.candidates | caches.enforced) & known; rest != 0; rest &= rest - 1) {
      int cache = Integer.numberOfTrailingZeros(rest);
      idle |= caches.evictedAfter(cache) > IDLE_AFTER ? 1 << cache : 0;
    }
    return idle;
  }
}
