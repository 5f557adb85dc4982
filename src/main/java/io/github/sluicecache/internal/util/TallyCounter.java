package io.github.sluicecache.internal.util;

/** Counts outcomes as they happen. Not thread-safe. */
public final class TallyCounter {
  public long requests;
  public long readHits;
  public long writeHits;
  public long inserts;
  public long invalidations;
  public long bytesRequested;
  public long bytesHit;
  public long bytesWritten;
  public long bytesUpdated;
  public long bytesInvalidated;

  /** Counts a read hit or an update. */
  public void hit(boolean write, long bytes) {
    requests++;
    bytesRequested += bytes;
    bytesHit += bytes;
    if (write) {
      writeHits++;
      bytesUpdated += bytes;
      bytesWritten += bytes;
    } else {
      readHits++;
    }
  }

  /** Counts a miss. */
  public void miss(boolean inserted, long bytes) {
    requests++;
    bytesRequested += bytes;
    if (inserted) {
      inserts++;
      bytesWritten += bytes;
    }
  }

  /** Counts the insert of an item whose miss was counted earlier. */
  public void lateInsert(long bytes) {
    inserts++;
    bytesWritten += bytes;
  }

  /** Counts a write that dropped a cached copy, which is a miss. */
  public void invalidation(long bytes) {
    miss(false, bytes);
    invalidations++;
    bytesInvalidated += bytes;
  }
}
