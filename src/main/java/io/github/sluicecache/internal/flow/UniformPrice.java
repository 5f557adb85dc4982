package io.github.sluicecache.internal.flow;

import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import java.util.stream.IntStream;

/** PFOO-L's threshold. */
public final class UniformPrice {
  private UniformPrice() {}

  /**
   * Returns the one price for all moments at which the intervals that can pay it just use up the
   * capacity on average.
   */
  public static double of(Intervals problem, long capacity) {
    int[] nodes =
        IntStream.range(0, problem.length())
            .filter(i -> problem.next[i] != Intervals.NONE && problem.gain[i] > 0)
            .toArray();
    double[] yields =
        IntStream.of(nodes).mapToDouble(i -> problem.gain[i] / problem.area(i)).toArray();
    double[] areas = IntStream.of(nodes).mapToDouble(problem::area).toArray();
    DoubleArrays.parallelQuickSort(yields, areas);
    double used = 0;
    for (int i = nodes.length - 1; i >= 0; i--) {
      used += areas[i];
      if (used > (double) capacity * problem.length()) {
        return yields[i];
      }
    }
    return 0;
  }
}
