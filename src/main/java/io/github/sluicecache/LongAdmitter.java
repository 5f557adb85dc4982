package io.github.sluicecache;

import io.github.sluicecache.internal.util.Require;

/** An {@link Admitter} for {@code long} keys, with no boxing. */
public final class LongAdmitter extends AdmitterControl {
  LongAdmitter(StateRestorer.Start start, boolean shadowMode) {
    super(start, shadowMode);
  }

  /**
   * Reports a miss on an item of the standard size.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @return whether to write the item to the cache
   */
  public boolean shouldInsert(long key, boolean isWrite) {
    return pipeline.miss(pipeline.hash(key), isWrite, itemBytes);
  }

  /**
   * Reports a miss.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return whether to write the item to the cache
   */
  public boolean shouldInsert(long key, boolean isWrite, long bytes) {
    return pipeline.miss(pipeline.hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Reports a hit on an item of the standard size.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @return true for a read; for a write, true to update the copy and false to invalidate it
   */
  public boolean shouldKeep(long key, boolean isWrite) {
    return pipeline.hit(pipeline.hash(key), isWrite, itemBytes);
  }

  /**
   * Reports a hit.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return true for a read; for a write, true to update the copy and false to invalidate it
   */
  public boolean shouldKeep(long key, boolean isWrite, long bytes) {
    return pipeline.hit(pipeline.hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Reports a miss whose write is decided later, by {@link #settle}. Nothing is charged yet.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size, or an estimate
   * @return the advice to settle with
   */
  public Advice observeMiss(long key, boolean isWrite, long bytes) {
    return pipeline.observe(pipeline.hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Decides the write for a miss that was observed earlier. This is not another access.
   *
   * @param key the item's key
   * @param advice what {@link #observeMiss} said, or the caller's own ruling
   * @param bytes the item's size
   * @return whether to write the item to the cache
   */
  public boolean settle(long key, Advice advice, long bytes) {
    return pipeline.settle(
        pipeline.hash(key), Require.present("advice", advice), Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Lets the policy and the listeners see a miss that {@link #deferMiss} has counted already.
   *
   * @param key the item's key
   * @param isWrite whether the access was a write
   * @param bytes the item's size
   * @return the advice to {@linkplain #settle settle} with
   */
  public Advice observeDeferred(long key, boolean isWrite, long bytes) {
    return pipeline.advise(pipeline.hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Reports that the item was deleted, or that its value changed elsewhere, whether or not it was
   * cached. This is not a request.
   *
   * @param key the item's key
   */
  public void invalidated(long key) {
    pipeline.invalidated(pipeline.hash(key));
  }

  /**
   * Reports that a write which was allowed never reached the device, so the item is not cached. The
   * budget is refunded and the statistics are corrected.
   *
   * @param key the item's key
   * @param bytes the size that the write was charged
   */
  public void writeFailed(long key, long bytes) {
    pipeline.writeFailed(pipeline.hash(key), Require.atLeast("bytes", bytes, 0));
  }
}
