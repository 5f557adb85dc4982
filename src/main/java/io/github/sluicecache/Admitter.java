package io.github.sluicecache;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.util.Require;
import java.util.function.ToLongFunction;

/**
 * Decides which items deserve a write to your cache. It sees only keys and sizes, and never stores
 * or evicts anything itself. Report every access once: a miss to {@link #shouldInsert} and a hit to
 * {@link #shouldKeep}.
 *
 * <pre>{@code
 * Map<String, byte[]> cache = new HashMap<>(); // stands for your cache, which evicts
 * Map<String, byte[]> backingStore = new HashMap<>(Map.of("a", new byte[4096]));
 * Admitter<String> admitter = Admitter.builder()
 *     .capacity(10_000).costMode(CostMode.WRITE_THROUGH).build();
 *
 * // A read
 * byte[] value = cache.get("a");
 * if (value != null) {
 *   admitter.shouldKeep("a", false);
 * } else {
 *   value = backingStore.get("a");
 *   if (admitter.shouldInsert("a", false)) {
 *     cache.put("a", value);
 *   }
 * }
 *
 * // A write
 * byte[] changed = new byte[4096];
 * backingStore.put("a", changed);
 * if (cache.containsKey("a") ? admitter.shouldKeep("a", true) : admitter.shouldInsert("a", true)) {
 *   cache.put("a", changed);
 * } else {
 *   cache.remove("a"); // never leave the old value
 * }
 *
 * // A delete
 * backingStore.remove("a");
 * cache.remove("a");
 * admitter.invalidated("a");
 * }</pre>
 *
 * <p>Any thread may call any method. The calls for an access never wait, and keep no key. The
 * admitter does not order your own steps, so with several threads hold a lock on the key around
 * each of the three above, or use {@code AdmittingCache}, which does all of this for you.
 *
 * @param <K> the type of the keys
 */
public final class Admitter<K> extends AdmitterControl {
  private final ToLongFunction<? super K> hasher;

  Admitter(StateRestorer.Start start, ToLongFunction<? super K> hasher) {
    super(start);
    this.hasher = hasher;
  }

  /** {@return a builder, whose only required setting is the capacity} */
  public static AdmitterBuilder builder() {
    return new AdmitterBuilder();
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
  public boolean shouldInsert(K key, boolean isWrite) {
    return shouldInsert(key, isWrite, itemBytes);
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
  public boolean shouldInsert(K key, boolean isWrite, long bytes) {
    return pipeline.miss(hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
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
  public boolean shouldKeep(K key, boolean isWrite) {
    return shouldKeep(key, isWrite, itemBytes);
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
  public boolean shouldKeep(K key, boolean isWrite, long bytes) {
    return pipeline.hit(hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Counts a miss now, for a cache that writes the item some time later. Use it in place of {@link
   * #shouldInsert}, and call {@link #settle} when the write is due. Nothing is charged yet, and an
   * item that is never due needs no further call.
   *
   * <pre>{@code
   * Admitter<String> admitter = Admitter.builder().capacity(10_000).build();
   * Advice advice = admitter.observeMiss("volume-7/42", false, 4096);
   *
   * // Later, as when RAM evicts the item:
   * boolean write = admitter.settle("volume-7/42", advice, 4096);
   * }</pre>
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size, or an estimate
   * @return what to pass to {@link #settle}, which alone permits the write
   * @throws IllegalArgumentException if the size is negative
   */
  public Advice observeMiss(K key, boolean isWrite, long bytes) {
    return pipeline.observe(hash(key), isWrite, Require.atLeast("bytes", bytes, 0));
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
  public boolean settle(K key, Advice advice, long bytes) {
    return pipeline.settle(
        hash(key), Require.present("advice", advice), Require.atLeast("bytes", bytes, 0));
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
  public boolean force(K key, long bytes) {
    return pipeline.force(hash(key), Require.atLeast("bytes", bytes, 0));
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
  public void forbid(K key, long bytes) {
    pipeline.forbid(hash(key), Require.atLeast("bytes", bytes, 0));
  }

  /**
   * Gives the key and size of a miss that {@link #deferMiss} has counted already.
   *
   * <pre>{@code
   * Admitter<String> admitter = Admitter.builder().capacity(10_000).build();
   * admitter.deferMiss(); // the size is not known yet
   * byte[] value = new byte[1500]; // your slow read
   *
   * Advice advice = admitter.observeDeferred("volume-7/42", false, value.length);
   * boolean write = admitter.settle("volume-7/42", advice, value.length);
   * }</pre>
   *
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @return what to pass to {@link #settle}, which alone permits the write
   * @throws IllegalArgumentException if the size is negative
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
  public void writeFailed(K key, long bytes) {
    pipeline.writeFailed(hash(key), Require.atLeast("bytes", bytes, 0));
  }

  /**
   * {@return what a wrapper needs} The cost mode becomes write-through, unless one was chosen.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Error Prone does not know @hidden.
  public Wrapped<K> wrap() {
    if (!pipeline.config.fixed().containsKey("costMode")) {
      pipeline.runtime.setMode(CostMode.WRITE_THROUGH);
    }
    return new Wrapped<>(
        hasher, new LongAdmitter(this), pipeline.policy.capacity.isItemBytesStated());
  }

  /**
   * For Sluice's own wrappers, which hash a key once for all their uses.
   *
   * @param hasher gives a key's hash
   * @param byHash the same admitter, which takes those hashes as its keys
   * @param itemBytesStated whether the user gave the size of an item
   * @param <K> the type of the keys
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Error Prone does not know @hidden.
  public record Wrapped<K>(
      ToLongFunction<? super K> hasher, LongAdmitter byHash, boolean itemBytesStated) {}

  private long hash(K key) {
    return pipeline.hash(hasher.applyAsLong(Require.present("key", key)));
  }
}
