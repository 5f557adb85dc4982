package io.github.sluicecache.internal.flow;

import java.util.ArrayList;

/** Where the plateaus start. They can be most of the trace long, so no node stores its own. */
final class PlateauStarts {
  /** Level 0 has a bit for each node, and each level above has one for each word in use below. */
  private final long[][] levels;

  PlateauStarts(int nodes) {
    var words = new ArrayList<long[]>();
    int bits = nodes;
    do {
      bits = (bits - 1) / Long.SIZE + 1;
      words.add(new long[bits]);
    } while (bits > 1);
    levels = words.toArray(long[][]::new);
    set(0, true);
  }

  void set(int node, boolean starts) {
    for (long[] level : levels) {
      long before = level[node >>> 6];
      long after = starts ? before | 1L << node : before & ~(1L << node);
      level[node >>> 6] = after;
      if ((before == 0) == (after == 0)) {
        return;
      }
      node >>>= 6;
    }
  }

  /** Returns the first node of a node's plateau. */
  int startOf(int node) {
    int level = 0;
    long word;
    while ((word = levels[level][node >>> 6] & (-1L >>> ~node)) == 0) {
      node = (node >>> 6) - 1;
      level++;
    }
    node = (node | 63) - Long.numberOfLeadingZeros(word);
    while (level > 0) {
      node = (node << 6 | 63) - Long.numberOfLeadingZeros(levels[--level][node]);
    }
    return node;
  }
}
