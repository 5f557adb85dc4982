package io.github.sluicecache.adaptive;

/**
 * Ages the items of the candidates' model caches as the real cache ages its own. Not thread-safe.
 */
final class ExpiryClocks {
  /*
   * Each cache has a clock that counts lifetimes, and stamps its items with it. What drives the clock
   * can then change at any time, and it stands still while there is no limit.
   */
  private static final double RESOLUTION = 4096;

  private final EvictionEstimator real;
  private final int count;
  private final int[] stamps;
  private final double[] queueClocks;
  private double requestClock;

  ExpiryClocks(EvictionEstimator real, int count, int nodes) {
    this.real = real;
    this.count = count;
    stamps = new int[count * nodes];
    queueClocks = new double[count];
  }

  double clock(int cache) {
    return requestClock + queueClocks[cache];
  }

  /** Returns whether items expire with time, and so leave room that nothing else needs. */
  boolean areTimed() {
    return real.limited != null && real.limited != EvictionEstimator.Age.QUEUED;
  }

  private int stamp(int cache) {
    return (int) (long) (clock(cache) * RESOLUTION);
  }

  /** Counts a request for a key, and returns those of the caches in which it has expired. */
  long expired(int node, long caches) {
    EvictionEstimator.Age limited = real.limited;
    if (limited == null) {
      return 0;
    } else if (limited != EvictionEstimator.Age.QUEUED) {
      requestClock += 1 / real.limit;
    }
    long expired = 0;
    for (long rest = caches; rest != 0; rest &= rest - 1) {
      int cache = Long.numberOfTrailingZeros(rest);
      expired |= stamp(cache) - stamps[node * count + cache] > RESOLUTION ? 1L << cache : 0;
    }
    if (limited == EvictionEstimator.Age.IDLE) {
      renew(node, caches);
    }
    return expired;
  }

  void written(int node, long inserts, long updates, double size) {
    if (real.limited == EvictionEstimator.Age.QUEUED) {
      double step = size / real.limit;
      for (long rest = inserts; rest != 0; rest &= rest - 1) {
        queueClocks[Long.numberOfTrailingZeros(rest)] += step;
      }
    }
    renew(node, real.limited == EvictionEstimator.Age.WRITTEN ? inserts | updates : inserts);
  }

  private void renew(int node, long caches) {
    for (; caches != 0; caches &= caches - 1) {
      int cache = Long.numberOfTrailingZeros(caches);
      stamps[node * count + cache] = stamp(cache);
    }
  }
}
