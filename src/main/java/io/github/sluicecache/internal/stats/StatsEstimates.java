package io.github.sluicecache.internal.stats;

/**
 * An admitter's counts with Sluice and without it. At any time the real cache gives one of the two,
 * and the other is an estimate: with Sluice in shadow mode, and otherwise without it.
 *
 * @param atStart the real counts when the admitter last entered or left shadow mode
 * @param enforcedBefore the counts with Sluice until then
 * @param baselineBefore the counts without Sluice until then
 * @param enforcedSample what the miniature with Sluice has done since
 * @param baselineSample what the miniature without it has done since
 */
public record StatsEstimates(
    boolean shadowMode,
    Totals atStart,
    Totals enforcedBefore,
    Totals baselineBefore,
    SampleCounts enforcedSample,
    SampleCounts baselineSample) {

  public static StatsEstimates start(boolean shadowMode) {
    return new StatsEstimates(
        shadowMode, Totals.NONE, Totals.NONE, Totals.NONE, new SampleCounts(), new SampleCounts());
  }

  /** Returns estimates that go on from these, in the other mode. */
  public StatsEstimates switched(Totals real) {
    return new StatsEstimates(
        !shadowMode, real, enforced(real), baseline(real), new SampleCounts(), new SampleCounts());
  }

  public Totals enforced(Totals real) {
    Totals since = real.minus(atStart);
    return enforcedBefore
        .plus(shadowMode ? enforcedSample.estimate(since.atLeastZero(), baselineSample) : since)
        .atLeastZero();
  }

  public Totals baseline(Totals real) {
    Totals since = real.minus(atStart);
    return baselineBefore
        .plus(shadowMode ? since : baselineSample.estimate(since.atLeastZero(), enforcedSample))
        .atLeastZero();
  }
}
