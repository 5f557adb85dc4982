package io.github.sluicecache.internal.sampling;

/** Expires the items of the miniature caches as the real cache expires its own. Not thread-safe. */
final class ExpiryClocks {
  /*
   * Each cache has a clock that counts lifetimes, and stamps its items with it. What drives the
   * clock can then change at any time, and it stands still while there is no limit. A stamp is 16
   * bits, so one in 256 of the items that are very long expired passes for fresh.
   */

  private static final int STEPS_PER_LIFETIME = 256;

  private final EvictionEstimator real;
  private final int count;
  private final char[] stamps;
  private final double[] queueClocks;
  private double requestClock;

  /** Until a limit is first found every stamp is rightly zero, and none need be written. */
  private boolean started;

  ExpiryClocks(EvictionEstimator real, int count, int nodes) {
    this.real = real;
    this.count = count;
    stamps = new char[count * nodes];
    queueClocks = new double[count];
  }

  double clock(int cache) {
    return requestClock + queueClocks[cache];
  }

  private char stamp(int cache) {
    return (char) (long) (clock(cache) * STEPS_PER_LIFETIME);
  }

  /** Counts a request for a key, and returns those of the caches in which it has expired. */
  int request(int node, int caches) {
    ItemAges.Age limited = real.limitedAge();
    if (limited == null) {
      return 0;
    } else if (limited != ItemAges.Age.QUEUED) {
      requestClock += 1 / real.limit();
    }
    started = true;
    int expired = expired(node, caches);
    if (limited == ItemAges.Age.IDLE) {
      renew(node, caches);
    }
    return expired;
  }

  /** Returns those of the caches in which a key has expired. */
  int expired(int node, int caches) {
    int expired = 0;
    for (int rest = real.limitsAge() ? caches : 0; rest != 0; rest &= rest - 1) {
      int cache = Integer.numberOfTrailingZeros(rest);
      expired |= age(node, cache) > STEPS_PER_LIFETIME ? 1 << cache : 0;
    }
    return expired;
  }

  /** Returns the 256ths of a lifetime that have passed for an item. */
  int age(int node, int cache) {
    return (char) (stamp(cache) - stamps[node * count + cache]);
  }

  void setAge(int node, int cache, int age) {
    started = true;
    stamps[node * count + cache] = (char) (stamp(cache) - age);
  }

  void written(int node, int inserts, int updates, double weight) {
    if (!started) {
      return;
    }
    ItemAges.Age limited = real.limitedAge();
    if (limited == ItemAges.Age.QUEUED) {
      double step = weight / real.limit();
      for (int rest = inserts; rest != 0; rest &= rest - 1) {
        queueClocks[Integer.numberOfTrailingZeros(rest)] += step;
      }
    }
    renew(node, limited == ItemAges.Age.WRITTEN ? inserts | updates : inserts);
  }

  private void renew(int node, int caches) {
    for (; caches != 0; caches &= caches - 1) {
      int cache = Integer.numberOfTrailingZeros(caches);
      stamps[node * count + cache] = stamp(cache);
    }
  }
}
