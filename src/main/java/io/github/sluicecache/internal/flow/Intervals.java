package io.github.sluicecache.internal.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The choice that an offline cache faces. Each node may start one interval and end one. Interval i
 * runs from node i to node {@code next[i]}, takes {@code size(i)} room during the moments from i up
 * to but not including {@code next[i]}, and earns {@code gain[i]}. Holding it costs {@code
 * entryCost[i]} as well, unless the interval that ends at node i is held.
 *
 * <p>An end at or beyond {@link #length} lies outside the problem.
 */
public final class Intervals {
  public static final int NONE = -1;

  public final int[] next;
  public final int[] previous;
  public final double[] gain;
  private final double entryCost;
  private final long @Nullable [] sizes;
  private final double @Nullable [] entryCosts;

  private Intervals(
      int[] next,
      double[] gain,
      double entryCost,
      long @Nullable [] sizes,
      double @Nullable [] entryCosts) {
    this.next = next;
    this.gain = gain;
    this.entryCost = entryCost;
    this.sizes = sizes;
    this.entryCosts = entryCosts;
    previous = new int[next.length];
    Arrays.fill(previous, NONE);
    for (int i = 0; i < next.length; i++) {
      if (isInside(next[i])) {
        previous[next[i]] = i;
      }
    }
  }

  /** Intervals of size 1 with one entry cost. All amounts must be whole numbers. */
  public static Intervals unit(int[] next, double[] gain, double entryCost) {
    return new Intervals(next, gain, entryCost, null, null);
  }

  public static Intervals sized(int[] next, double[] gain, long[] sizes, double[] entryCosts) {
    return new Intervals(next, gain, 0, sizes, entryCosts);
  }

  public int length() {
    return next.length;
  }

  public boolean isUnit() {
    return sizes == null;
  }

  public long size(int node) {
    return sizes == null ? 1 : sizes[node];
  }

  public double entryCost(int node) {
    return entryCosts == null ? entryCost : entryCosts[node];
  }

  public boolean isInside(int node) {
    return node >= 0 && node < next.length;
  }

  /** Returns the moment after the last one that the interval occupies inside the problem. */
  public int end(int node) {
    return Math.min(next[node], next.length);
  }

  /** Returns the room that the interval takes, summed over its moments. */
  double area(int node) {
    return (double) size(node) * (next[node] - node);
  }

  /** Returns whether holding the interval pays an entry cost. */
  public boolean enters(int node, BitSet held) {
    return previous[node] == NONE || !held.get(previous[node]);
  }

  /** Returns what a choice of intervals earns. */
  public double value(BitSet held) {
    return held.stream().mapToDouble(i -> gain[i] - (enters(i, held) ? entryCost(i) : 0)).sum();
  }

  /** Returns, for each node, what arriving there already held is worth if room is free. */
  double[] worthOfArriving() {
    double[] worth = new double[length()];
    for (int i = length() - 1; i >= 0; i--) {
      if (next[i] != NONE) {
        worth[i] =
            Math.max(0, Math.min(entryCost(i), gain[i] + (isInside(next[i]) ? worth[next[i]] : 0)));
      }
    }
    return worth;
  }

  /** Returns the nodes of a range that start or end an interval. A key seen once has none. */
  IntStream linked(int from, int to) {
    return IntStream.range(from, to).filter(i -> next[i] != NONE || previous[i] != NONE);
  }

  Intervals withEnds(int[] ends) {
    return new Intervals(ends, gain, entryCost, sizes, entryCosts);
  }

  /**
   * Returns the problem whose node k is node {@code nodes[k]} of this one.
   *
   * @param ends the new end of each interval
   */
  Intervals select(int[] nodes, int[] ends, double[] gains) {
    return isUnit()
        ? unit(ends, gains, entryCost)
        : sized(
            ends,
            gains,
            IntStream.of(nodes).mapToLong(this::size).toArray(),
            IntStream.of(nodes).mapToDouble(this::entryCost).toArray());
  }
}
