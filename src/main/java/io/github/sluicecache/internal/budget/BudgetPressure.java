package io.github.sluicecache.internal.budget;

import io.github.sluicecache.internal.util.Decay;
import org.jspecify.annotations.Nullable;

/**
 * Says how much more a write must be worth as the budget runs out. The pressure is 0 for a full
 * balance and 1 for an empty one. Not thread-safe.
 */
public final class BudgetPressure {
  /*
   * Under budgets of 3% and 25% of what admitting everything writes, doubling RESERVE costs 2.1% of
   * the hits, halving CALM 1.5%, and doubling SCALE 1.2%. Any other halving or doubling of the four
   * moves them by under 0.7%.
   */

  /** The emptiest that the bucket may be while writes cost only their penalty. */
  private static final double CALM = 0.1;

  /** About the surcharge when the bucket is half way from calm to empty. */
  private static final double SCALE = 0.05;

  /** Keeps the surcharge finite at an empty bucket. */
  private static final double SLACK = 0.02;

  /** The most of the bucket that is kept back for updates. */
  private static final double RESERVE = 0.4;

  /** The cachefuls of writes over which inserts and updates are counted. */
  private static final double MEMORY = 4;

  /** The most that is taken off the penalty, in hits and as a share of it. */
  private static final double MOST_REBATE = 0.05;

  private static final double MOST_REBATE_SHARE = 0.5;

  /** A budget counts as a real limit for so many cachefuls of requests after it was this empty. */
  private static final int LIMITS_FOR = 64;

  private static final double LIMITING = 0.3;

  private final int cacheful;
  private final double kept;
  private double inserts;
  private double updates;
  private TokenBucket.@Nullable Terms limitingTerms;
  private long limitsUntil;

  /**
   * @param cacheful the sampled requests that count as a cacheful
   */
  public BudgetPressure(int cacheful) {
    this.cacheful = cacheful;
    kept = 1 - 1 / (MEMORY * cacheful);
  }

  /**
   * Returns the hits that a typical write must earn on top of its penalty. It climbs steeply as the
   * balance nears zero. The balance therefore settles at the level where the writes that are still
   * admitted spend just what the budget earns.
   */
  public static double surcharge(double pressure) {
    double strain = Math.max(0, pressure - CALM) / (1 - CALM);
    return SCALE * strain / (1 + SLACK - strain);
  }

  /**
   * Follows the pressure, and returns whether the budget is what limits the writes, as it was
   * lately short.
   *
   * @param now the sampled requests so far
   */
  public boolean isLimiting(TokenBucket.Terms terms, double pressure, long now) {
    if (pressure > LIMITING) {
      limitingTerms = terms;
      limitsUntil = now + (long) LIMITS_FOR * cacheful;
    }
    return now < limitsUntil && terms.equals(limitingTerms);
  }

  /**
   * Returns the hits to take off the penalty under a limiting budget. Once its bucket is full again
   * it throws away what it earns, which is better spent on items that pay late.
   */
  public static double rebate(double penalty) {
    return Math.min(MOST_REBATE, MOST_REBATE_SHARE * penalty);
  }

  /** Counts an insert that was made, or a write to a cached item. */
  public void count(boolean update) {
    inserts = Decay.fade(inserts, kept) + (update ? 0 : 1);
    updates = Decay.fade(updates, kept) + (update ? 1 : 0);
  }

  /**
   * Returns whether what is left should be kept for updates. A refused update loses the item too,
   * so inserts must not drain the bucket before a burst of them.
   */
  public boolean isReserved(double pressure) {
    return 1 - pressure < RESERVE * Math.min(1, 2 * updates / (inserts + updates + 1));
  }
}
