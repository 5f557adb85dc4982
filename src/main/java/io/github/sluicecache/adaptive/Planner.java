package io.github.sluicecache.adaptive;

import io.github.sluicecache.budget.Prices;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Keeps the learners' decisions up to date, in slices that no call would notice. Not thread-safe.
 */
final class Planner {
  /** How many cachefuls of accesses the rates of reuse remember. */
  private static final double MEMORY = 100;

  /** What a round's measure of the pace of expiry keeps of those before it. */
  private static final double PACE_KEPT = 0.8;

  private final Candidate[] candidates;
  private final int firstLearner;
  private final DecisionTable decisions;
  private final MiniatureCaches model;
  private final ReuseRates rates;
  private final Prices prices;
  private final Forecast forecast = new Forecast();
  private final double memory;

  /** The classes that are worth a slice, which on most workloads are few. */
  private final boolean[] active = new boolean[AccessClass.COUNT];

  // How far each cache's clock of expiry has lately moved, and the ticks that this took.
  private final double[] lastClocks;
  private final double[] lifetimesPassed;
  private double ticksPassed;

  private double roundBegan;
  private long accesses;
  private float ratesKept = 1;
  private int next;

  /** The caches in which an insert pushes out an item that has not expired. */
  long crowded;

  Planner(
      Candidate[] candidates,
      DecisionTable decisions,
      MiniatureCaches model,
      ReuseRates rates,
      Prices prices,
      int cacheful) {
    this.candidates = candidates;
    this.firstLearner =
        (int) Stream.of(candidates).takeWhile(each -> !(each instanceof Learner)).count();
    this.decisions = decisions;
    this.model = model;
    this.rates = rates;
    this.prices = prices;
    this.memory = MEMORY * cacheful;
    this.lastClocks = new double[candidates.length];
    this.lifetimesPassed = new double[candidates.length];
    replan(0);
  }

  void saw(int accessClass) {
    active[accessClass] = true;
    accesses++;
  }

  /** Plans every class at once, which is too slow for a request. */
  void replan(double now) {
    Arrays.fill(active, true);
    next = AccessClass.COUNT;
    for (int slice = 0; slice < 3 * AccessClass.COUNT; slice++) {
      slice(now);
    }
  }

  /** Plans one class, or starts the next round. */
  void slice(double now) {
    while (next < AccessClass.COUNT && !active[next]) {
      next++;
    }
    if (next == AccessClass.COUNT) {
      beginRound(now);
      return;
    }
    int accessClass = next++;
    active[accessClass] = rates.refresh(accessClass, now, ratesKept);
    forecast.update(rates, accessClass);
    for (int i = firstLearner; i < candidates.length; i++) {
      ((Learner) candidates[i]).plan(accessClass, forecast, rates);
    }
    decisions.revise(accessClass, firstLearner);
  }

  private void beginRound(double now) {
    next = 0;
    ratesKept = (float) Math.exp((double) -accesses / memory);
    accesses = 0;
    ticksPassed = PACE_KEPT * ticksPassed + now - roundBegan;
    roundBegan = now;
    crowded = 0;
    for (int i = 0; i < candidates.length; i++) {
      double evictedAfter = evictedAfter(i, now);
      double expiredAfter = expiredAfter(i);
      crowded |= !model.expiries.areTimed() || evictedAfter < expiredAfter / 2 ? 1L << i : 0;
      if (candidates[i] instanceof Learner learner) {
        learner.begin(prices.cost(), evictedAfter, expiredAfter, model);
      }
    }
  }

  /** While there is room to spare, the oldest item has lived only that share of its life. */
  private double evictedAfter(int cache, double now) {
    int coldest = model.caches.coldest(cache);
    double fullness = Math.min(1, model.caches.fullness(cache));
    return coldest == RecencyList.END || fullness == 0
        ? Double.MAX_VALUE
        : Math.max(1, now - model.list.seenAt(coldest)) / fullness;
  }

  private double expiredAfter(int cache) {
    double clock = model.expiries.clock(cache);
    lifetimesPassed[cache] = PACE_KEPT * lifetimesPassed[cache] + clock - lastClocks[cache] + 1e-20;
    lastClocks[cache] = clock;
    return model.real.limited == null
        ? Double.POSITIVE_INFINITY
        : Math.max(0.1, ticksPassed / lifetimesPassed[cache]);
  }
}
