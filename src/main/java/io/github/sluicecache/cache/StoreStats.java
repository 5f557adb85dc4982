package io.github.sluicecache.cache;

import java.util.Locale;

/** An immutable snapshot of what has gone wrong between a wrapper and its store. */
public final class StoreStats {
  private final long failedReads;
  private final long failedWrites;
  private final long droppedWrites;
  private final long queuedBytes;
  private final long pendingRemovals;
  private final boolean clearPending;

  StoreStats(
      long failedReads,
      long failedWrites,
      long droppedWrites,
      long queuedBytes,
      long pendingRemovals,
      boolean clearPending) {
    this.pendingRemovals = pendingRemovals;
    this.clearPending = clearPending;
    this.failedReads = failedReads;
    this.failedWrites = failedWrites;
    this.droppedWrites = droppedWrites;
    this.queuedBytes = queuedBytes;
  }

  /** {@return the calls to {@code get} and {@code contains} that threw} */
  public long failedReads() {
    return failedReads;
  }

  /** {@return the calls to {@code put}, {@code remove} and {@code clear} that threw} */
  public long failedWrites() {
    return failedWrites;
  }

  /** {@return the admitted writes for which the queue or its executor had no room} */
  public long droppedWrites() {
    return droppedWrites;
  }

  /** {@return the room in the queue that is in use} */
  public long queuedBytes() {
    return queuedBytes;
  }

  /**
   * {@return the stale copies that the store has yet to remove} A pending clear counts as one. They
   * are not served now, but would be after a restart. So a persistent store can be trusted at the
   * next start only if this was zero when traffic stopped.
   */
  public long pendingRemovals() {
    return pendingRemovals;
  }

  /**
   * {@return whether the whole store has yet to be cleared} Meanwhile only newly written values are
   * served.
   */
  public boolean isClearPending() {
    return clearPending;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "StoreStats{failedReads=%d, failedWrites=%d, droppedWrites=%d, queuedBytes=%d,"
            + " pendingRemovals=%d}",
        failedReads,
        failedWrites,
        droppedWrites,
        queuedBytes,
        pendingRemovals);
  }
}
