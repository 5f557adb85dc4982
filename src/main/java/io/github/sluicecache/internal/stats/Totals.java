package io.github.sluicecache.internal.stats;

import java.util.function.LongBinaryOperator;

/** The numbers behind an admitter's statistics. */
public record Totals(Counts calls, Counts bytes) {
  public static final Totals NONE = new Totals(Counts.NONE, Counts.NONE);

  Totals plus(Totals other) {
    return merge(other, Counts::sum);
  }

  public Totals minus(Totals other) {
    return merge(other, (a, b) -> a - b);
  }

  public Totals atLeastZero() {
    return merge(NONE, Math::max);
  }

  private Totals merge(Totals other, LongBinaryOperator how) {
    return new Totals(calls.merge(other.calls, how), bytes.merge(other.bytes, how));
  }
}
