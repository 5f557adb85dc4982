package io.github.sluicecache.internal.adaptive;

import static io.github.sluicecache.internal.adaptive.Miniatures.ALL;
import static io.github.sluicecache.internal.adaptive.Miniatures.BASELINE;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.util.Decay;

/**
 * How the real cache differs from LRU. Not thread-safe.
 *
 * <p>One miniature, the copy, is given what the real cache is given. A real miss on an item that
 * the copy holds is an early loss, and a real hit on one that it has evicted is a late survival.
 * The other miniatures then lose and keep items at the same rates. That covers expiry, FIFO, less
 * room than stated, flushes, outages and caches that protect reused items, without telling them
 * apart.
 */
final class CacheModel {
  /** Marks, among an item's holders, that the baseline is one only by the benefit of the doubt. */
  static final int PRESUMED = 1 << Miniatures.COUNT;

  /** Early losses are counted by the logarithm of the requests since the item's last use. */
  private static final int WAITS = Integer.SIZE;

  /** Late survivals are counted by how many lifetimes the item went unused, up to these. */
  private static final double[] DEPTHS = {1.25, 2, 4, 8};

  /** The sample's share of the room varies, so a loss after this much of a lifetime is no proof. */
  private static final double SAFE_AGE = 0.85;

  /** Without new losses, the cache is taken to be sound again after about this many periods. */
  private static final double LOSS_MEMORY = 2;

  /**
   * Each proportion starts as if from this many trials, so that one event is not taken as a law.
   */
  private static final double PRIOR_TRIALS = 2;

  /**
   * Until some tens of trials have shown otherwise, the cache is taken to protect reused items.
   * That favours the baseline, and so leans towards admitting.
   */
  private static final double PROTECTION_TRIALS = 8;

  /** Some workloads give no trial, so that belief also fades over this many periods. */
  private static final double PROTECTION_MEMORY = 32;

  /** The copy seldom evicts the items that a cache protects best, so the trials understate it. */
  private static final double SURVIVAL_BIAS = 1.4;

  final Proportions earlyLosses = new Proportions(2 * WAITS, 64);
  final Proportions lateSurvivals = new Proportions(2 * (DEPTHS.length + 1), 256);

  /**
   * The chance of survival at each depth, for items that were not reused and for those that were.
   */
  private final double[] survival = new double[2 * (DEPTHS.length + 1)];

  /** The periods so far. */
  double age;

  private long draws;

  /**
   * Learns from the real outcome of a request for a sampled key, and returns the miniatures that
   * have the item once they are made to behave as the real cache does.
   *
   * @param requests the sampled requests since the key's last one
   */
  int holders(
      Miniatures miniatures, SampledKeys keys, int slot, int requests, int copy, boolean realHit) {
    int admitted = keys.holders(slot);
    int holding = miniatures.stillHolding(admitted, keys.tick(slot));
    int age = miniatures.now() - keys.tick(slot);
    boolean wasHit = (admitted & SampledKeys.REAL_HIT) != 0;
    boolean wasKnown = AccessClass.isKnown(keys.accessClass(slot));
    boolean wasCached = (admitted >> copy & 1) != 0;
    if (realHit && !wasCached) {
      // It came from before a restart, or by a write that was not reported.
      return ALL;
    }

    int wait = (wasHit ? WAITS : 0) + WAITS - 1 - Integer.numberOfLeadingZeros(requests | 1);
    boolean lost;
    if ((holding >> copy & 1) != 0) {
      lost = !realHit;
      if (age < SAFE_AGE * miniatures.lifetime(copy)) {
        earlyLosses.count(wait, lost);
      }
    } else {
      lost =
          !realHit && draw() * (earlyLosses.trials(wait) + PRIOR_TRIALS) < earlyLosses.events(wait);
      int depth = depth(age, miniatures.lifetime(copy));
      if (wasCached && depth > 0) {
        lateSurvivals.count(survivalCase(wasHit, depth), realHit);
      }
    }
    if (lost) {
      // A cache that protects reused items may have kept the baseline's, which had one more hit.
      boolean reusedThere = !wasHit && wasKnown && (admitted & SampledKeys.BASELINE_HIT) != 0;
      return reusedThere ? survives(BASELINE, survivalCase(/* reused= */ true, 1), draw()) : 0;
    }

    int evicted = admitted & ALL & ~holding;
    if (evicted != 0 && (realHit || !wasCached)) {
      double draw = draw();
      int proven =
          realHit && (holding >> copy & 1) == 0 ? miniatures.lifetime(copy) : Integer.MAX_VALUE;
      for (; evicted != 0; evicted &= evicted - 1) {
        int m = Integer.numberOfTrailingZeros(evicted);
        int lifetime = miniatures.lifetime(m);
        int depth = Math.max(1, depth(age, lifetime));
        holding |= lifetime >= proven ? 1 << m : survives(m, survivalCase(wasKnown, depth), draw);
      }
    }
    return holding;
  }

  private int survives(int m, int which, double draw) {
    if (draw >= survival[which]) {
      return 0;
    }
    boolean shown = draw * lateSurvivals.trials(which) < lateSurvivals.events(which);
    return 1 << m | (m == BASELINE && !shown ? PRESUMED : 0);
  }

  private static int depth(int age, int lifetime) {
    int depth = 0;
    for (double lifetimes : DEPTHS) {
      depth += age >= lifetimes * lifetime ? 1 : 0;
    }
    return depth;
  }

  private static int survivalCase(boolean reused, int depth) {
    return 2 * depth + (reused ? 1 : 0);
  }

  private double draw() {
    return Hashing.uniform(Hashing.mix(++draws));
  }

  /** Lets evidence of loss fade, which is all that it takes to recover from a fault. */
  void endRound(double periods) {
    earlyLosses.fade(Decay.kept(periods, LOSS_MEMORY));
    double trials = 0;
    for (int depth = 1; depth <= DEPTHS.length; depth++) {
      trials += lateSurvivals.trials(survivalCase(true, depth));
    }
    age += periods;
    double protection =
        Decay.kept(age, PROTECTION_MEMORY) * PROTECTION_TRIALS / (PROTECTION_TRIALS + trials);
    for (int depth = 1; depth <= DEPTHS.length; depth++) {
      estimateSurvival(survivalCase(/* reused= */ false, depth), 0);
      estimateSurvival(survivalCase(/* reused= */ true, depth), protection);
    }
  }

  private void estimateSurvival(int which, double prior) {
    double weight = 2 * PRIOR_TRIALS;
    survival[which] =
        (SURVIVAL_BIAS * lateSurvivals.events(which) + weight * prior)
            / (lateSurvivals.trials(which) + weight);
  }
}
