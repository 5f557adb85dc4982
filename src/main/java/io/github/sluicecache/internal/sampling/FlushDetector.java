package io.github.sluicecache.internal.sampling;

/**
 * Notices that the real cache was emptied without a word, so that the misses which follow are not
 * taken for expiry or for less room. Times are in sampled requests. Not thread-safe.
 */
final class FlushDetector {
  /*
   * After a flush every older item misses. So this follows a run of misses on items that were in
   * the cache before the run began, and a hit on any item that was there with them ends the run.
   *
   * A small cache, or one whose items expire, can give such a run too. What tells them apart is
   * that a flushed cache has been seen to keep items for as long as it now fails to. Each flush
   * uses up that proof, so a cache that never keeps them cannot pass for one that is flushed again
   * and again.
   */

  /** From this length on, a run's misses are put down to a flush. */
  private static final int SUSPECTED = 8;

  /** A run this long leaves no doubt. A cache with few items can only give a shorter one. */
  private static final int CERTAIN = 64;

  private final int certain;
  private int runLength;
  private long runStart;

  /** The latest time at which one of the run's items was still in the cache. */
  private long lastHeld;

  // The most requests, and the most inserts, that an item has outlasted unused since the last
  // flush.
  private long longestWait;
  private long mostInserts;

  /**
   * @param entries how many typical items a miniature cache holds
   */
  FlushDetector(int entries) {
    certain = Math.max(SUSPECTED + 1, Math.min(CERTAIN, entries / 4));
  }

  /** Takes it as proved that the cache keeps items, as it did before a restart. */
  void assumeProof() {
    longestWait = Integer.MAX_VALUE;
    mostInserts = Integer.MAX_VALUE;
  }

  /**
   * Takes a hit.
   *
   * @param wait the requests since the item was last used
   * @param inserts the typical items that were inserted meanwhile
   */
  void onHit(long writtenAt, long wait, long inserts) {
    runLength = writtenAt <= lastHeld ? 0 : runLength;
    longestWait = Math.max(longestWait, wait);
    mostInserts = Math.max(mostInserts, inserts);
  }

  /**
   * Takes a miss on an item that should have been there, and returns whether it joins the run.
   *
   * @param safe whether eviction cannot explain the miss, so that it may begin a run
   */
  boolean onMiss(long usedAt, long now, long inserts, boolean safe) {
    boolean beforeRun = runLength > 0 && usedAt < runStart;
    // The run's own misses add a few inserts.
    boolean keptBefore = now - usedAt <= longestWait && inserts <= mostInserts + SUSPECTED;
    if (beforeRun ? !keptBefore && !isSuspected() : !keptBefore || !safe) {
      return false;
    } else if (!beforeRun) {
      runLength = 0;
      runStart = now;
      lastHeld = usedAt;
    }
    lastHeld = Math.max(lastHeld, usedAt);
    if (++runLength == SUSPECTED) {
      longestWait = 0;
      mostInserts = 0;
    }
    return true;
  }

  /** Returns whether a run has begun, and is as yet too short to mean anything. */
  boolean isRunOpen() {
    return runLength > 0 && runLength < SUSPECTED;
  }

  boolean becameSuspected() {
    return runLength == SUSPECTED;
  }

  boolean isSuspected() {
    return runLength >= SUSPECTED;
  }

  /** Returns whether the run's latest miss has made the flush certain. */
  boolean becameCertain() {
    return runLength == certain;
  }

  /** Returns a time before which every item that was written is lost. */
  long flushedAt() {
    return lastHeld + 1;
  }
}
