package io.github.sluicecache.internal.util;

import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;

/** Keys in order, oldest first, with the sum of their positive weights. Not thread-safe. */
public final class WeightedQueue {
  private final Long2LongLinkedOpenHashMap weights;
  private long total;

  public WeightedQueue() {
    this(16);
  }

  /** Creates a queue that allocates nothing while it holds no more than this many keys. */
  public WeightedQueue(int expected) {
    weights = new Long2LongLinkedOpenHashMap(expected, 0.4f);
  }

  public long total() {
    return total;
  }

  public int size() {
    return weights.size();
  }

  public boolean isEmpty() {
    return weights.isEmpty();
  }

  /** Returns the key's weight, or 0 if it is absent. */
  public long weight(long key) {
    return weights.get(key);
  }

  /** Makes the key the newest if it is present, and returns its weight or 0. */
  public long touch(long key) {
    return weights.getAndMoveToLast(key);
  }

  /** Makes the key the newest, with the given weight. */
  public void add(long key, long weight) {
    total += weight - weights.putAndMoveToLast(key, weight);
  }

  /** Removes the key, and returns its weight or 0. */
  public long remove(long key) {
    long weight = weights.remove(key);
    total -= weight;
    return weight;
  }

  public long oldest() {
    return weights.firstLongKey();
  }

  public long removeOldest() {
    long weight = weights.removeFirstLong();
    total -= weight;
    return weight;
  }

  public void moveOldestTo(WeightedQueue other) {
    other.add(oldest(), removeOldest());
  }

  /** Removes the oldest keys until the rest weigh no more than {@code room}. */
  public void trimTo(long room) {
    while (total > room) {
      removeOldest();
    }
  }
}
