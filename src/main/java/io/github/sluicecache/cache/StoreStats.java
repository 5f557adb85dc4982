package io.github.sluicecache.cache;

import java.util.Locale;

/** An immutable snapshot of what has gone wrong between a wrapper and its store. */
public final class StoreStats {
  private final long failedReads;
  private final long failedWrites;
  private final long droppedWrites;
  private final long queuedBytes;

  StoreStats(long failedReads, long failedWrites, long droppedWrites, long queuedBytes) {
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

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "StoreStats{failedReads=%d, failedWrites=%d, droppedWrites=%d, queuedBytes=%d}",
        failedReads,
        failedWrites,
        droppedWrites,
        queuedBytes);
  }
}
