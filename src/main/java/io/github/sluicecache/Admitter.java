package io.github.sluicecache;

import io.github.sluicecache.internal.util.Require;
import java.util.function.ToLongFunction;

/**
 * Decides which items deserve a write to the caller's cache. Report every access once: a miss to
 * {@link #shouldInsert} and a hit to {@link #shouldKeep}.
 *
 * <p>Any thread may call any method. No call blocks, and no key is retained.
 *
 * @param <K> the type of the keys
 */
public final class Admitter<K> extends AdmitterControl {
  private final ToLongFunction<? super K> hasher;

  Admitter(StateRestorer.Start start, boolean shadowMode, ToLongFunction<? super K> hasher) {
    super(start, shadowMode);
    this.hasher = hasher;
  }

  /** {@return a builder, whose only required setting is the capacity} */
  public static AdmitterBuilder builder() {
    return new AdmitterBuilder();
  }

  /**
   * Reports a miss on an item of the standard size.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @return whether to write the item to the cache
   */
  public boolean shouldInsert(K key, boolean isWrite) {
    return shouldInsert(key, isWrite, itemBytes);
  }

  /**
   * Reports a miss.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return whether to write the item to the cache
   */
  public boolean shouldInsert(K key, boolean isWrite, long bytes) {
    return pipeline.miss(hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Reports a hit on an item of the standard size.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @return true for a read; for a write, true to update the copy and false to invalidate it
   */
  public boolean shouldKeep(K key, boolean isWrite) {
    return shouldKeep(key, isWrite, itemBytes);
  }

  /**
   * Reports a hit.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return true for a read; for a write, true to update the copy and false to invalidate it
   */
  public boolean shouldKeep(K key, boolean isWrite, long bytes) {
    return pipeline.hit(hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Reports a miss whose write is decided later, by {@link #settle}. Nothing is charged yet.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size, or an estimate
   * @return the advice to settle with
   */
  public Advice observeMiss(K key, boolean isWrite, long bytes) {
    return pipeline.observe(hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Decides the write for a miss that was observed earlier. This is not another access.
   *
   * @param key the item's key
   * @param advice what {@link #observeMiss} said, or the caller's own ruling
   * @param bytes the item's size
   * @return whether to write the item to the cache
   */
  public boolean settle(K key, Advice advice, long bytes) {
    return pipeline.settle(
        hash(key), Require.present("advice", advice), Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Lets the policy and the listeners see a miss that {@link #deferMiss} has counted already.
   *
   * @param key the item's key
   * @param isWrite whether the access was a write
   * @param bytes the item's size
   * @return the advice to {@linkplain #settle settle} with
   */
  public Advice observeDeferred(K key, boolean isWrite, long bytes) {
    return pipeline.advise(hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Reports that the item was deleted, or that its value changed elsewhere, whether or not it was
   * cached. This is not a request.
   *
   * @param key the item's key
   */
  public void invalidated(K key) {
    pipeline.invalidated(hash(key));
  }

  /**
   * Reports that a write which was allowed never reached the device, so the item is not cached. The
   * budget is refunded and the statistics are corrected.
   *
   * @param key the item's key
   * @param bytes the size that the write was charged
   */
  public void writeFailed(K key, long bytes) {
    pipeline.writeFailed(hash(key), Require.atLeast("bytes", bytes, 0));
  }

  private long hash(K key) {
    return pipeline.hash(hasher.applyAsLong(Require.present("key", key)));
  }
}
