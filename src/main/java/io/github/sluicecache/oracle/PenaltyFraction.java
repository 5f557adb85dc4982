package io.github.sluicecache.oracle;

import java.math.BigDecimal;

/** A write penalty as a fraction, so that the solver can work in whole numbers. */
record PenaltyFraction(long numerator, long denominator) {
  /** Below any ratio of counts in a trace of this length, and above 0. */
  static PenaltyFraction tieBreaker(int length) {
    return new PenaltyFraction(1, length + 1L);
  }

  /**
   * Returns the simplest fraction that is the penalty, or that orders all schedules as it does. The
   * order changes only at ratios of two counts, and no count exceeds the trace's length.
   */
  static PenaltyFraction of(double penalty, int accesses) {
    int length = Math.max(1, accesses);
    if (penalty > length) {
      return new PenaltyFraction(length + 1L, 1);
    }
    // Walk the continued fraction of the double's exact value.
    BigDecimal top = new BigDecimal(penalty);
    BigDecimal bottom = BigDecimal.ONE;
    PenaltyFraction before = new PenaltyFraction(0, 1);
    PenaltyFraction last = new PenaltyFraction(1, 0);
    while (last.value() != penalty && last.denominator <= length && last.numerator <= length) {
      BigDecimal[] division = top.divideAndRemainder(bottom);
      long enough =
          Math.min(
              last.denominator == 0
                  ? Long.MAX_VALUE
                  : (length - before.denominator) / last.denominator + 1,
              last.numerator == 0
                  ? Long.MAX_VALUE
                  : (length - before.numerator) / last.numerator + 1);
      long times = division[0].min(BigDecimal.valueOf(enough)).longValue();
      var next =
          new PenaltyFraction(
              times * last.numerator + before.numerator,
              times * last.denominator + before.denominator);
      before = last;
      last = next;
      top = bottom;
      bottom = division[1];
    }
    return last;
  }

  double value() {
    return (double) numerator / (double) denominator;
  }
}
