package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import io.github.sluicecache.internal.sampling.SampledEvent;

/**
 * Makes some candidates' miniatures agree with the real cache, from which they differ because other
 * candidates have led. Not thread-safe.
 */
final class MiniatureAligner {
  /*
   * The leader agrees on every miss. If it kept its own record it could go on leading on items that
   * the real cache lacks, or must be flooded to get. It is not given a hit on a new key, or one
   * that admits nothing would lead on the items that the last leader just paid for.
   *
   * The others agree now and then on a key that is long unseen, since which of those a cache holds
   * is mostly luck. Without that, each in turn would overtake a leader that is paying for the real
   * cache's past. Holding small items rather than large ones is not luck, so they agree less often
   * where that would undo it.
   */

  // The chances that every miniature is aligned with a real hit, or miss, on a long unseen key.
  // They are unequal because a candidate that admits little cannot replace what is dropped.
  private static final double ALIGNED_ON_HIT = 0.6;
  private static final double ALIGNED_ON_MISS = 0.25;

  /** A key is no longer new after this many accesses. */
  private static final int ESTABLISHED = 3;

  private final MiniatureCaches caches;
  private final CacheCapacity capacity;

  MiniatureAligner(MiniatureCaches caches, CacheCapacity capacity) {
    this.caches = caches;
    this.capacity = capacity;
  }

  /** Returns whether a key was seen lately, and only once or twice. */
  static boolean isNew(int accessClass) {
    return !isLongUnseen(accessClass) && AccessClass.leastCount(accessClass) < ESTABLISHED;
  }

  private static boolean isLongUnseen(int accessClass) {
    return AccessClass.greatestAge(accessClass) > LastAccess.TICKS_PER_TURNOVER;
  }

  /**
   * Aligns the miniatures on the latest request's key, and returns the candidates that then hit.
   *
   * @param hits the candidates whose miniatures held the key
   * @param played the sampled requests so far, from which the chances are drawn
   */
  int align(SampledEvent request, int hits, boolean realHit, int leader, long played) {
    if (caches.real.expiresByTime()) {
      // Expiry soon ends any difference, and its estimated limit would only favour the leader.
      return hits;
    } else if (realHit && isNew(request.accessClass)) {
      return hits;
    }
    double size = capacity.relativeWeight(request.bytes);
    double chance =
        realHit ? ALIGNED_ON_HIT / Math.max(1, size) : ALIGNED_ON_MISS * Math.min(1, size);
    boolean all =
        isLongUnseen(request.accessClass) && Hashing.uniform(Hashing.mix(played)) < chance;
    int aligned = all ? caches.candidates : 1 << leader;
    if (realHit) {
      caches.store(aligned & ~hits, 0);
      return hits | aligned;
    }
    caches.drop(aligned);
    return hits & ~aligned;
  }
}
