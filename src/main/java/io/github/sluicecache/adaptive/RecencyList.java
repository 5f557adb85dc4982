package io.github.sluicecache.adaptive;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/**
 * The sampled keys in the order of their last access, with hands that walk from the oldest to the
 * newest. A key is a node, which is an index into its users' arrays. Not thread-safe.
 */
final class RecencyList {
  /** Follows the newest node, and is where a hand waits when it has passed them all. */
  static final int END = 0;

  private final Long2IntOpenHashMap nodes;
  private final long[] hashes;
  private final double[] times;
  private final int[] older;
  private final int[] newer;

  /** For each node, the set of hands that point at it. */
  private final long[] pointers;

  private final int[] hands = new int[Long.SIZE];
  private int free;

  RecencyList(int keys) {
    nodes = new Long2IntOpenHashMap(keys + 1, 0.5f);
    hashes = new long[keys + 1];
    times = new double[keys + 1];
    older = new int[keys + 1];
    newer = new int[keys + 1];
    pointers = new long[keys + 1];
    pointers[END] = -1L;
    for (int node = keys; node > END; node--) {
      newer[node] = free;
      free = node;
    }
  }

  /** Returns the length of an array with a place for each node. */
  int length() {
    return hashes.length;
  }

  int spare() {
    return hashes.length - 1 - nodes.size();
  }

  /** Returns the key's node, or {@link #END}. */
  int find(long hash) {
    return nodes.get(hash);
  }

  int oldest() {
    return newer[END];
  }

  int after(int node) {
    return newer[node];
  }

  long hash(int node) {
    return hashes[node];
  }

  double seenAt(int node) {
    return times[node];
  }

  /** Adds a key as the newest. There must be a node to spare. */
  int add(long hash, double now) {
    int node = free;
    free = newer[node];
    hashes[node] = hash;
    times[node] = now;
    nodes.put(hash, node);
    link(node);
    return node;
  }

  void makeNewest(int node, double now) {
    times[node] = now;
    unlink(node);
    link(node);
  }

  void remove(int node) {
    unlink(node);
    nodes.remove(hashes[node]);
    newer[node] = free;
    free = node;
  }

  int under(int hand) {
    return hands[hand];
  }

  void move(int hand, int node) {
    pointers[hands[hand]] &= ~(1L << hand);
    pointers[node] |= 1L << hand;
    hands[hand] = node;
  }

  private void link(int node) {
    older[node] = older[END];
    newer[node] = END;
    newer[older[END]] = node;
    older[END] = node;
    moveHands(END, node);
  }

  private void unlink(int node) {
    moveHands(node, newer[node]);
    newer[older[node]] = newer[node];
    older[newer[node]] = older[node];
  }

  private void moveHands(int from, int to) {
    long moving = pointers[from];
    if (moving != 0) {
      pointers[from] = 0;
      pointers[to] |= moving;
      for (; moving != 0; moving &= moving - 1) {
        hands[Long.numberOfTrailingZeros(moving)] = to;
      }
    }
  }
}
