package io.github.sluicecache.internal.sampling;

/**
 * Notices a flush of a cache that had kept the same items for a long time, as on a loop. Times are
 * in sampled requests. Not thread-safe.
 *
 * <p>{@link FlushDetector} cannot see this one. Each miss is at a greater age than any hit before
 * it, and on an item so near eviction that the estimator does not expect a hit. Nothing is being
 * inserted either, so the miniature caches would keep the lost items, and score hits on them, for
 * good.
 */
final class SteadySetFlushDetector {
  /** Long, because a miss near eviction is weak evidence. */
  private static final int CONVINCING_RUN = 128;

  private final boolean[] hitLastTime;
  private long runStart;
  private int runLength;

  SteadySetFlushDetector(int nodes) {
    hitLastTime = new boolean[nodes];
  }

  void onHit(int node, long writtenAt) {
    hitLastTime[node] = true;
    if (writtenAt < runStart) {
      runLength = 0;
    }
  }

  /**
   * Takes a miss, and returns whether it completes a run that only a flush explains.
   *
   * @param expectedHit whether the cache should still have held the item
   */
  boolean onMiss(int node, boolean expectedHit, long now) {
    boolean lost = expectedHit && hitLastTime[node];
    hitLastTime[node] = false;
    if (!lost) {
      return false;
    }
    runStart = runLength == 0 ? now : runStart;
    runLength = (runLength + 1) % CONVINCING_RUN;
    return runLength == 0;
  }

  /** Returns when the latest run began. */
  long flushedAt() {
    return runStart;
  }
}
