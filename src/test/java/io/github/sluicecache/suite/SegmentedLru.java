package io.github.sluicecache.suite;

import io.github.sluicecache.CachedKeys;
import io.github.sluicecache.internal.util.WeightedQueue;

/** LRU in two segments, with three quarters of the room for items that have hit. */
final class SegmentedLru implements CachedKeys {
  private final WeightedQueue probation = new WeightedQueue();
  private final WeightedQueue reused = new WeightedQueue();
  private long room;

  @Override
  public boolean use(long key) {
    long weight = probation.remove(key) + reused.remove(key);
    if (weight > 0) {
      reused.add(key, weight);
      while (reused.total() > room * 3 / 4) {
        reused.moveOldestTo(probation);
      }
    }
    return weight > 0;
  }

  @Override
  public void write(long key, long weight, long room) {
    this.room = room;
    if (probation.weight(key) + reused.weight(key) == 0) {
      probation.add(key, weight);
      probation.trimTo(Math.max(0, room - reused.total()));
    }
  }

  @Override
  public void remove(long key) {
    probation.remove(key);
    reused.remove(key);
  }
}
