package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.util.Require;
import java.util.function.IntConsumer;

/**
 * Up to 32 small LRU caches that see the same accesses. A set of them is a bit mask. Not
 * thread-safe.
 */
final class LruCaches {
  /*
   * Caches that see the same accesses agree on the order of any keys that they both hold. So one
   * list serves them all: a key has a bit for each cache, and a cache has a cursor that evicts the
   * next key with its bit. A hit then costs the same however many caches there are.
   */

  static final int MOST = Integer.SIZE;

  /** A cursor may have far to go, and goes a little way on each access so that none is slow. */
  private static final int STEPS = 8;

  private final RecencyList list;
  private final int[] holders;
  private final int[] weights;
  private final long[] room;

  /** Each cache's room less what it holds. */
  private final long[] free;

  private int overfull;
  private int filled;

  /** The caches that were full when they were smaller. */
  private int outgrown;

  LruCaches(RecencyList list, int count) {
    Require.inRange("miniature caches", count, 1, MOST);
    this.list = list;
    holders = new int[list.length()];
    weights = new int[list.length()];
    room = new long[count];
    free = new long[count];
  }

  int holders(int node) {
    return holders[node];
  }

  int weight(int node) {
    return weights[node];
  }

  /** Returns the caches that have been full since they were last empty. */
  int filled() {
    return filled;
  }

  /** Returns the caches that have been full at any size, and so have replaced their first items. */
  int everFilled() {
    return filled | outgrown;
  }

  void setFilled(int atThisSize, int atAnySize) {
    filled = atThisSize;
    outgrown = atAnySize;
  }

  /** Returns the cache's least recently used key, or one that is a little older. */
  int coldest(int cache) {
    return list.at(cache);
  }

  /** Returns those of the caches whose cursors have yet to reach a key. */
  int notPast(int node, int caches) {
    for (int rest = caches; rest != 0; rest &= rest - 1) {
      int coldest = coldest(Integer.numberOfTrailingZeros(rest));
      if (coldest == RecencyList.END || list.seenAt(node) < list.seenAt(coldest)) {
        caches &= ~Integer.lowestOneBit(rest);
      }
    }
    return caches;
  }

  double fullness(int cache) {
    return 1 - (double) free[cache] / (double) room[cache];
  }

  void setRoom(int cache, long weight) {
    free[cache] += weight - room[cache];
    room[cache] = weight;
    overfull |= 1 << cache;
  }

  /** Gives a key its present weight, in every cache that holds it. */
  void weigh(int node, int weight) {
    if (weights[node] != weight) {
      int caches = holders[node];
      remove(node, caches);
      weights[node] = weight;
      add(node, caches);
    }
  }

  /** Inserts a key that no cursor of these caches has passed. */
  void add(int node, int caches) {
    caches &= ~holders[node];
    holders[node] |= caches;
    overfull |= caches;
    for (int weight = weights[node]; caches != 0; caches &= caches - 1) {
      free[Integer.numberOfTrailingZeros(caches)] -= weight;
    }
  }

  void remove(int node, int caches) {
    caches &= holders[node];
    holders[node] &= ~caches;
    for (int weight = weights[node]; caches != 0; caches &= caches - 1) {
      free[Integer.numberOfTrailingZeros(caches)] += weight;
    }
  }

  /** Evicts from the caches that hold too much, and reports each key that is left in none. */
  void evict(IntConsumer unheld) {
    for (int caches = overfull; caches != 0; caches &= caches - 1) {
      int cache = Integer.numberOfTrailingZeros(caches);
      if (free[cache] >= 0 || evict(cache, unheld)) {
        overfull &= ~(1 << cache);
      }
    }
  }

  /** Moves one cursor on a little, and returns whether that made enough room. */
  private boolean evict(int cache, IntConsumer unheld) {
    int bit = 1 << cache;
    int node = list.at(cache);
    long left = free[cache];
    for (int step = 0; step < STEPS && left < 0; step++) {
      int victim = node;
      int held = holders[victim];
      node = list.after(victim);
      // A product rather than a branch, since which keys a cache holds cannot be predicted.
      left += (long) weights[victim] * (held >>> cache & 1);
      holders[victim] = held & ~bit;
      if (held == bit) {
        unheld.accept(victim);
      }
    }
    list.move(cache, node);
    free[cache] = left;
    filled |= bit;
    return left >= 0;
  }

  /** Follows a restore. It takes each cursor at once to the oldest key that its cache holds. */
  void skipToColdest() {
    for (int cache = 0; cache < room.length; cache++) {
      int node = list.at(cache);
      while (node != RecencyList.END && (holders[node] >>> cache & 1) == 0) {
        node = list.after(node);
      }
      list.move(cache, node);
    }
  }
}
