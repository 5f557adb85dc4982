package io.github.sluicecache.simulator;

/** How a simulated cache chooses its victims. */
public enum Eviction {
  /** Least recently used. */
  LRU,
  /** First in, first out. */
  FIFO,
  /** The adaptive replacement cache of Megiddo and Modha (2003). */
  ARC,
  /** The low inter-reference recency set of Jiang and Zhang (2002). */
  LIRS,
  /**
   * Young's GreedyDual (1994), which keeps an item longer the more its miss costs for its size.
   * Only a {@link DualCostCache} gives it costs; elsewhere every miss costs the same.
   */
  GREEDY_DUAL;

  SimulatedCache newCache(long room) {
    return switch (this) {
      case LRU -> new QueueCache(room, /* byRecency= */ true);
      case FIFO -> new QueueCache(room, /* byRecency= */ false);
      case ARC -> new ArcCache(room);
      case LIRS -> new LirsCache(room);
      case GREEDY_DUAL -> new GreedyDualCache(room);
    };
  }
}
