package io.github.sluicecache.internal.flow;

/**
 * The nodes that a search has yet to try. Tried ones seldom help again, so they stay closed a
 * while.
 */
final class UntriedNodes {
  private final long[] open;
  private final long[] tried;

  UntriedNodes(int nodes) {
    open = new long[nodes / Long.SIZE + 1];
    tried = new long[open.length];
  }

  void open(int node) {
    open[node >>> 6] |= 1L << node;
    tried[node >>> 6] &= ~(1L << node);
  }

  /** Closes and returns the last open exit from {@code first} to {@code last}, if there is one. */
  int takeLast(int first, int last) {
    if (last < first) {
      return Intervals.NONE;
    }
    int index = last >>> 6;
    long word = open[index] & (-1L >>> ~last);
    while (word == 0 && index > first >>> 6) {
      word = open[--index];
    }
    int exit = index * Long.SIZE + 63 - Long.numberOfLeadingZeros(word);
    if (word == 0 || exit < first) {
      return Intervals.NONE;
    }
    open[index] &= ~(1L << exit);
    return exit;
  }

  /** Notes a closed exit that still leads somewhere. */
  void markTried(int exit) {
    tried[exit >>> 6] |= 1L << exit;
  }

  /** Opens the tried exits from {@code first} to {@code last}. */
  void reopen(int first, int last) {
    for (int index = first >>> 6; first <= last && index <= last >>> 6; index++) {
      long word =
          tried[index]
              & (index == first >>> 6 ? -1L << first : -1L)
              & (index == last >>> 6 ? -1L >>> ~last : -1L);
      open[index] |= word;
      tried[index] &= ~word;
    }
  }
}
