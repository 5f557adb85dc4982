package io.github.sluicecache.tool.command;

/** What {@code --algorithm} can name. */
enum AlgorithmName {
  MOPT,
  HITS_FIRST,
  MIN,
  MIN_BYPASS,
  M_PLUS,
  DUAL_OPT,
  KNAPSACK,
  FOO,
  PFOO,
  PFOO_L,
  PFOO_U,
  BELADY_SIZE,
  FREQ_SIZE,
  INFINITE;

  /** Returns whether the algorithm is for a cache of bytes. */
  boolean isSized() {
    return compareTo(FOO) >= 0;
  }
}
