package io.github.sluicecache.simulator;

/** The keys that a simulated cache holds. Each has a positive weight: 1, or its size in bytes. */
interface SimulatedCache {
  /** Counts an access if the key is held, and returns its weight, or else 0. */
  long touch(long key);

  boolean contains(long key);

  /** Adds a key that is not held and that fits in the empty cache, evicting as needed. */
  void insert(long key, long weight);

  void remove(long key);

  /** Says what a miss would cost on the key just touched or inserted. Most caches do not care. */
  default void price(long key, double missCost) {}
}
