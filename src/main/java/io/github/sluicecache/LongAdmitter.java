package io.github.sluicecache;

import io.github.sluicecache.internal.util.Require;

/**
 * An {@link Admitter} for {@code long} keys, with no boxing. That class shows a read, a write and a
 * delete.
 *
 * <pre>{@code
 * LongAdmitter admitter = Admitter.builder().capacity(1_000_000).buildLong();
 * Set<Long> cache = new HashSet<>(); // stands for your cache, which evicts
 *
 * long page = Keys.hash("volume-7", 42);
 * if (cache.contains(page)) {
 *   admitter.shouldKeep(page, false);
 * } else if (admitter.shouldInsert(page, false)) {
 *   cache.add(page);
 * }
 * }</pre>
 */
public final class LongAdmitter extends AdmitterControl {
  LongAdmitter(StateRestorer.Start start) {
    super(start);
  }

  LongAdmitter(AdmitterControl other) {
    super(other);
  }

  /**
   * Decides whether to cache an item that has just missed, and is of the size {@link #itemBytes}.
   * Call this once for each miss.
   *
   * <p>If it is true, write the item to the cache. The write has been charged to the budget, so
   * call {@link #writeFailed} if it does not happen.
   *
   * <p>If it is false, do not write it. Serve a read without caching it. Send a write to the
   * backing store before you acknowledge it, even if the cache is a write-back one.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @return whether to write the item to the cache
   */
  public boolean shouldInsert(long key, boolean isWrite) {
    return pipeline.miss(pipeline.hash(key), isWrite, itemBytes);
  }

  /**
   * Decides whether to cache an item that has just missed. Call this once for each miss.
   *
   * <p>If it is true, write the item to the cache. The write has been charged to the budget, so
   * call {@link #writeFailed} if it does not happen.
   *
   * <p>If it is false, do not write it. Serve a read without caching it. Send a write to the
   * backing store before you acknowledge it, even if the cache is a write-back one.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return whether to write the item to the cache
   * @throws IllegalArgumentException if the size is negative
   */
  public boolean shouldInsert(long key, boolean isWrite, long bytes) {
    return pipeline.miss(pipeline.hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Decides whether to keep an item that has just hit, and is of the size {@link #itemBytes}. Call
   * this once for each hit, even a read's, since the admitter learns from it.
   *
   * <p>For a read it is always true, and asks nothing of you.
   *
   * <p>For a write, true means that you update the cached copy. The write has been charged to the
   * budget, so call {@link #writeFailed} if it does not happen. False means that you send the write
   * to the backing store and <b>remove the cached copy</b>, which would otherwise be stale. In a
   * write-back cache, first merge in any dirty part of the copy that the write does not cover.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @return whether the item stays in the cache
   */
  public boolean shouldKeep(long key, boolean isWrite) {
    return pipeline.hit(pipeline.hash(key), isWrite, itemBytes);
  }

  /**
   * Decides whether to keep an item that has just hit. Call this once for each hit, even a read's,
   * since the admitter learns from it.
   *
   * <p>For a read it is always true, and asks nothing of you.
   *
   * <p>For a write, true means that you update the cached copy. The write has been charged to the
   * budget, so call {@link #writeFailed} if it does not happen. False means that you send the write
   * to the backing store and <b>remove the cached copy</b>, which would otherwise be stale. In a
   * write-back cache, first merge in any dirty part of the copy that the write does not cover.
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return whether the item stays in the cache
   * @throws IllegalArgumentException if the size is negative
   */
  public boolean shouldKeep(long key, boolean isWrite, long bytes) {
    return pipeline.hit(pipeline.hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Counts a miss now, for a cache that writes the item some time later. Use it in place of {@link
   * #shouldInsert}, and call {@link #settle} when the write is due. Nothing is charged yet, and an
   * item that is never due needs no further call.
   *
   * <pre>{@code
   * LongAdmitter admitter = Admitter.builder().capacity(10_000).buildLong();
   * Advice advice = admitter.observeMiss(42, false, 4096);
   *
   * // Later, as when RAM evicts the item:
   * boolean write = admitter.settle(42, advice, 4096);
   * }</pre>
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size, or an estimate
   * @return what to pass to {@link #settle}, which alone permits the write
   * @throws IllegalArgumentException if the size is negative
   */
  public Advice observeMiss(long key, boolean isWrite, long bytes) {
    return pipeline.observe(pipeline.hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Decides whether to write an item whose miss was counted earlier. This is not another access.
   * True and false oblige you as they do in {@link #shouldInsert}.
   *
   * <p>The admitter does not know whether the value that you hold is still current. If a later
   * request has changed or deleted the item, do not cache that value, and do not call this.
   *
   * @param key the item's key
   * @param advice what {@link #observeMiss} or {@link #observeDeferred} returned. Other advice
   *     overrules the policy, but {@link #force} and {@link #forbid} give truer estimates
   * @param bytes the item's size
   * @return whether to write the item to the cache
   * @throws IllegalArgumentException if the size is negative
   */
  public boolean settle(long key, Advice advice, long bytes) {
    return pipeline.settle(
        pipeline.hash(key), Require.present("advice", advice), Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Takes the place of {@link #settle} for an item that you cache whatever the policy says, such as
   * an index block. The write budget still applies, and shadow mode's estimates include the write.
   *
   * @param key the item's key
   * @param bytes the item's size
   * @return whether to write the item to the cache
   * @throws IllegalArgumentException if the size is negative
   */
  public boolean force(long key, long bytes) {
    return pipeline.force(pipeline.hash(key), Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Takes the place of {@link #settle} for an item that you would not cache even without Sluice. It
   * counts as a refusal, except in shadow mode. The {@link #baselineStats baseline} leaves the item
   * out too, so a floor does not try to make up for its hits.
   *
   * @param key the item's key
   * @param bytes the item's size
   * @throws IllegalArgumentException if the size is negative
   */
  public void forbid(long key, long bytes) {
    pipeline.forbid(pipeline.hash(key), Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Gives the key and size of a miss that {@link #deferMiss} has counted already.
   *
   * <pre>{@code
   * LongAdmitter admitter = Admitter.builder().capacity(10_000).buildLong();
   * admitter.deferMiss(); // the size is not known yet
   * byte[] value = new byte[1500]; // your slow read
   *
   * Advice advice = admitter.observeDeferred(42, false, value.length);
   * boolean write = admitter.settle(42, advice, value.length);
   * }</pre>
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return what to pass to {@link #settle}, which alone permits the write
   * @throws IllegalArgumentException if the size is negative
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
   * Reports that a write which was allowed never reached the device. The budget is refunded and the
   * statistics are corrected.
   *
   * <p>The admitter now takes the item to be uncached. If the write held a client's new data, treat
   * it as a refused one: make sure that the backing store has the data, and then <b>remove any old
   * copy</b> from the cache.
   *
   * @param key the item's key
   * @param bytes the size that the write was charged
   * @throws IllegalArgumentException if the size is negative
   */
  public void writeFailed(long key, long bytes) {
    pipeline.writeFailed(pipeline.hash(key), Require.atLeast("bytes", bytes, 0));
  }
}
