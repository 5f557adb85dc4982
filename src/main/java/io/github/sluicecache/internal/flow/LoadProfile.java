package io.github.sluicecache.internal.flow;

/** How many intervals cover each moment, with a search for the next full moment. */
final class LoadProfile {
  /* A tree over the changes in load. A node has their sum, and the highest sum of any prefix. */

  private final int leaves;
  private final int[] sum;
  private final int[] peak;

  LoadProfile(int moments) {
    leaves = Integer.highestOneBit(moments + 1) * 2;
    sum = new int[2 * leaves];
    peak = new int[2 * leaves];
  }

  /** Changes the load from a moment on. */
  void addFrom(int moment, int amount) {
    int node = leaves + moment;
    sum[node] += amount;
    peak[node] = sum[node];
    for (node >>= 1; node > 0; node >>= 1) {
      sum[node] += amount;
      peak[node] = Math.max(peak[2 * node], sum[2 * node] + peak[2 * node + 1]);
    }
  }

  /** Returns the first moment at or after {@code from} with at least this load, or a huge value. */
  int firstAtLeast(int from, long load) {
    int before = 0;
    for (int node = leaves + from; node > 1; node >>= 1) {
      before += (node & 1) * sum[node - 1];
    }
    int node = leaves + from;
    while (before + peak[node] < load) {
      before += sum[node++];
      if (Integer.bitCount(node) == 1) {
        return Integer.MAX_VALUE;
      }
      node >>= Integer.numberOfTrailingZeros(node);
    }
    while (node < leaves) {
      node *= 2;
      if (before + peak[node] < load) {
        before += sum[node++];
      }
    }
    return node - leaves;
  }
}
