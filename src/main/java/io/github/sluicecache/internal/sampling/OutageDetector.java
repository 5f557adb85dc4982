package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.state.StateSection;
import java.util.stream.DoubleStream;

/**
 * Notices the end of a spell in which the real cache dropped its writes without a word. Times are
 * in sampled requests. Not thread-safe.
 *
 * <p>While it lasts, an outage looks just like a short lifetime or little room. It shows only at
 * its end, when an item survives what the lost ones did not.
 */
final class OutageDetector {
  /** This many new items must be lost, with no hit on any, for an outage to be suspected. */
  private static final int SUSPECTED = 64;

  /** When the newest item that has hit was written. */
  private long provedUntil = Long.MIN_VALUE;

  // The items that were written since then and lost, and the least that any had to outlast.
  private int lost;
  private long leastAge;
  private long leastDepth;

  /**
   * Takes a miss on an item that an LRU cache of the stated size would have kept.
   *
   * @param age the requests since it was written
   * @param depth how far down an LRU list it can have been, in typical items
   */
  void onMiss(long writtenAt, long age, long depth) {
    if (writtenAt > provedUntil) {
      leastAge = lost == 0 ? age : Math.min(leastAge, age);
      leastDepth = lost == 0 ? depth : Math.min(leastDepth, depth);
      lost = Math.min(SUSPECTED, lost + 1);
    }
  }

  /** Takes a hit, and returns whether it shows that an outage has ended. */
  boolean onHit(long writtenAt, long age, long depth) {
    if (writtenAt <= provedUntil) {
      return false;
    }
    boolean ended = isSuspected() && age >= leastAge && depth >= leastDepth;
    provedUntil = writtenAt;
    lost = 0;
    return ended;
  }

  void clear() {
    lost = 0;
  }

  boolean isSuspected() {
    return lost == SUSPECTED;
  }

  DoubleStream snapshot() {
    return DoubleStream.of(lost, (double) leastAge, (double) leastDepth);
  }

  /** An older section ends before these numbers. */
  void restore(StateSection saved) {
    if (saved.remaining() > 0) {
      lost = (int) saved.nextDouble();
      leastAge = (long) saved.nextDouble();
      leastDepth = (long) saved.nextDouble();
    }
  }
}
