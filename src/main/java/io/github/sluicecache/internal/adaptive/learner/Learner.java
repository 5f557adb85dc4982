package io.github.sluicecache.internal.adaptive.learner;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.adaptive.candidate.Candidate;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Admits the classes of access whose expected hits pay for the write and for the room. Not
 * thread-safe.
 */
public final class Learner implements Candidate {
  /*
   * A cache keeps an untouched item for some lifetime. The room that it takes meanwhile could have
   * earned hits for another item, and that loss for each tick is called the rent. A learner reads
   * both off its own miniature cache. Value iteration then gives each class of access a value: the
   * hits that holding the item is expected to earn, less its rent. A class is admitted if its value
   * exceeds the cost of a write.
   *
   * A learner that adds a surcharge to that cost admits less. That suits a tight budget, and guards
   * against its own optimism about a loop.
   */
  private static final int BANDS = ReuseRates.BANDS;

  /** The largest size to plan for, over the typical one. It is past the last band of sizes. */
  private static final double LARGEST = 256;

  private final String name;
  private final double surcharge;
  private final double rentScale;

  // The prices for an item of the typical size, and for one of the size that is being planned for.
  private final ChoiceValues values = new ChoiceValues();
  private final ChoiceValues atSize = new ChoiceValues();

  /** What holding an item is expected to earn, and to cost in rent, after each class of access. */
  private final float[] earnings = new float[AccessClass.COUNT];

  private final float[] rents = new float[AccessClass.COUNT];

  /** For each band, the share of a lifetime that is left after waiting so long. */
  private final float[] lifeLeft = new float[BANDS];

  private double lifetime;
  private double rent;
  private double penalty;
  private boolean hitsAreEqual;
  private boolean rentsBySize;

  /** The part of a write's cost that grows with its size while its hits do not. */
  private double costBySize;

  // The band in which items are evicted, and what the cached items do there and in the next.
  private int lastBand;
  private final double[] lastReturns = new double[2];
  private final double[] lastWaits = new double[2];

  public Learner(String name, double surcharge, double rentScale) {
    this.name = name;
    this.surcharge = surcharge;
    this.rentScale = rentScale;
  }

  @Override
  public String name() {
    return name;
  }

  /**
   * Starts a round of planning. Room is worth what the items nearest to eviction earn with it.
   *
   * @param evictedAfter the ticks for which there is room for an untouched item
   * @param expiredAfter the ticks after which an item is lost even if it is used
   */
  void begin(
      CostMode mode,
      @Nullable Objective objective,
      double penalty,
      double evictedAfter,
      double expiredAfter,
      boolean sizedInBytes,
      double residentWeight) {
    values.set(mode, penalty, surcharge);
    this.penalty = penalty;
    hitsAreEqual = objective == Objective.HITS;
    rentsBySize = sizedInBytes && objective != Objective.BYTE_HITS;
    costBySize =
        objective == Objective.BYTE_HITS ? 0 : surcharge + (objective == null ? 0 : penalty);
    lifetime = Math.min(evictedAfter, expiredAfter);
    rent = expiredAfter < evictedAfter ? 0 : rentScale * returnRateAtEviction() / residentWeight;
    Arrays.fill(lastReturns, 0);
    Arrays.fill(lastWaits, 0);
    lastBand = 0;
    for (int band = 0; band < BANDS; band++) {
      double middle = ReuseRates.LIMITS[band] - ReuseForecast.width(band) / 2;
      lifeLeft[band] = (float) Math.max(0, 1 - middle / expiredAfter);
      lastBand += band < BANDS - 1 && ReuseRates.LIMITS[band] < evictedAfter ? 1 : 0;
    }
  }

  /**
   * A band is wide, and its returns may all come long before any item is evicted. The geometric
   * mean with the next band is high only if keys are still returning at that age.
   */
  private double returnRateAtEviction() {
    double product = 1;
    for (int i = 0; i < lastReturns.length; i++) {
      product *= lastReturns[i] / (lastWaits[i] + ReuseRates.LIMITS[bandNearEviction(i)]);
    }
    return Math.sqrt(product);
  }

  private int bandNearEviction(int offset) {
    return Math.min(BANDS - 1, lastBand + offset);
  }

  /**
   * Takes a step of value iteration on one class. A return is credited only with what being cached
   * adds to it, since the item could be inserted then instead.
   *
   * <p>Where every hit is worth one, a large item needs many hits to pay, so it looks further ahead
   * than a small one. The step is then taken for the largest item that the class now admits, since
   * only the decisions near that size are in doubt.
   *
   * @param hitRatio the share of the class's accesses whose item is cached already
   */
  void plan(int accessClass, ReuseForecast forecast, ReuseRates rates, double hitRatio) {
    double size = hitsAreEqual ? Math.min(LARGEST, largestInsert(accessClass)) : 1;
    double rentedSize = rentsBySize ? size : 1;
    atSize.set(values.mode, size * penalty, size * surcharge);
    double earned = 0;
    double held = 0;
    for (int band = 0; band < BANDS; band++) {
      double share = forecast.shareWithin(band, lifetime);
      if (share == 0) {
        break;
      }
      held += share * forecast.waits[band];
      if (forecast.reads[band] > 0) {
        double next = value(AccessClass.next(accessClass, band, false), rentedSize);
        earned += share * forecast.reads[band] * atSize.readAdvantage(next, lifeLeft[band]);
      }
      if (forecast.writes[band] > 0) {
        double next = value(AccessClass.next(accessClass, band, true), rentedSize);
        earned += share * forecast.writes[band] * atSize.writeAdvantage(next);
      }
    }
    earnings[accessClass] = (float) earned;
    rents[accessClass] = (float) (rent * held);
    // An item stays after a hit even if it is not worth inserting, and an insert may push it out.
    double cached = values.insertMargin(value(accessClass)) > 0 ? 1 : hitRatio;
    for (int i = 0; i < lastReturns.length; i++) {
      int band = bandNearEviction(i);
      lastReturns[i] +=
          cached
              * (rates.returns(accessClass, band, ReuseRates.READ)
                  + rates.returns(accessClass, band, ReuseRates.WRITE));
      lastWaits[i] += cached * rates.waited(accessClass, band);
    }
  }

  private double value(int accessClass) {
    return value(accessClass, 1);
  }

  private double value(int accessClass, double size) {
    return earnings[accessClass] - size * rents[accessClass];
  }

  @Override
  public double largestInsert(int accessClass) {
    return largest(values.insertMargin(value(accessClass)), accessClass);
  }

  /** A tie goes to the update, so that a learner which knows nothing drops nothing. */
  @Override
  public double largestUpdate(int accessClass) {
    return largest(values.updateMargin(value(accessClass)) + 1e-9, accessClass);
  }

  /** The surcharge, and in a cache of bytes the rent, grow with the size and use up the margin. */
  private double largest(double margin, int accessClass) {
    double perSize = costBySize + (rentsBySize ? rents[accessClass] : 0);
    if (perSize == 0) {
      return margin > 0 ? Double.POSITIVE_INFINITY : 0;
    }
    return Math.max(0, 1 + margin / perSize);
  }
}
