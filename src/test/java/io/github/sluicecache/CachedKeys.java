package io.github.sluicecache;

import io.github.sluicecache.internal.util.WeightedQueue;

/** The keys that a {@link Testbed} holds, under one eviction policy. */
public interface CachedKeys {
  /** Returns whether the key is held, and counts that as a use. */
  boolean use(long key);

  /** Inserts or updates a key, and evicts until all fit in the room. */
  void write(long key, long weight, long room);

  void remove(long key);

  /** Returns keys that are evicted in the order of their last use, or else of their last write. */
  static CachedKeys queue(boolean byUse) {
    var queue = new WeightedQueue();
    return new CachedKeys() {
      @Override
      public boolean use(long key) {
        return (byUse ? queue.touch(key) : queue.weight(key)) > 0;
      }

      @Override
      public void write(long key, long weight, long room) {
        queue.add(key, weight);
        queue.trimTo(room);
      }

      @Override
      public void remove(long key) {
        queue.remove(key);
      }
    };
  }
}
