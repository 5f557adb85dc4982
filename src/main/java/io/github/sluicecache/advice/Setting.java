package io.github.sluicecache.advice;

import java.math.BigDecimal;

/**
 * One thing to try.
 *
 * @param scale the cache's size, over the one that was asked about
 */
record Setting(Kind kind, double penalty, double scale) {
  enum Kind {
    /** Admits everything. */
    ALWAYS,
    ADAPTIVE,
    /** Adaptive, and held to the budget. */
    ADAPTIVE_CAPPED
  }

  @Override
  public String toString() {
    return kind == Kind.ALWAYS
        ? "admit everything"
        : "penalty "
            + BigDecimal.valueOf(penalty).stripTrailingZeros().toPlainString()
            + (kind == Kind.ADAPTIVE_CAPPED ? ", capped" : "");
  }
}
