package io.github.sluicecache.oracle.flow;

import static io.github.sluicecache.oracle.flow.Intervals.NONE;

import io.github.sluicecache.support.Monitor;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Solves a long problem in overlapping segments, keeping the first part of each, as PFOO-U does.
 * The choice always fits, and the joined prices give a proven upper bound. One segment is an exact
 * solve.
 */
public final class Segments {
  private final Intervals problem;
  private final long capacity;
  private final double priceBeyond;
  private final double[] worth;
  private final BitSet held = new BitSet();
  private final double[] prices;

  /** The held intervals that reach into the next segment, which may still drop them. */
  private int[] carried = new int[0];

  /** What each of those has paid for room so far. */
  private double[] paid = new double[0];

  private Segments(Intervals problem, long capacity, double priceBeyond, boolean whole) {
    this.problem = problem;
    this.capacity = capacity;
    this.priceBeyond = priceBeyond;
    this.worth = whole ? new double[0] : problem.worthOfArriving();
    this.prices = new double[problem.length()];
  }

  /** Solves segments of {@code length} nodes. */
  public static Solution solve(Intervals problem, long capacity, int length, Monitor monitor) {
    int total = problem.length();
    boolean whole = length >= total;
    // The sweep needs whole numbers, and prefers the nearer of equal intervals by itself.
    var segments =
        new Segments(
            problem,
            capacity,
            whole || problem.isUnit() ? 0 : uniformPrice(problem, capacity),
            whole);
    for (int start = 0; start < total; ) {
      int stop = (int) Math.min(total, (long) start + length);
      int keep = stop == total ? total : start + Math.max(1, (int) (length * 2L / 3));
      segments.solve(
          start, keep, stop, monitor.part((double) start / total, (double) keep / total));
      start = keep;
    }
    monitor.report(1);
    return new Solution(segments.held, segments.prices);
  }

  /**
   * Returns PFOO-L's threshold: the one price for all moments at which the intervals that can pay
   * it just use up the capacity on average.
   */
  public static double uniformPrice(Intervals problem, long capacity) {
    double[] yields =
        IntStream.range(0, problem.length())
            .filter(i -> problem.next[i] != NONE && problem.gain[i] > 0)
            .mapToDouble(i -> problem.gain[i] / area(problem, i))
            .toArray();
    Arrays.parallelSort(yields);
    int low = -1;
    int high = yields.length - 1;
    while (low < high) {
      int middle = (low + high) >> 1;
      double price = middle < 0 ? 0 : yields[middle];
      double used = 0;
      for (int i = 0; i < problem.length(); i++) {
        used +=
            problem.next[i] != NONE && problem.gain[i] / area(problem, i) > price
                ? area(problem, i)
                : 0;
      }
      if (used > (double) capacity * problem.length()) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < 0 ? 0 : yields[low];
  }

  private static double area(Intervals problem, int node) {
    return (double) problem.size(node) * (problem.next[node] - node);
  }

  private void solve(int start, int keep, int stop, Monitor monitor) {
    // A key seen once has no interval, and needs no node.
    int[] nodes =
        IntStream.concat(
                IntStream.of(carried),
                IntStream.range(start, stop)
                    .filter(i -> problem.next[i] != NONE || problem.previous[i] != NONE))
            .toArray();
    Intervals segment = segment(nodes, start, stop);
    Solution solution =
        segment.isUnit()
            ? SweepSolver.solve(segment, capacity, monitor)
            : SizedSolver.solve(segment, capacity, monitor);

    int kept = 0;
    for (; kept < nodes.length && nodes[kept] < keep; kept++) {
      held.set(nodes[kept], solution.held().get(kept));
      prices[Math.max(start - 1, nodes[kept])] += solution.prices()[kept];
    }
    var stillHeld = new IntArrayList();
    var stillPaid = new DoubleArrayList();
    double priceFrom = 0;
    for (int k = kept - 1; k >= 0; k--) {
      priceFrom += solution.prices()[k];
      if (solution.held().get(k) && problem.next[nodes[k]] >= keep) {
        stillHeld.add(nodes[k]);
        stillPaid.add(
            (k < paid.length ? paid[k] : 0) + priceFrom * (double) problem.size(nodes[k]));
      }
    }
    carried = IntArrays.reverse(stillHeld.toIntArray());
    paid = DoubleArrays.reverse(stillPaid.toDoubleArray());
  }

  private Intervals segment(int[] nodes, int start, int stop) {
    int[] place = new int[stop - start];
    for (int k = carried.length; k < nodes.length; k++) {
      place[nodes[k] - start] = k;
    }
    int[] ends = new int[nodes.length];
    double[] gains = new double[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      int node = nodes[k];
      int end = problem.next[node];
      gains[k] = problem.gain[node];
      if (end < stop) {
        ends[k] = end == NONE ? NONE : place[end - start];
      } else {
        ends[k] = nodes.length + (end - stop);
        gains[k] += worth[end] - priceBeyond * (double) problem.size(node) * (end - stop);
      }
      if (k < carried.length) {
        gains[k] += (problem.enters(node, held) ? 0 : problem.entryCost(node)) - paid[k];
      }
    }
    return problem.select(nodes, ends, gains);
  }
}
