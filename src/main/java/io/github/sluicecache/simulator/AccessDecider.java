package io.github.sluicecache.simulator;

/** What a simulated cache asks on each access. */
interface AccessDecider {
  boolean allows(long key, boolean hit, boolean write, long bytes);

  default void invalidated(long key) {}
}
