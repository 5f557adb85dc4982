package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.concurrent.BatchedCounter;
import io.github.sluicecache.internal.history.ElasticHistory;
import io.github.sluicecache.internal.state.StateSection;
import java.util.function.Consumer;

/**
 * LARC (Huang et al., 2013): admit a miss that is in a list of recent misses. The list shortens
 * while the cache is doing well and lengthens while it is not.
 */
public final class Larc implements RunningPolicy {
  private static final String SECTION = "larc limit";

  private final CacheCapacity cacheCapacity;
  private final ElasticHistory ghosts;
  private final long capacity;
  private final long shortest;
  private final long longest;
  private final BatchedCounter extraLength;

  public Larc(PolicyContext context) {
    cacheCapacity = context.cacheCapacity();
    capacity = context.capacity();
    shortest = Math.max(1, capacity / 10);
    longest = Math.max(1, 9 * capacity / 10);
    ghosts = context.histories().elastic(longest);
    extraLength = new BatchedCounter(capacity / 8, context.stripes());
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    long limit = limit();
    setLimit(Math.max(shortest, limit - capacity / Math.max(1, capacity - limit)));
    return true;
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    long limit = limit();
    limit = Math.min(longest, limit + capacity / limit);
    setLimit(limit);
    if (ghosts.remove(hash) || !cacheCapacity.isFull()) {
      return true;
    }
    ghosts.putWithin(hash, 0, limit);
    return false;
  }

  /** Empties the list, and returns it to its shortest length. */
  void restart() {
    ghosts.clear();
    setLimit(shortest);
  }

  /** Racing threads can carry the counter past either end. */
  private long limit() {
    return Math.max(shortest, Math.min(longest, shortest + extraLength.get()));
  }

  private void setLimit(long limit) {
    extraLength.add(limit - shortest - extraLength.get());
  }

  @Override
  public void export(Consumer<StateSection> out) {
    out.accept(ghosts.export(MISSES));
    out.accept(StateSection.ofDoubles(SECTION, (double) limit() / (double) capacity));
  }

  @Override
  public void restore(StateSection saved) {
    ghosts.restore(MISSES, saved);
    if (saved.name().equals(SECTION)) {
      setLimit(Math.round(saved.nextDouble() * (double) capacity));
    }
  }

  @Override
  public String leader() {
    return "larc";
  }
}
