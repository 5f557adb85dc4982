package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.sampling.RequestOutcome;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Decay;

/**
 * Keeps the admitter's hits within an allowance of the baseline's, by setting the price of a write.
 * Not thread-safe.
 */
final class HitFloor {
  /*
   * The credit is the admitter's hits, less the baseline's, plus the allowance for each request.
   * While it is positive the floor holds. It is kept in cachefuls of requests.
   *
   * A refusal costs its hit up to a cacheful later, so the credit alone would react too late. The
   * margin is the credit less what is likely to be lost already:
   *
   *   risk   = LEAST_RISK + EXPOSURE_RISK * hit ratio + false hits + ROOM_RISK * missing room
   *   margin = credit - risk * exposure - TREND_RISK * recent loss
   *   price of a write = min(penalty, PRICE_PER_MARGIN * margin)
   *
   * The exposure counts the items that the baseline holds and the admitter refused. The false hits
   * are the share of recent requests that the real cache missed and its miniature hit. They say how
   * far the miniatures can be trusted. The missing room is the share of the stated capacity that
   * the real cache seems not to use. Expiry can pass for that, and the baseline is then underrated.
   *
   * A new admitter has no credit, so it would let a scan flush a cache that was already full. There
   * the first cacheful of exposure is waived, until refusals are seen to cost hits or there has
   * been time to earn credit.
   *
   * With no margin left, everything is admitted, which stops the loss. That never repays a debt, so
   * a candidate that steadily beats the baseline may go on leading, until it has lost its stake.
   * A stake comes back with time, so the sum of lost stakes has a limit too. Otherwise a candidate
   * whose lead never shows in the real cache would lose one after another. The whole debt has no
   * such limit, since after an outage or a resize a stake is the quickest way to repay it.
   *
   * The risks trade writes against the worst case. Higher ones refuse less on a small credit,
   * and so lose less when a refused scan is suddenly read again.
   */

  /** A gain of long ago must not pay for a long loss now, so the credit stops here. */
  private static final double MOST_CREDIT = 1;

  /** The cachefuls over which a debt is forgotten, so that none is owed for ever. */
  private static final double DEBT_MEMORY = 64;

  // The factors of the two formulas above.
  private static final double PRICE_PER_MARGIN = 9;
  private static final double LEAST_RISK = 0.015;
  private static final double EXPOSURE_RISK = 0.2;
  private static final double ROOM_RISK = 0.1;
  private static final double TREND_RISK = 0.2;

  // The cachefuls that the baseline's hit ratio, and the recent loss, are averaged over.
  private static final double HIT_RATIO_MEMORY = 4;
  private static final double TREND_MEMORY = 0.25;

  /** A margin this far below zero still counts as none lost, so that a new admitter may begin. */
  private static final double TOLERANCE = 0.001;

  /** To lead in debt, a candidate must beat the baseline by this many times the allowance. */
  private static final double CLEAR_LEAD = 4;

  /** The further debt that such a candidate may run up, and the cachefuls until it may again. */
  private static final double STAKE = 0.012;

  private static final double STAKE_MEMORY = 4;

  /** Once a stake is lost, all but this share must come back, since short tries achieve nothing. */
  private static final double STAKE_OUTSTANDING = 0.3;

  /**
   * A lead over this raises the stake. Such a lead comes from holding a loop, and the real cache
   * loses hits for some laps before it holds one too.
   */
  private static final double LARGE_LEAD = 0.12;

  /**
   * Nothing is staked while this much of the debt is lost stakes. They are forgotten as the debt
   * is, so staking can go on costing only about 0.3 points.
   */
  private static final double MOST_LOST_STAKES = 0.2;

  /** The most that is kept of a debt that is forgiven. */
  private static final double DEBT_KEPT = 0.01;

  // The waiver runs out over this many cachefuls of requests, or of lost hits.
  private static final double WAIVER_REQUESTS = 32;
  private static final double WAIVER_LOST_HITS = 0.02;

  /**
   * The cachefuls for which everything is admitted after a kill. The real cache may have changed
   * since the checkpoint, and until the miniatures match it they cannot show what a refusal costs.
   */
  private static final double PAUSE = 2;

  /** One request, in cachefuls. */
  private final double step;

  /** The share of the exposure that outlasts one more insert into the baseline. */
  private final double exposureKept;

  /** The requests to the real cache that a cacheful stands for. */
  private final double realCacheful;

  private double credit;
  private double recentGain;
  private double exposure;
  private double baselineHitRatio;
  private double requests;
  private double falseHits;
  private double missingRoom;

  /** Where a stake is counted from: the best recent credit, up to half of the likely loss. */
  private double recentBest;

  private boolean stakeIsLost;
  private double lostStakes;

  /** The exposure that does not count if the cache started warm. */
  private double waiver = 1;

  private boolean startedWarm;
  private boolean shadowMode;

  /** What is left of the pause. */
  private double pause;

  /** The refusals that were not the floor's to prevent, whose lost hits run up no large debt. */
  private double excused;

  /**
   * @param cacheful the sampled requests that count as a cacheful
   * @param entries how many typical items a miniature cache holds
   * @param realEntries how many the real cache holds
   */
  HitFloor(int cacheful, int entries, long realEntries) {
    realCacheful = (double) cacheful / entries * (double) realEntries;
    step = 1.0 / cacheful;
    exposureKept = 1 - 1.0 / entries;
  }

  /**
   * Counts a sampled request.
   *
   * @param worth what a hit on it would count for, where a typical one is 1
   */
  void count(RequestOutcome request, boolean falseHit, double worth, double maxHitLoss) {
    double amount = worth * step;
    pause = Math.max(0, pause - step);
    falseHits = Decay.fade(falseHits, 1 - step) + (falseHit ? amount : 0);
    double forgiven = request.gain() < 0 && credit < -DEBT_KEPT ? Math.min(excused, amount) : 0;
    excused -= forgiven;
    double lost = request.gain() < 0 ? amount : 0;
    waiver = Math.max(0, waiver - step / WAIVER_REQUESTS - lost / WAIVER_LOST_HITS);
    credit = Math.min(MOST_CREDIT, credit + forgiven + amount * (request.gain() + maxHitLoss));
    if (credit < 0) {
      credit = Decay.fade(credit, 1 - step / DEBT_MEMORY);
    }
    lostStakes = Math.min(Decay.fade(lostStakes, 1 - step / DEBT_MEMORY), Math.max(0, -credit));
    recentBest =
        Math.min(
            likelyLoss() / 2,
            Math.max(credit, recentBest + (credit - recentBest) * step / STAKE_MEMORY));
    recentGain =
        Decay.fade(recentGain, 1 - step / TREND_MEMORY) + amount / TREND_MEMORY * request.gain();
    // A young average is a plain mean, or the risk would be underrated just when credit is least.
    double weight = Math.max(step / HIT_RATIO_MEMORY, 1 / ++requests);
    baselineHitRatio =
        Decay.fade(baselineHitRatio, 1 - weight) + (request.baselineHit() ? weight : 0);
    if (!request.baselineHit()) {
      exposure = Decay.fade(exposure, exposureKept) + (request.isRefused() ? amount : 0);
      excused = Decay.fade(excused, exposureKept);
    } else if (request == RequestOutcome.ONLY_BASELINE_HIT_THEN_ADMITTED) {
      exposure = Math.max(0, exposure - amount);
    }
  }

  void setUsableRoom(double share) {
    missingRoom = 1 - share;
  }

  void setStartedWarm(boolean startedWarm) {
    this.startedWarm = startedWarm;
  }

  /** A gain in shadow mode is only foretold, so it must not pay for the loss of real hits. */
  void setShadowMode(boolean shadowMode) {
    if (this.shadowMode && !shadowMode) {
      forgetGain();
    }
    this.shadowMode = shadowMode;
  }

  private double margin() {
    return credit - likelyLoss();
  }

  private double likelyLoss() {
    double risk =
        LEAST_RISK + EXPOSURE_RISK * baselineHitRatio + falseHits + ROOM_RISK * missingRoom;
    double exposed = startedWarm ? Math.max(0, exposure - waiver) : exposure;
    return risk * exposed - TREND_RISK * Math.min(0, recentGain);
  }

  /** Returns what a write may be charged, up to the operator's penalty. */
  double price(double penalty) {
    return Math.min(penalty, PRICE_PER_MARGIN * Math.max(0, margin()));
  }

  /**
   * Returns whether every write must be allowed.
   *
   * @param bestLead the hits for each request by which the best candidate steadily beats the
   *     baseline
   */
  boolean needsEveryWrite(double bestLead, double maxHitLoss) {
    // The smaller the allowance, the longer a debt takes to repay in any other way.
    double clearLead = TOLERANCE + CLEAR_LEAD * maxHitLoss + falseHits;
    double stake = STAKE + Math.max(0, bestLead - LARGE_LEAD) / 2;
    boolean lost = recentBest - credit > (stakeIsLost ? STAKE_OUTSTANDING * stake : stake);
    lostStakes += lost && !stakeIsLost ? stake : 0;
    stakeIsLost = lost;
    return isMarginSpent()
        && (pause > 0 || bestLead <= clearLead || lost || lostStakes > MOST_LOST_STAKES);
  }

  boolean isMarginSpent() {
    return pause > 0 || margin() < -TOLERANCE;
  }

  boolean isInDebt() {
    return credit < 0;
  }

  /** Forgets most of a debt that was forced by the budget, and the losses still to come of it. */
  void forgiveDebt() {
    excused = exposure;
    credit = Math.max(credit, -DEBT_KEPT);
  }

  /** Notes that there is no floor, so that one set later is not charged for earlier refusals. */
  void excuseCacheful() {
    excused = 1;
  }

  /** Forgets any gain, as when it was counted under a wrong belief. */
  void forgetGain() {
    credit = Math.min(0, credit);
  }

  /** Gives up what a killed process may have spent after it saved this state. */
  void assumeSpent() {
    forgetGain();
    waiver = 0;
    pause = PAUSE;
  }

  double[] snapshot() {
    return new double[] {
      credit,
      recentGain,
      exposure,
      baselineHitRatio,
      excused,
      realCacheful,
      waiver,
      lostStakes,
      pause,
      shadowMode ? 1 : 0
    };
  }

  void restore(StateSection saved) {
    credit = saved.nextDouble();
    recentGain = saved.nextDouble();
    exposure = saved.nextDouble();
    baselineHitRatio = saved.nextDouble();
    requests = baselineHitRatio > 0 ? HIT_RATIO_MEMORY / step : 0;
    excused = saved.remaining() > 0 ? saved.nextDouble() : 0;
    // After a resize, the same hits are another number of cachefuls.
    double scale = saved.remaining() > 0 ? saved.nextDouble() / realCacheful : 1;
    waiver = saved.remaining() > 0 ? saved.nextDouble() : 0;
    lostStakes = saved.remaining() > 0 ? saved.nextDouble() : 0;
    pause = saved.remaining() > 0 ? saved.nextDouble() : 0;
    shadowMode = saved.remaining() > 0 && saved.nextDouble() > 0;
    credit = Math.min(MOST_CREDIT, scale * credit);
    recentBest = Math.min(0, credit);
  }
}
