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
  LIRS;

  Residents newCache(long room) {
    return switch (this) {
      case LRU -> new QueueCache(room, /* byRecency= */ true);
      case FIFO -> new QueueCache(room, /* byRecency= */ false);
      case ARC -> new ArcCache(room);
      case LIRS -> new LirsCache(room);
    };
  }
}
