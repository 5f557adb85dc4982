package io.github.sluicecache.internal.cost;

import io.github.sluicecache.cost.CostMode;

/** What each cost mode lets a write do. */
public final class WriteRules {
  private WriteRules() {}

  /** Returns whether a write that misses may be inserted. */
  public static boolean inserts(CostMode mode) {
    return mode == CostMode.WRITE_BACK || mode == CostMode.WRITE_THROUGH;
  }

  /** Returns whether a write that hits may update the cached copy. */
  public static boolean updates(CostMode mode) {
    return mode != CostMode.WRITE_AROUND;
  }
}
