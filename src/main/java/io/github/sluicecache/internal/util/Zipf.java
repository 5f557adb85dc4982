package io.github.sluicecache.internal.util;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Ranks whose popularity falls as a power of the rank. */
public final class Zipf {
  private final double[] cumulative;

  public Zipf(int ranks, double skew) {
    cumulative = new double[ranks];
    double sum = 0;
    for (int rank = 0; rank < ranks; rank++) {
      sum += Math.pow(rank + 1, -skew);
      cumulative[rank] = sum;
    }
  }

  /** Draws a rank, where 0 is the most popular. */
  public int next(SplittableRandom random) {
    int found =
        Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[cumulative.length - 1]);
    return found < 0 ? -found - 1 : found;
  }
}
