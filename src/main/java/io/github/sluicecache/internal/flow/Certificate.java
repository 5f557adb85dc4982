package io.github.sluicecache.internal.flow;

import io.github.sluicecache.internal.util.Require;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.LongStream;

/**
 * Checks a solution without trusting the solver. If room is sold at any non-negative prices, each
 * key can plan alone, and their profits plus the worth of the room bound every feasible choice. A
 * choice that earns that bound is optimal.
 */
public final class Certificate {
  private Certificate() {}

  /** Returns whether the intervals fit at every moment. */
  public static boolean fits(Intervals problem, BitSet held, long capacity) {
    long[] change = new long[problem.length() + 1];
    held.stream()
        .forEach(
            i -> {
              change[i] += problem.size(i);
              change[problem.end(i)] -= problem.size(i);
            });
    Arrays.parallelPrefix(change, Long::sum);
    return LongStream.of(change).allMatch(load -> load <= capacity);
  }

  /** Returns a value that no feasible choice exceeds, even one that holds parts of items. */
  public static double upperBound(Intervals problem, double[] prices, long capacity) {
    int length = problem.length();
    double[] priceFrom = new double[length + 1];
    for (int moment = length - 1; moment >= 0; moment--) {
      priceFrom[moment] = priceFrom[moment + 1] + Require.nonNegative("price", prices[moment]);
    }
    // What a key gains from node i on if it arrives held, over what it gains if it does not.
    double[] advantage = new double[length + 1];
    double bound = (double) capacity * priceFrom[0];
    for (int i = length - 1; i >= 0; i--) {
      if (problem.next[i] != Intervals.NONE) {
        int end = problem.end(i);
        double holding =
            problem.gain[i]
                - (double) problem.size(i) * (priceFrom[i] - priceFrom[end])
                + advantage[end];
        double entering = Math.max(0, holding - problem.entryCost(i));
        advantage[i] = Math.max(0, holding) - entering;
        bound += entering;
      }
    }
    return bound;
  }
}
