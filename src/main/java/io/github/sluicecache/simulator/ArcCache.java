package io.github.sluicecache.simulator;

import io.github.sluicecache.internal.util.WeightedQueue;

/** ARC, with each list measured by weight. A refused miss leaves the ghost lists alone. */
final class ArcCache implements SimulatedCache {
  private final WeightedQueue recent = new WeightedQueue();
  private final WeightedQueue frequent = new WeightedQueue();
  private final WeightedQueue recentGhosts = new WeightedQueue();
  private final WeightedQueue frequentGhosts = new WeightedQueue();
  private final long room;
  private long recentTarget;

  ArcCache(long room) {
    this.room = room;
  }

  @Override
  public long touch(long key) {
    long weight = frequent.touch(key);
    if (weight == 0 && (weight = recent.remove(key)) > 0) {
      frequent.add(key, weight);
    }
    return weight;
  }

  @Override
  public boolean contains(long key) {
    return recent.weight(key) > 0 || frequent.weight(key) > 0;
  }

  @Override
  public void insert(long key, long weight) {
    boolean wasRecent = recentGhosts.weight(key) > 0;
    boolean wasFrequent = frequentGhosts.weight(key) > 0;
    if (wasRecent) {
      recentTarget = Math.min(room, recentTarget + step(weight, frequentGhosts, recentGhosts));
      recentGhosts.remove(key);
    } else if (wasFrequent) {
      recentTarget = Math.max(0, recentTarget - step(weight, recentGhosts, frequentGhosts));
      frequentGhosts.remove(key);
    }
    while (recent.total() + frequent.total() + weight > room) {
      evict(wasFrequent);
    }
    (wasRecent || wasFrequent ? frequent : recent).add(key, weight);
    recentGhosts.trimTo(room - recent.total());
    frequentGhosts.trimTo(room - recent.total() - recentGhosts.total() + (room - frequent.total()));
  }

  private static long step(long weight, WeightedQueue other, WeightedQueue hit) {
    return weight * Math.max(1, other.size() / hit.size());
  }

  private void evict(boolean wasFrequent) {
    boolean overTarget =
        recent.total() > recentTarget || (wasFrequent && recent.total() == recentTarget);
    if (!recent.isEmpty() && (overTarget || frequent.isEmpty())) {
      recent.moveOldestTo(recentGhosts);
    } else {
      frequent.moveOldestTo(frequentGhosts);
    }
  }

  @Override
  public void remove(long key) {
    recent.remove(key);
    frequent.remove(key);
  }
}
