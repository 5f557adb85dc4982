package io.github.sluicecache.internal.stats;

import io.github.sluicecache.internal.sampling.MiniatureTotals;

/**
 * An admitter's counts with Sluice and without it. At any time the real cache gives one of the two,
 * and the other is an estimate: with Sluice in shadow mode, and otherwise without it. Immutable.
 *
 * @param atStart the real counts when the admitter last entered or left shadow mode
 * @param enforcedBefore the counts with Sluice until then
 * @param baselineBefore the counts without Sluice until then
 * @param sample what the miniature caches have done since
 */
public record StatsEstimates(
    boolean shadowMode,
    Counts atStart,
    Counts enforcedBefore,
    Counts baselineBefore,
    MiniatureTotals sample) {

  public static StatsEstimates start(boolean shadowMode) {
    return new StatsEstimates(
        shadowMode, Counts.NONE, Counts.NONE, Counts.NONE, new MiniatureTotals());
  }

  /** Returns estimates that go on from these, in the other mode. */
  public StatsEstimates switched(Counts real) {
    return new StatsEstimates(
        !shadowMode, real, enforced(real), baseline(real), new MiniatureTotals());
  }

  public Counts enforced(Counts real) {
    Counts since = real.minus(atStart);
    return enforcedBefore
        .plus(
            shadowMode
                ? CountsEstimator.estimate(
                    since.atLeastZero(), sample.baseline(), sample.enforced())
                : since)
        .atLeastZero();
  }

  public Counts baseline(Counts real) {
    Counts since = real.minus(atStart);
    return baselineBefore
        .plus(
            shadowMode
                ? since
                : CountsEstimator.estimate(
                    since.atLeastZero(), sample.enforced(), sample.baseline()))
        .atLeastZero();
  }
}
