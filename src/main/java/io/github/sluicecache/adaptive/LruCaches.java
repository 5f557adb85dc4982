package io.github.sluicecache.adaptive;

import java.util.function.IntConsumer;

/**
 * Many small LRU caches that see the same accesses. A set of them is a bit mask. Not thread-safe.
 */
final class LruCaches {
  /*
   * Caches that see the same accesses agree on the order of any keys that they both hold. So one
   * list serves them all: a key has a bit for each cache, and a cache has a hand that evicts the next
   * key with its bit. A hit then costs the same however many caches there are.
   */

  /** A hand may have far to go, and goes a little way on each access so that none is slow. */
  private static final int STEPS = 8;

  private final RecencyList list;
  private final long[] holders;
  private final int[] weights;
  private final long[] used;
  private final long[] room;
  private long overfull;
  private long filled;

  LruCaches(RecencyList list, int count) {
    this.list = list;
    holders = new long[list.length()];
    weights = new int[list.length()];
    used = new long[count];
    room = new long[count];
  }

  long holders(int node) {
    return holders[node];
  }

  int weight(int node) {
    return weights[node];
  }

  /** Returns the caches that have ever been full. */
  long filled() {
    return filled;
  }

  /** Returns the cache's least recently used key, or one that is a little older. */
  int coldest(int cache) {
    return list.under(cache);
  }

  /** Returns whether the cache's hand has yet to reach a key. */
  boolean isAhead(int node, int cache) {
    int hand = list.under(cache);
    return hand != RecencyList.END && list.seenAt(node) >= list.seenAt(hand);
  }

  double fullness(int cache) {
    return (double) used[cache] / (double) room[cache];
  }

  void setRoom(int cache, long weight) {
    room[cache] = weight;
    overfull |= 1L << cache;
  }

  /** Gives a key its present weight, in every cache that holds it. */
  void weigh(int node, int weight) {
    if (weights[node] != weight) {
      long caches = holders[node];
      remove(node, caches);
      weights[node] = weight;
      add(node, caches);
    }
  }

  /** Inserts a key that no hand of these caches has passed. */
  void add(int node, long caches) {
    caches &= ~holders[node];
    holders[node] |= caches;
    overfull |= caches;
    for (; caches != 0; caches &= caches - 1) {
      used[Long.numberOfTrailingZeros(caches)] += weights[node];
    }
  }

  void remove(int node, long caches) {
    caches &= holders[node];
    holders[node] &= ~caches;
    for (; caches != 0; caches &= caches - 1) {
      used[Long.numberOfTrailingZeros(caches)] -= weights[node];
    }
  }

  /** Evicts from the caches that hold too much, and reports each key that is left in none. */
  void evict(IntConsumer unheld) {
    for (long caches = overfull; caches != 0; caches &= caches - 1) {
      int cache = Long.numberOfTrailingZeros(caches);
      long bit = 1L << cache;
      int node = list.under(cache);
      for (int step = 0; step < STEPS && used[cache] > room[cache]; step++) {
        int victim = node;
        node = list.after(victim);
        filled |= bit;
        if ((holders[victim] & bit) != 0) {
          used[cache] -= weights[victim];
          if ((holders[victim] &= ~bit) == 0) {
            unheld.accept(victim);
          }
        }
      }
      list.move(cache, node);
      overfull &= used[cache] > room[cache] ? -1L : ~bit;
    }
  }

  /** Follows a restore. It takes each hand at once to the oldest key that its cache holds. */
  void resume(long wereFull) {
    filled = wereFull;
    for (int cache = 0; cache < used.length; cache++) {
      int node = list.under(cache);
      while (node != RecencyList.END && (holders[node] >>> cache & 1) == 0) {
        node = list.after(node);
      }
      list.move(cache, node);
    }
  }
}
