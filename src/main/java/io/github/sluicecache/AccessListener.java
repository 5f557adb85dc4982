package io.github.sluicecache;

/**
 * Sees every access that an admitter is told of, on the request's own thread. It must not block.
 */
@FunctionalInterface
public interface AccessListener {
  /**
   * Takes one access. What it throws is logged once, and the listener is then removed.
   *
   * @param keyHash the key's seeded 64-bit hash
   * @param hit whether the cache held the item
   * @param isWrite whether the access is a write
   * @param bytes the item's size
   * @param allowed whether the item was to be inserted or kept; for a miss that is settled later
   *     this is only the advice, and the listener is not told how it was settled
   */
  void onAccess(long keyHash, boolean hit, boolean isWrite, long bytes, boolean allowed);

  /**
   * Takes the news that an item was deleted or changed elsewhere. By default this does nothing.
   *
   * @param keyHash the key's seeded 64-bit hash
   */
  default void onInvalidated(long keyHash) {}
}
