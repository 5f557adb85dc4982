package io.github.sluicecache.internal.stats;

import java.util.function.LongBinaryOperator;

/**
 * The numbers behind an admitter's statistics. A difference of two may hold negative ones.
 *
 * @param unobservedMisses the deferred misses that the policy never saw, which have no size
 * @param undecidedMisses the other deferred misses whose write the policy did not decide, since it
 *     was never due, or was forced or forbidden
 * @param forced the forced writes that the budget allowed
 * @param hotRefusals the refusals of hot keys that admitting everything would not have made
 */
public record Counts(
    long readHits,
    long writeHits,
    long misses,
    long unobservedMisses,
    long admitted,
    long invalidations,
    long refusedByPolicy,
    long refusedByFilter,
    long refusedByBudget,
    long failedWrites,
    long bytesHit,
    long bytesMissed,
    long bytesWritten,
    long bytesUpdated,
    long bytesRefused,
    long undecidedMisses,
    long bytesUndecided,
    long forced,
    long bytesForced,
    long hotRefusals,
    long bytesHotRefused) {
  public static final Counts NONE =
      new Counts(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

  long requests() {
    return readHits + writeHits + misses;
  }

  public long refused() {
    return refusedByPolicy + refusedByFilter + refusedByBudget;
  }

  Counts plus(Counts other) {
    return merge(other, Counts::saturatedSum);
  }

  public Counts minus(Counts other) {
    return merge(other, (a, b) -> a - b);
  }

  public Counts atLeastZero() {
    return merge(NONE, Math::max);
  }

  /** Adds two counts, stopping at the largest long. */
  static long saturatedSum(long a, long b) {
    return b > 0 && a > Long.MAX_VALUE - b ? Long.MAX_VALUE : a + b;
  }

  private Counts merge(Counts other, LongBinaryOperator how) {
    return new Counts(
        how.applyAsLong(readHits, other.readHits),
        how.applyAsLong(writeHits, other.writeHits),
        how.applyAsLong(misses, other.misses),
        how.applyAsLong(unobservedMisses, other.unobservedMisses),
        how.applyAsLong(admitted, other.admitted),
        how.applyAsLong(invalidations, other.invalidations),
        how.applyAsLong(refusedByPolicy, other.refusedByPolicy),
        how.applyAsLong(refusedByFilter, other.refusedByFilter),
        how.applyAsLong(refusedByBudget, other.refusedByBudget),
        how.applyAsLong(failedWrites, other.failedWrites),
        how.applyAsLong(bytesHit, other.bytesHit),
        how.applyAsLong(bytesMissed, other.bytesMissed),
        how.applyAsLong(bytesWritten, other.bytesWritten),
        how.applyAsLong(bytesUpdated, other.bytesUpdated),
        how.applyAsLong(bytesRefused, other.bytesRefused),
        how.applyAsLong(undecidedMisses, other.undecidedMisses),
        how.applyAsLong(bytesUndecided, other.bytesUndecided),
        how.applyAsLong(forced, other.forced),
        how.applyAsLong(bytesForced, other.bytesForced),
        how.applyAsLong(hotRefusals, other.hotRefusals),
        how.applyAsLong(bytesHotRefused, other.bytesHotRefused));
  }
}
