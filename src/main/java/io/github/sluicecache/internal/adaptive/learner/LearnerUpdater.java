package io.github.sluicecache.internal.adaptive.learner;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.adaptive.candidate.Candidate;
import io.github.sluicecache.internal.adaptive.candidate.DecisionTable;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import io.github.sluicecache.internal.util.Decay;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the learners' decisions up to date, in slices that no call would notice. Not thread-safe.
 */
public final class LearnerUpdater {
  /**
   * How many cachefuls of accesses the rates of reuse remember. Halving or doubling it moves the
   * mean utility by at most 0.02 points.
   */
  private static final double MEMORY = 100;

  /** The rates of new keys fade this many times as fast, because one long scan swamps them. */
  private static final int NEW_KEY_FADING = 4;

  /**
   * They fade this fast while under the given share of them return within a turnover. More evidence
   * would then change no decision, and would only take longer to outweigh once the scan ends.
   */
  private static final int SCAN_FADING = 64;

  private static final double SCAN_RETURNS = 0.05;

  /** What one access counts for in its class's hit ratio. */
  private static final double HIT_WEIGHT = 1.0 / 64;

  /** What a round's measure of the pace of expiry keeps of those before it. */
  private static final double PACE_KEPT = 0.8;

  /**
   * The ticks that a learner looks ahead when every hit is worth one. A cache of small items may
   * never fill, and over an endless life even the largest item would seem to pay.
   */
  private static final double HORIZON = 6 * LastAccess.TICKS_PER_TURNOVER;

  private final Candidate[] candidates;
  private final int firstLearner;
  private final DecisionTable decisions;
  private final MiniatureCaches caches;
  private final ReuseRates rates;
  private final CostMode mode;
  private final @Nullable Objective objective;
  private final boolean sizedInBytes;
  private final ReuseForecast forecast = new ReuseForecast();
  private final double memory;

  /** The classes that are worth a slice, which on most workloads are few. */
  private final boolean[] active = new boolean[AccessClass.COUNT];

  /** The classes whose keys have lately hardly ever returned. */
  private final boolean[] scanLike = new boolean[AccessClass.COUNT];

  /** The share of each class's recent accesses that were hits. */
  private final double[] hitRatios = new double[AccessClass.COUNT];

  // How far each cache's clock of expiry has lately moved, and the ticks that this took.
  private final double[] lastClocks;
  private final double[] lifetimesPassed;
  private double ticksPassed;

  private double roundBegan;
  private long accesses;
  private float ratesKept = 1;
  private int next;

  /** The caches in which an insert pushes out an item that has not expired. */
  private int crowded;

  private double penalty;

  /** The room that an item in the real cache takes, over the typical room. */
  private double residentWeight = 1;

  public LearnerUpdater(
      Candidate[] candidates,
      DecisionTable decisions,
      MiniatureCaches caches,
      ReuseRates rates,
      CostModel cost,
      boolean sizedInBytes,
      int cacheful) {
    this.candidates = candidates;
    this.firstLearner =
        (int) Stream.of(candidates).takeWhile(each -> !(each instanceof Learner)).count();
    for (int i = firstLearner; i < candidates.length; i++) {
      if (!(candidates[i] instanceof Learner)) {
        throw new IllegalArgumentException(
            "the fixed rule " + candidates[i].name() + " must come before the learners");
      }
    }
    this.decisions = decisions;
    this.caches = caches;
    this.rates = rates;
    this.mode = cost.mode();
    this.objective = cost.objective().orElse(null);
    this.penalty = cost.writePenalty();
    this.sizedInBytes = sizedInBytes;
    this.memory = MEMORY * cacheful;
    this.lastClocks = new double[candidates.length];
    this.lifetimesPassed = new double[candidates.length];
    replan(0);
  }

  /**
   * Counts an access.
   *
   * @param hit whether it hit the real cache, and would have if everything were admitted. Counting
   *     the hits on a held part of a loop would change the rent that holds it.
   */
  public void saw(int accessClass, boolean hit) {
    active[accessClass] = true;
    hitRatios[accessClass] =
        Decay.fade(hitRatios[accessClass], 1 - HIT_WEIGHT) + (hit ? HIT_WEIGHT : 0);
    accesses++;
  }

  /**
   * Takes the room of an item that was found in the real cache. The items being inserted would not
   * do: admitting small ones would raise the rent, which admits only smaller ones.
   */
  public void sawResident(double weight) {
    residentWeight += (weight - residentWeight) / 256;
  }

  /** Sets what the learners take a write to cost, from the next round on. */
  public void setPenalty(double penalty) {
    this.penalty = penalty;
  }

  public int crowded() {
    return crowded;
  }

  /** Ages every key and plans every class at once, which is too slow for a request. */
  public void replan(double now) {
    for (int band = 0; band < ReuseRates.BANDS; band++) {
      rates.age(now);
    }
    Arrays.fill(active, true);
    next = AccessClass.COUNT;
    for (int slice = 0; slice < 3 * AccessClass.COUNT; slice++) {
      slice(now);
    }
  }

  /** Plans one class, or starts the next round. */
  public void slice(double now) {
    while (next < AccessClass.COUNT && !active[next]) {
      next++;
    }
    if (next == AccessClass.COUNT) {
      beginRound(now);
      return;
    }
    int accessClass = next++;
    boolean isNew = AccessClass.leastCount(accessClass) == 0;
    int fading = scanLike[accessClass] ? SCAN_FADING : NEW_KEY_FADING;
    float kept = isNew ? (float) Math.pow(ratesKept, fading) : ratesKept;
    active[accessClass] = rates.refresh(accessClass, now, kept);
    forecast.update(rates, accessClass);
    scanLike[accessClass] = forecast.chanceOfReturn(LastAccess.TICKS_PER_TURNOVER) < SCAN_RETURNS;
    for (int i = firstLearner; i < candidates.length; i++) {
      ((Learner) candidates[i]).plan(accessClass, forecast, rates, hitRatios[accessClass]);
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
      double evictedAfter = caches.evictedAfter(i);
      double expiredAfter = expiredAfter(i);
      crowded |= !caches.real.expiresByTime() || evictedAfter < expiredAfter / 2 ? 1 << i : 0;
      if (candidates[i] instanceof Learner learner) {
        learner.begin(
            mode,
            objective,
            penalty,
            objective == Objective.HITS ? Math.min(evictedAfter, HORIZON) : evictedAfter,
            expiredAfter,
            sizedInBytes,
            residentWeight);
      }
    }
  }

  private double expiredAfter(int cache) {
    double clock = caches.lifetimesPassed(cache);
    lifetimesPassed[cache] =
        Decay.fade(lifetimesPassed[cache], PACE_KEPT) + (clock - lastClocks[cache]);
    lastClocks[cache] = clock;
    return !caches.real.limitsAge()
        ? Double.POSITIVE_INFINITY
        : Math.max(0.1, ticksPassed / lifetimesPassed[cache]);
  }
}
