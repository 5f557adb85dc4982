package io.github.sluicecache.adaptive;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.policy.Space;
import io.github.sluicecache.support.WeightedQueue;

/**
 * A candidate with a small LRU cache of its own, and what it has earned lately. Not thread-safe.
 */
final class Shadow {
  /** Tiny items must not make a cache of bytes hold keys without bound. */
  private static final int MAX_CROWDING = 8;

  private final Candidate candidate;
  private final Space space;
  private final WeightedQueue cache;
  final Arrivals arrivals = new Arrivals();
  private double score;

  /** A slow average of the score, so that a brief run of luck does not win the lead. */
  private double record;

  Shadow(Candidate candidate) {
    this.candidate = candidate;
    this.space = candidate.space();
    this.cache = new WeightedQueue((int) space.entries() + 1);
  }

  void play(Access access, CostModel cost, Tariff tariff) {
    boolean write = AccessClass.isWrite(access.accessClass);
    double surcharge = access.surcharge * (double) access.bytes / (double) space.itemBytes();
    boolean hit = cache.touch(access.hash) > 0;
    arrivals.count(access.accessClass, hit, space.relativeWeight(access.bytes));
    if (!hit) {
      if ((!write || cost.mode().insertsWrites())
          && candidate.onMiss(access.hash, access.accessClass, access.bytes, access.now, cost)
          && candidate.affords(access.accessClass, false, access.bytes, access.surcharge)) {
        score -= tariff.insertCost + surcharge;
        space.fill(access.bytes);
        store(access);
      }
    } else if (!write) {
      candidate.onReadHit(access.hash, access.bytes);
      score++;
    } else if (cost.mode().updatesWrites()
        && candidate.onHit(access.hash, access.accessClass, access.bytes)
        && candidate.affords(access.accessClass, true, access.bytes, access.surcharge)) {
      score += tariff.updateGain - surcharge;
      store(access);
    } else {
      score += tariff.invalidationGain;
      cache.remove(access.hash);
    }
  }

  private void store(Access access) {
    // An item may fit the real cache and not its scale model, where it then takes all the room.
    cache.add(access.hash, Math.min(space.room(), space.weigh(access.bytes)));
    cache.trimTo(space.room());
    if (cache.size() > MAX_CROWDING * space.entries()) {
      cache.removeOldest();
    }
  }

  void fade(double scoreKept, double recordKept) {
    record =
        Math.abs(record) + Math.abs(score) < 1e-9
            ? 0
            : record * recordKept + score * (1 - recordKept);
    score = Math.abs(score) < 1e-9 ? 0 : score * scoreKept;
  }

  double standing() {
    return score + record;
  }

  double entries() {
    return (double) space.entries();
  }

  /** Returns the ticks for which an untouched item stays cached. */
  double lifetime(ReuseRates rates, double now) {
    if (cache.isEmpty()) {
      return Double.POSITIVE_INFINITY;
    }
    // While there is room to spare, the oldest item has lived only that share of its life.
    return Math.max(1, rates.age(cache.oldest(), now))
        * (double) space.room()
        / (double) cache.total();
  }

  /** Returns the room that a cached item takes, over the typical room. */
  double residentWeight() {
    return cache.isEmpty()
        ? 1
        : (double) cache.total() / cache.size() / (double) space.weigh(space.itemBytes());
  }
}
