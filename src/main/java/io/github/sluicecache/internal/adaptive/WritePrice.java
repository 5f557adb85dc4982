package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.state.StateSection;
import java.util.function.Consumer;

/**
 * The penalty, the floor and the budget as one number: what a typical write costs, in hits. Not
 * thread-safe.
 *
 * <pre>
 * price = min(penalty, slope × the floor's margin) + the budget's surcharge
 * </pre>
 */
final class WritePrice {
  /** The price rises by this for each hit a request of margin. */
  private static final double SLOPE = 3;

  /** A debt below this is within the sample's error. */
  private static final double TOLERANCE = 0.002;

  /** A leader that steadily beats the baseline by over a point may borrow part of its lead. */
  private static final double LEAST_LEAD = 0.01;

  private static final double LEAD_BORROWED = 0.25;

  /**
   * One bad bet can decide a short life. So the credit, with the allowance so far counted several
   * times over, has to cover the loss of this share of the refused items that are still at risk.
   */
  private static final double WORST_RISK = 1.0 / 3;

  private static final double ALLOWANCES_LENT = 6;

  /** What a cache that starts full may spend on keeping its items, whose worth no sample shows. */
  private static final double WARM_CREDIT = 0.25;

  /** The share of a burst that may be spent for nothing. */
  private static final double FREE_SHARE = 0.1;

  /** From there the surcharge starts at this, and rises steeply as the balance runs out. */
  private static final double LEAST_SURCHARGE = 0.03;

  private static final double SURCHARGE_SLOPE = 0.1;

  /** Just past an empty balance, so that the surcharge stays finite. */
  private static final double POLE = 1.02;

  /** Above this surcharge, which is at a third of a burst, even empty room is not worth a write. */
  private static final double FILL_SURCHARGE = 0.06;

  /** A shortage is blamed for the floor's debt for this many periods, as its losses come late. */
  private static final double SHORTAGE_MEMORY = 2;

  private static final String HITS = "floor of hits";
  private static final String BYTE_HITS = "floor of byte hits";
  private static final String LIFE = "floor's life";

  final HitFloor hits = new HitFloor();
  final HitFloor byteHits = new HitFloor();

  private final RuntimeSettings settings;

  /** The periods since the start or the last kill. */
  private double life;

  /** A kill hides the losses from earlier refusals, so the next life takes no risk on trust. */
  private boolean followsKill;

  private double lastShortage = Double.NEGATIVE_INFINITY;
  private double margin;

  /** What the worst loss would leave uncovered. */
  private double exposure;

  private double surcharge;

  WritePrice(RuntimeSettings settings) {
    this.settings = settings;
  }

  void endRound(double periods, double guarded) {
    life += periods;
    if (settings.hasFloor()) {
      hits.endRound(periods, guarded, settings.maxHitLoss());
      byteHits.endRound(periods, guarded, settings.maxHitLoss());
    }
  }

  /**
   * Returns the price.
   *
   * @param penalty the user's, for a typical item
   * @param atRisk the refused items that the baseline still holds, for each request of a period
   */
  double update(double penalty, double atRisk) {
    TokenBucket budget = settings.policyBudget();
    double spent = budget == null ? 0 : budget.pressure();
    surcharge =
        spent <= FREE_SHARE
            ? 0
            : LEAST_SURCHARGE + SURCHARGE_SLOPE * (spent - FREE_SHARE) / (POLE - spent);
    if (surcharge > 0) {
      lastShortage = life;
    }
    if (!settings.hasFloor()) {
      margin = Double.POSITIVE_INFINITY;
      exposure = 0;
      return penalty + surcharge;
    }
    double allowance = settings.maxHitLoss() * life;
    margin = Math.min(hits.margin(atRisk), byteHits.margin(atRisk));
    exposure =
        (followsKill ? atRisk : WORST_RISK * atRisk - ALLOWANCES_LENT * allowance) - credit();
    return Math.min(penalty, SLOPE * Math.max(0, margin)) + surcharge;
  }

  double surcharge() {
    return surcharge;
  }

  private double credit() {
    return Math.min(hits.credit(), byteHits.credit());
  }

  /**
   * Returns whether the floor needs everything to be admitted, and the budget can afford it.
   *
   * @param lead by how much the leader's hit ratio has been beating the baseline's
   */
  boolean needsEveryHit(double lead) {
    return surcharge == 0
        && (margin + TOLERANCE + LEAD_BORROWED * Math.max(0, lead - LEAST_LEAD) < 0
            || exposure > TOLERANCE + Math.max(0, lead) / 2);
  }

  /** Returns whether unused room should be filled with whatever comes. */
  boolean allowsFilling(double penalty) {
    return surcharge < FILL_SURCHARGE
        && (settings.hasFloor() || penalty <= CacheCapacity.FREE_FILL_PENALTY);
  }

  boolean isBudgetOverridingFloor() {
    return settings.hasFloor() && credit() < -TOLERANCE && life - lastShortage < SHORTAGE_MEMORY;
  }

  void onRefusalByBudget() {
    lastShortage = life;
  }

  void forgetShortage() {
    lastShortage = Double.NEGATIVE_INFINITY;
  }

  /** Gives up any credit, as when the hits that earned it were not real. */
  void forfeitCredit() {
    hits.setCredit(Math.min(0, hits.credit()));
    byteHits.setCredit(Math.min(0, byteHits.credit()));
  }

  void onWarmStart() {
    hits.setCredit(WARM_CREDIT);
    byteHits.setCredit(WARM_CREDIT);
  }

  void onKill() {
    forfeitCredit();
    followsKill = true;
    life = 0;
  }

  void export(Consumer<StateSection> out) {
    out.accept(hits.export(HITS));
    out.accept(byteHits.export(BYTE_HITS));
    out.accept(StateSection.ofDoubles(LIFE, life, followsKill ? 1 : 0));
  }

  void restore(StateSection saved) {
    switch (saved.name()) {
      case HITS -> hits.restore(saved);
      case BYTE_HITS -> byteHits.restore(saved);
      case LIFE -> {
        life = saved.nextDouble();
        followsKill = saved.nextDouble() > 0;
      }
      default -> {}
    }
  }
}
