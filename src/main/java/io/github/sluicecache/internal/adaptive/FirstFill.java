package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.budget.BudgetPressure;
import io.github.sluicecache.internal.policy.CacheCapacity;
import org.jspecify.annotations.Nullable;

/**
 * Says which misses to admit only because the cache has room to spare. Any thread may ask, and one
 * at a time may call the rest.
 */
final class FirstFill {
  /*
   * Filling is a bet that new keys will return. It is made blindly at first. After that it goes on
   * for the writes that the share of keys which have returned would pay for. Keys that have not
   * returned yet may be part of a long loop, so the dearer writes are thinned for a while, and not
   * stopped. Any part of a loop is as good to hold as another, and the delay brings more evidence.
   * Room that is still spare after that goes to keys that keep returning.
   *
   * DEAREST matters most: halving it turns filling off at the default penalty, which costs 1.1
   * points of mean utility. Doubling THINNED_UNTIL costs 0.18. Halving or doubling OPTIMISM,
   * BLIND_UNTIL, CHEAP or THINNING moves it by at most 0.16.
   */

  /** The most that a write may cost, in hits, to be made on the bet alone. */
  private static final double DEAREST = CacheCapacity.FREE_FILL_PENALTY;

  /** A write this cheap is worth the bet whatever the evidence, since keys may return very late. */
  private static final double CHEAP = 0.1;

  /** Most returns are yet to come, so those seen so far count this many times. */
  private static final double OPTIMISM = 5;

  /** The cachefuls of new keys after which the evidence counts, and after which thinning ends. */
  private static final double BLIND_UNTIL = 0.5;

  private static final double THINNED_UNTIL = 1.5;

  /** Both come twice as soon while under this share of the keys have returned. */
  private static final double HARDLY_ANY = 0.005;

  /** Thinning admits one key in this many. */
  private static final int THINNING = 4;

  /** The share of a budget's burst that filling may spend, if the burst would fill the cache. */
  private static final double MOST_OF_BURST = 0.85;

  /** Where hits count by the byte, one item over this many typical ones would stake too much. */
  private static final double LARGEST_BET = 16;

  private final @Nullable Objective objective;
  private final CacheCapacity capacity;
  private final int entries;

  // The largest item to admit always, one time in a few, and once it keeps returning, or else -1.
  private volatile long largest;
  private volatile long largestThinned;
  private volatile long largestReturning;

  private double newKeys;
  private double returns;

  /**
   * @param entries how many typical items a miniature cache holds
   */
  FirstFill(CacheCapacity capacity, CostModel cost, int entries) {
    this.objective = cost.objective().orElse(null);
    this.capacity = capacity;
    this.entries = entries;
  }

  boolean admits(long hash, int accessClass, long bytes) {
    return !AccessClass.isFutile(accessClass)
        && (bytes <= largest
            || (bytes <= largestReturning && AccessClass.leastCount(accessClass) >= 2)
            || (bytes <= largestThinned && (hash >>> 12) % THINNING == 0));
  }

  /** Counts a sampled request, by the room that its item takes. */
  void count(int accessClass, boolean baselineHit, double weight) {
    int earlier = AccessClass.leastCount(accessClass);
    newKeys += earlier == 0 ? weight : 0;
    returns += earlier == 1 && baselineHit ? weight : 0;
  }

  /**
   * Follows the evidence and the price, and returns whether anything is to be admitted.
   *
   * @param cost what inserting a typical item costs, in hits
   */
  boolean update(double cost) {
    double cachefuls = (returns < HARDLY_ANY * newKeys ? 2 : 1) * newKeys / entries;
    double worth =
        cachefuls < BLIND_UNTIL
            ? DEAREST
            : Math.max(CHEAP, Math.min(DEAREST, OPTIMISM * returns / newKeys));
    long sure = largestWorth(worth, cost);
    long returning = largestWorth(DEAREST, cost);
    long thinned = cachefuls < THINNED_UNTIL ? returning : sure;
    // Writing only on a change spares the cores that are reading.
    if (sure != largest || thinned != largestThinned || returning != largestReturning) {
      largestReturning = returning;
      largest = sure;
      largestThinned = thinned;
    }
    return returning >= 0;
  }

  private long largestWorth(double worth, double cost) {
    double typical = (double) capacity.itemBytes();
    if (objective == Objective.HITS) {
      return (long) (typical * worth / cost);
    } else if (cost > worth) {
      return -1;
    }
    return objective == Objective.BYTE_HITS ? (long) (typical * LARGEST_BET) : Long.MAX_VALUE;
  }

  /** Starts again, as the cache is empty. */
  void clear() {
    newKeys = 0;
    returns = 0;
  }

  /**
   * Returns whether a budget can spare blind writes. The smaller its burst, the less of it may go.
   */
  boolean isAffordable(double pressure, long burst) {
    double cacheBytes = (double) capacity.entries() * (double) capacity.itemBytes();
    return BudgetPressure.surcharge(pressure) == 0
        || pressure <= MOST_OF_BURST * Math.min(1, (double) burst / cacheBytes);
  }
}
