package io.github.sluicecache.tool.advise;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.tool.output.NumberFormats;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One thing to try. A setting that is null is left to the library's default.
 *
 * @param scale the cache's size, over the one that was asked about
 */
record SweepPoint(
    Kind kind,
    @Nullable Double maxHitLoss,
    @Nullable Double penalty,
    @Nullable WriteLimit budget,
    double scale) {
  enum Kind {
    /** Admits everything. */
    ALWAYS,
    /** Has no budget, and is a candidate where the user has no write limit. */
    FLOOR,
    /** Shows what another floor would save, and is never recommended. */
    COMPARISON,
    /** Has the whole of the budget. */
    FULL_BUDGET,
    /** Has a budget that the trace cannot exceed, even with its burst. */
    TIGHT_BUDGET
  }

  /** Returns the floor in force, which a penalty alone turns off. */
  OptionalDouble floor() {
    if (maxHitLoss != null) {
      return OptionalDouble.of(maxHitLoss);
    }
    return kind == Kind.ALWAYS || penalty != null
        ? OptionalDouble.empty()
        : OptionalDouble.of(RuntimeSettings.DEFAULT_MAX_HIT_LOSS);
  }

  @Override
  public String toString() {
    if (kind == Kind.ALWAYS) {
      return "admit everything";
    }
    String goal =
        penalty != null
            ? "write-penalty " + NumberFormats.plain(penalty)
            : "max-hit-loss " + NumberFormats.exactPercent(floor().orElseThrow());
    return budget == null ? goal : goal + ", budget " + budget.rateText();
  }
}
