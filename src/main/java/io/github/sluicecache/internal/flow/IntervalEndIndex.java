package io.github.sluicecache.internal.flow;

/** A set of intervals that finds, among those starting in a range, the one that ends last. */
final class IntervalEndIndex {
  private final int leaves;
  private final long[] tree;

  IntervalEndIndex(int nodes) {
    leaves = nodes;
    tree = new long[2 * nodes];
  }

  void add(int start, int end) {
    long entry = (long) end << 32 | start;
    for (int node = leaves + start; node > 0 && tree[node] < entry; node >>= 1) {
      tree[node] = entry;
    }
  }

  void remove(int start) {
    int node = leaves + start;
    long entry = tree[node];
    tree[node] = 0;
    for (node >>= 1; node > 0 && entry != 0 && tree[node] == entry; node >>= 1) {
      tree[node] = Math.max(tree[2 * node], tree[2 * node + 1]);
    }
  }

  /** Returns the best start from {@code first} to {@code last}, if it ends after {@code moment}. */
  int find(int first, int last, int moment) {
    long best = 0;
    for (int low = leaves + first, high = leaves + last + 1;
        low < high;
        low = (low + 1) >> 1, high >>= 1) {
      best = Math.max(best, Math.max((low & 1) * tree[low], (high & 1) * tree[high - 1]));
    }
    return best >>> 32 > moment ? (int) best : Intervals.NONE;
  }
}
