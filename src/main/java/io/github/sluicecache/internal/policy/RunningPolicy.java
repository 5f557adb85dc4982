package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.state.StateSection;
import java.util.List;
import java.util.function.Consumer;

/**
 * A policy at work on one cache. Any thread may call it, and no call waits.
 *
 * <p>Every access is first passed to {@link #observe}. What that returns is then passed to {@link
 * #onHit} or {@link #onMiss}, unless the cost mode or the write filter has decided already.
 */
public interface RunningPolicy {
  /** The published policies all remember recent misses, and can take up one another's. */
  String MISSES = "recent misses";

  /**
   * Records an access, and returns its class. The lowest bit of a class says that it is a write.
   */
  default int observe(long hash, boolean write) {
    return write ? 1 : 0;
  }

  /** Records a read hit. A policy that has no use for its class may put that off, and return 0. */
  default int observeReadHit(long hash, long bytes) {
    return observe(hash, /* write= */ false);
  }

  /** Returns whether a write should update the copy. The answer for a read is ignored. */
  boolean onHit(long hash, int accessClass, long bytes);

  /** Returns whether to insert the item. */
  boolean onMiss(long hash, int accessClass, long bytes);

  /** Observes that the item was deleted or changed, so that no copy of it is left. */
  default void onInvalidated(long hash) {}

  /** Observes that the cache was emptied. */
  default void onCleared() {}

  /** Returns whether the floor at present needs a write that a write filter would drop. */
  default boolean overridesFilter() {
    return false;
  }

  /** Returns the name of the rule that decides at present. */
  String leader();

  /** Returns every name that {@link #leader} may have. */
  default List<String> candidates() {
    return List.of(leader());
  }

  /** Hands over what has been learned, while traffic goes on. */
  default void export(Consumer<StateSection> out) {}

  /** Takes what it can of a section from any policy and capacity, before traffic starts. */
  default void restore(StateSection saved) {}

  /** Follows construction, and the last section that is restored. */
  default void start() {}
}
