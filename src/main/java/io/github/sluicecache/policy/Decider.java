package io.github.sluicecache.policy;

import io.github.sluicecache.support.Section;
import java.util.List;
import java.util.function.Consumer;

/** A policy at work on one cache. Any thread may call it, and no call waits. */
public interface Decider {
  /** The published policies all remember recent misses, and can take up one another's. */
  String MISSES = "recent misses";

  /** Observes a hit, and returns whether a write should update the copy. Reads return true. */
  boolean onHit(long hash, boolean write, long bytes);

  /** Observes a miss, and returns whether to insert the item. */
  boolean onMiss(long hash, boolean write, long bytes);

  /** Observes an access that the cost mode, the write filter or the caller has already decided. */
  default void onBypass(long hash, boolean hit, boolean write, long bytes) {}

  /** Observes that the cache was told to insert or update the item. */
  default void onWritten(long hash, long bytes) {}

  /** Observes that an update was refused or a write failed, so that the item is not cached. */
  default void onDropped(long hash) {}

  /** Observes that the item was deleted or changed, so that no copy of it is left. */
  default void onInvalidated(long hash) {}

  /** Returns the name of the rule that decides at present. */
  String leader();

  /** Returns every name that {@link #leader} may have. */
  default List<String> candidates() {
    return List.of(leader());
  }

  /** Hands over what has been learned, while traffic goes on. */
  default void export(Consumer<Section> out) {}

  /** Takes what it can of a section from any policy and capacity, before traffic starts. */
  default void restore(Section saved) {}

  /** Follows the last section that is restored. */
  default void resume() {}
}
