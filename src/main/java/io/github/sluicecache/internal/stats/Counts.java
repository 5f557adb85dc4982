package io.github.sluicecache.internal.stats;

import io.github.sluicecache.internal.policy.Decision;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How often each outcome came about, or the bytes of the items that it befell. Immutable. */
public final class Counts {
  public static final int READ_HIT = 0;

  /** A write that found a copy. Add its {@link Decision}. */
  public static final int UPDATE = 1;

  /** A miss whose write was decided. Add the {@link Decision}. */
  public static final int INSERT = UPDATE + Decision.COUNT;

  /** A request that found no copy, whether or not its write was decided. */
  public static final int MISS = INSERT + Decision.COUNT;

  public static final int FAILED_WRITE = MISS + 1;
  public static final int DELETE = FAILED_WRITE + 1;

  /** An insert that the caller's own rule refused, as it would under any policy. */
  static final int FORBIDDEN = DELETE + 1;

  static final int OUTCOMES = FORBIDDEN + 1;

  static final Counts NONE = new Counts(outcome -> 0);

  private final long[] counts;

  Counts(IntToLongFunction count) {
    counts = IntStream.range(0, OUTCOMES).mapToLong(count).toArray();
  }

  public long get(int outcome) {
    return counts[outcome];
  }

  public long hits() {
    return sum(get(READ_HIT), get(UPDATE + Decision.ALLOWED));
  }

  /** A write that drops a copy counts as a miss. */
  public long misses() {
    return sum(get(MISS), refused(UPDATE));
  }

  public long requests() {
    return sum(hits(), misses());
  }

  /** Returns the inserts and updates that got a decision. */
  public long writes(int decision) {
    long forbidden = decision == Decision.REFUSED_BY_POLICY ? get(FORBIDDEN) : 0;
    return sum(sum(get(INSERT + decision), get(UPDATE + decision)), forbidden);
  }

  /** Returns the inserts, or the updates, that were refused for any reason. */
  public long refused(int kind) {
    return Arrays.stream(counts, kind + Decision.ALLOWED + 1, kind + Decision.COUNT)
        .reduce(0, Counts::sum);
  }

  public long refused() {
    return sum(sum(refused(INSERT), refused(UPDATE)), get(FORBIDDEN));
  }

  Counts merge(Counts other, LongBinaryOperator how) {
    return new Counts(outcome -> how.applyAsLong(get(outcome), other.get(outcome)));
  }

  /** Adds two counts, stopping at the largest long. */
  static long sum(long a, long b) {
    return b > 0 && a > Long.MAX_VALUE - b ? Long.MAX_VALUE : a + b;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Counts that && Arrays.equals(counts, that.counts);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(counts);
  }
}
