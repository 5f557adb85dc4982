package io.github.sluicecache.tool.advise;

import io.github.sluicecache.tool.output.NumberFormats;
import org.jspecify.annotations.Nullable;

/**
 * One thing to try.
 *
 * @param scale the cache's size, over the one that was asked about
 */
record SweepPoint(
    Kind kind,
    double penalty,
    @Nullable Double maxHitLoss,
    @Nullable WriteLimit budget,
    double scale) {
  enum Kind {
    /** Admits everything. */
    ALWAYS,
    /**
     * Has a penalty alone. It shows what the workload would like to write, and is never
     * recommended.
     */
    PENALTY,
    FLOOR,
    /** Has the whole of the budget. */
    FULL_BUDGET,
    /** Has a budget that the trace cannot exceed, even with its burst. */
    TIGHT_BUDGET
  }

  boolean isRecommendable() {
    return kind != Kind.ALWAYS && kind != Kind.PENALTY;
  }

  /** Returns the name that programs know it by. */
  String id() {
    return kind == Kind.ALWAYS
        ? "admit everything"
        : "penalty "
            + NumberFormats.plain(penalty)
            + floorText()
            + (kind == Kind.TIGHT_BUDGET
                ? ", capped"
                : kind == Kind.FULL_BUDGET ? ", full budget" : "");
  }

  /** Returns the name for people. */
  @Override
  public String toString() {
    return kind == Kind.ALWAYS
        ? "without Sluice"
        : "penalty "
            + NumberFormats.plain(penalty)
            + floorText()
            + (budget != null
                ? ", budget " + budget.rateText()
                : maxHitLoss == null ? ", no budget" : "");
  }

  private String floorText() {
    return maxHitLoss == null ? "" : ", max-hit-loss " + NumberFormats.exactPercent(maxHitLoss);
  }
}
