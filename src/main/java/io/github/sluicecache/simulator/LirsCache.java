package io.github.sluicecache.simulator;

import io.github.sluicecache.internal.util.WeightedQueue;

/** LIRS, with 1% of the room, and at least two entries, for resident keys of high recency. */
final class LirsCache implements SimulatedCache {
  /** The paper's stack S, bottom first. Its bottom is always a hot (LIR) key. */
  private final WeightedQueue stack = new WeightedQueue();

  private final WeightedQueue hot = new WeightedQueue();
  private final WeightedQueue cold = new WeightedQueue();

  /** The keys of the stack that are not resident, which must be bounded. */
  private final WeightedQueue ghosts = new WeightedQueue();

  private final long room;
  private final long hotRoom;
  private long previousKey;

  LirsCache(long room) {
    this.room = room;
    this.hotRoom = Math.max(1, room - Math.max(2, room / 100));
  }

  @Override
  public long touch(long key) {
    boolean repeated = key == previousKey;
    previousKey = key;
    long weight = hot.weight(key);
    if (weight > 0) {
      stack.touch(key);
      prune();
    } else if ((weight = cold.weight(key)) > 0 && !repeated) {
      // An immediate repeat says nothing about how soon the key will return.
      cold.remove(key);
      place(key, weight, stack.weight(key) > 0);
    }
    return weight;
  }

  @Override
  public boolean contains(long key) {
    return hot.weight(key) > 0 || cold.weight(key) > 0;
  }

  @Override
  public void insert(long key, long weight) {
    boolean remembered = ghosts.remove(key) > 0;
    while (hot.total() + cold.total() + weight > room) {
      evict();
    }
    place(key, weight, remembered || hot.total() + weight <= hotRoom);
    while (stack.total() - room > room && !ghosts.isEmpty()) {
      stack.remove(ghosts.oldest());
      ghosts.removeOldest();
    }
  }

  private void place(long key, long weight, boolean asHot) {
    stack.add(key, weight);
    (asHot ? hot : cold).add(key, weight);
    prune();
    while (hot.total() > hotRoom) {
      demote();
    }
  }

  private void evict() {
    if (cold.isEmpty()) {
      demote();
    }
    if (stack.weight(cold.oldest()) > 0) {
      cold.moveOldestTo(ghosts);
    } else {
      cold.removeOldest();
    }
  }

  private void demote() {
    hot.remove(stack.oldest());
    stack.moveOldestTo(cold);
    prune();
  }

  private void prune() {
    while (!stack.isEmpty() && hot.weight(stack.oldest()) == 0) {
      ghosts.remove(stack.oldest());
      stack.removeOldest();
    }
  }

  @Override
  public void remove(long key) {
    hot.remove(key);
    cold.remove(key);
    ghosts.remove(key);
    stack.remove(key);
    prune();
  }
}
