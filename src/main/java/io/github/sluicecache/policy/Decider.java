package io.github.sluicecache.policy;

/** A policy at work on one cache. Any thread may call it, and no call waits. */
public interface Decider {
  /** Observes a hit, and returns whether a write should update the copy. Reads return true. */
  boolean onHit(long hash, boolean write, long bytes);

  /** Observes a miss, and returns whether to insert the item. */
  boolean onMiss(long hash, boolean write, long bytes);

  /** Observes an access that the cost mode, the write filter or the caller has already decided. */
  default void onBypass(long hash, boolean write, long bytes) {}

  /** Observes that the item was deleted or changed, so that no copy of it is left. */
  default void onInvalidated(long hash) {}

  /** Returns the name of the rule that decides at present. */
  String leader();
}
