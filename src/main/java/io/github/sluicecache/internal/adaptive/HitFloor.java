package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Decay;

/**
 * The account of one hit ratio against its floor, in hits for each request of a period. Not
 * thread-safe.
 *
 * <p>The credit is the hits so far, less the baseline's, plus the allowance. A refusal loses its
 * hit only later, so the margin that may be spent is the credit less what is still at risk.
 */
final class HitFloor {
  /** A long good spell must not pay for a long bad one. */
  private static final double MOST_CREDIT = 1;

  /** Nor can a loss be made good by admitting everything for ever, so debts fade over periods. */
  private static final double DEBT_MEMORY = 64;

  /** The chance that a refused item loses a hit is taken as this, plus a share of the hit ratio. */
  private static final double LEAST_RISK = 0.005;

  private static final double RISK_PER_HIT_RATIO = 0.1;
  private static final double HIT_RATIO_MEMORY = 4;

  /** Losses come in runs, so those of the last quarter period are expected to go on. */
  private static final double TREND_MEMORY = 0.25;

  private static final double TREND_AHEAD = 0.2;

  private double credit;
  private double trend;
  private double baselineHits;
  private double time;

  private double roundGain;
  private double roundBaselineMisses;

  void count(boolean hit, boolean baselineHit, double weight) {
    roundGain += weight * ((hit ? 1 : 0) - (baselineHit ? 1 : 0));
    roundBaselineMisses += baselineHit ? 0 : weight;
  }

  /**
   * @param guarded the share of the requests whose hits the floor guards
   */
  void endRound(double periods, double guarded, double maxHitLoss) {
    credit = Math.min(MOST_CREDIT, credit + roundGain + maxHitLoss * guarded * periods);
    if (credit < 0) {
      credit *= Decay.kept(periods, DEBT_MEMORY);
    }
    trend = Decay.fade(trend, Decay.kept(periods, TREND_MEMORY)) + roundGain / TREND_MEMORY;
    // Hits are found from misses, which the luck of sampling a hot key does not sway.
    double kept = Decay.kept(periods, HIT_RATIO_MEMORY);
    baselineHits = Decay.fade(baselineHits, kept) + guarded * periods - roundBaselineMisses;
    time = time * kept + periods;
    roundGain = 0;
    roundBaselineMisses = 0;
  }

  double credit() {
    return credit;
  }

  void setCredit(double credit) {
    this.credit = credit;
  }

  /**
   * @param atRisk the refused items that the baseline still holds
   */
  double margin(double atRisk) {
    double hitRatio = baselineHits > 0 ? baselineHits / (time + 1e-9) : 0;
    return credit
        - (LEAST_RISK + RISK_PER_HIT_RATIO * hitRatio) * atRisk
        + TREND_AHEAD * Math.min(0, trend);
  }

  StateSection export(String name) {
    return StateSection.ofDoubles(name, credit, trend, baselineHits, time);
  }

  void restore(StateSection saved) {
    credit = saved.nextDouble();
    trend = saved.nextDouble();
    baselineHits = saved.nextDouble();
    time = saved.nextDouble();
  }
}
