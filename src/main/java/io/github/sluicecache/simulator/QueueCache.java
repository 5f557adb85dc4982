package io.github.sluicecache.simulator;

import io.github.sluicecache.internal.util.WeightedQueue;

/** LRU and FIFO, which differ only in whether a hit moves the key. */
final class QueueCache implements SimulatedCache {
  private final WeightedQueue queue = new WeightedQueue();
  private final long room;
  private final boolean byRecency;

  QueueCache(long room, boolean byRecency) {
    this.room = room;
    this.byRecency = byRecency;
  }

  @Override
  public long touch(long key) {
    return byRecency ? queue.touch(key) : queue.weight(key);
  }

  @Override
  public boolean contains(long key) {
    return queue.weight(key) > 0;
  }

  @Override
  public void insert(long key, long weight) {
    queue.trimTo(room - weight);
    queue.add(key, weight);
  }

  @Override
  public void remove(long key) {
    queue.remove(key);
  }
}
