package io.github.sluicecache.adaptive;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.cost.CostModel;

/**
 * Admits the classes of access whose expected hits pay for the write and for the room.
 *
 * <p>One thread at a time may {@link #plan}. Any thread may ask, and reads each number either
 * before or after the latest plan, both of which will do.
 */
final class Learner {

  /*
   * An LRU cache keeps an untouched item for some lifetime, and room has a rent per tick. Given both,
   * value iteration prices each class. A following learner reads them off its shadow cache as it is.
   * That settles well on steady traffic, but a loop fools it into flushing the cache. An aiming
   * learner fixes the lifetime, and finds the rent at which what it admits just fills the cache.
   */

  static final double FOLLOWING = 0;

  /** The surcharges per write at which plans are made, to find where each class breaks even. */
  private static final double[] SURCHARGES = {0, 0.1, 0.25, 0.5, 1, 2, 4, 8};

  /** Below this margin an aiming learner admits part of a class, as a loop needs. */
  private static final double PARTIAL_MARGIN = 0.1;

  /** Falling somewhat short of the lifetime costs less than leaving room idle. */
  private static final double OVERBOOKING = 1.4;

  private static final double LOWEST_RENT = 1e-6;
  private static final double HIGHEST_RENT = 0.3;
  private static final int RENT_BISECTIONS = 10;

  private final double aim;
  private final Forecast forecast = new Forecast();
  private final Tariff tariff = new Tariff();
  private final float[][] values = new float[SURCHARGES.length][AccessClass.COUNT];
  private double rent;

  private final float[] insertMargin = new float[AccessClass.COUNT];
  private final float[] updateMargin = new float[AccessClass.COUNT];
  private final float[] rentPaid = new float[AccessClass.COUNT];
  private final float[] insertBid = new float[AccessClass.COUNT];
  private final float[] updateBid = new float[AccessClass.COUNT];

  /** Creates a learner that aims at a lifetime in ticks, or is {@link #FOLLOWING}. */
  Learner(double aim) {
    this.aim = aim;
  }

  /** Returns whether to insert an item of a relative weight, given a draw from 0 to 1. */
  boolean admits(int accessClass, double weight, double draw) {
    return insertMargin[accessClass] - rentPaid[accessClass] * (weight - 1)
        > (aim == FOLLOWING ? 0 : PARTIAL_MARGIN * draw);
  }

  boolean updates(int accessClass) {
    return updateMargin[accessClass] >= 0;
  }

  /**
   * Returns the highest surcharge at which the device write would pay. A following learner knows.
   */
  double bid(int accessClass, boolean hit) {
    return (hit ? updateBid : insertBid)[accessClass];
  }

  /** Decides every class anew, from the shadow cache in which this learner's decisions play out. */
  void plan(ReuseRates rates, Shadow shadow, double now, Prices prices) {
    CostModel cost = prices.cost();
    if (aim == FOLLOWING) {
      double lifetime = shadow.lifetime(rates, now);
      forecast.update(rates, lifetime);
      rent = returnRateAt(lifetime, rates) / shadow.residentWeight();
    } else {
      forecast.update(rates, aim);
      shadow.arrivals.advance(now);
      findFillingRent(shadow, cost);
    }
    int levels = aim == FOLLOWING && prices.budget() != null ? SURCHARGES.length : 1;
    for (int level = 0; level < levels; level++) {
      improve(level, cost);
    }
    for (int c = 0; c < AccessClass.COUNT; c++) {
      insertMargin[c] = (float) margin(c, false, 0, cost);
      updateMargin[c] = (float) margin(c, true, 0, cost);
      rentPaid[c] = (float) (rent * forecast.held[c]);
      if (levels > 1) {
        insertBid[c] = breakEven(c, false, cost);
        updateBid[c] = breakEven(c, true, cost);
      }
    }
  }

  /** Room is worth what the items nearest to eviction earn with it. */
  private double returnRateAt(double lifetime, ReuseRates rates) {
    int band = 0;
    while (band < ReuseRates.BANDS - 1 && ReuseRates.LIMITS[band] < lifetime) {
      band++;
    }
    double returns = 0;
    double waited = ReuseRates.LIMITS[band];
    for (int c = 0; c < AccessClass.COUNT; c++) {
      if (insertMargin[c] > 0) {
        returns += rates.returns(c, band, false) + rates.returns(c, band, true);
        waited += rates.waited(c, band);
      }
    }
    return returns / waited;
  }

  private void findFillingRent(Shadow shadow, CostModel cost) {
    double low = LOWEST_RENT;
    double high = HIGHEST_RENT;
    for (int i = 0; i < RENT_BISECTIONS; i++) {
      rent = Math.sqrt(low * high);
      improve(0, cost);
      if (shadow.arrivals.overfill(OVERBOOKING * shadow.entries(), this, forecast.held)) {
        low = rent;
      } else {
        high = rent;
      }
    }
    rent = high;
  }

  /** Returns, unclamped, the share of a class that the plan in the making would admit. */
  double draftChance(int accessClass, double weight) {
    return (tariff.insertMargin(values[0][accessClass])
            - rent * forecast.held[accessClass] * (weight - 1))
        / PARTIAL_MARGIN;
  }

  /** Two steps suffice, since values carry over from the last plan and each step is clamped. */
  private void improve(int level, CostModel cost) {
    tariff.set(cost, SURCHARGES[level]);
    forecast.improve(values[level], tariff, rent);
    forecast.improve(values[level], tariff, rent);
  }

  private double margin(int accessClass, boolean hit, int level, CostModel cost) {
    tariff.set(cost, SURCHARGES[level]);
    double value = values[level][accessClass];
    return hit ? tariff.updateMargin(value) : tariff.insertMargin(value);
  }

  private float breakEven(int accessClass, boolean hit, CostModel cost) {
    double before = 0;
    for (int level = 0; level < SURCHARGES.length; level++) {
      double margin = margin(accessClass, hit, level, cost);
      if (margin <= 0) {
        return level == 0
            ? 0
            : (float)
                (SURCHARGES[level]
                    + (SURCHARGES[level] - SURCHARGES[level - 1]) * margin / (before - margin));
      }
      before = margin;
    }
    return (float) SURCHARGES[SURCHARGES.length - 1];
  }
}
