package io.github.sluicecache.internal.sampling;

/**
 * Notices that the real cache was emptied without a word, so that the misses which follow are not
 * taken for expiry. Times are in sampled requests. Not thread-safe.
 *
 * <p>After a flush, every older item misses, even at ages to which the cache has been seen to keep
 * items. A run of such misses makes a flush the explanation. One hit on an older item refutes it.
 */
final class FlushDetector {
  private static final int CONVINCING_RUN = 16;

  /** This many misses on older items, and no hit, leave no doubt. */
  private static final int CERTAIN = 64;

  private int explained;
  private long flushedAt = Long.MIN_VALUE;
  private long runStart;
  private int runLength;

  /** The greatest age at which an item has hit since the last flush. */
  private long longestKept;

  void onHit(long writtenAt, long now) {
    if (writtenAt < runStart) {
      runLength = 0;
    }
    if (writtenAt < flushedAt) {
      flushedAt = Long.MIN_VALUE;
    }
    longestKept = Math.max(longestKept, now - writtenAt);
  }

  /**
   * Takes a miss on an item that should have been there, and returns whether a flush took it.
   *
   * @param hadRoom whether so little was inserted after it that even a smaller cache would keep it
   */
  boolean explainsMiss(long writtenAt, long now, boolean hadRoom) {
    if (hadRoom && writtenAt >= flushedAt && now - writtenAt < longestKept) {
      runStart = runLength == 0 ? now : runStart;
      if (writtenAt < runStart && ++runLength == CONVINCING_RUN) {
        flushedAt = runStart;
        runLength = 0;
        longestKept = 0;
        explained = 0;
      }
    }
    explained += writtenAt < flushedAt ? 1 : 0;
    return writtenAt < flushedAt;
  }

  /** Returns whether the latest miss has just made the flush certain. */
  boolean becameCertain() {
    return explained == CERTAIN;
  }

  long flushedAt() {
    return flushedAt;
  }
}
