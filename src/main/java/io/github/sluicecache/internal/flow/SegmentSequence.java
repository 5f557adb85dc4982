package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.internal.concurrent.ProgressMonitor;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A stretch of a problem, solved one segment after another. */
final class SegmentSequence {

  /**
   * What all lanes share.
   *
   * @param worth what arriving held at each node is worth
   * @param prices the result, of which each lane writes its own stretch
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Terms(
      Intervals problem,
      long capacity,
      int length,
      double uniformPrice,
      double[] worth,
      double[] prices) {
    /** Returns how much of a segment is kept. */
    int step() {
      return Math.max(1, (int) (length * 2L / 3));
    }
  }

  private final Terms terms;
  private final Intervals problem;
  private final int first;
  private final int end;

  private final BitSet held = new BitSet();
  private final BitSet entering = new BitSet();

  /** The held intervals that reach into the next segment, which may still drop them. */
  private int[] carried = new int[0];

  /** What each of those has paid for room so far. */
  private double[] paid = new double[0];

  /** What a unit of room cost over the whole of the last segment. */
  private double rent;

  SegmentSequence(Terms terms, int first, int end) {
    this.terms = terms;
    this.problem = terms.problem;
    this.first = first;
    this.end = end;
    rent = terms.uniformPrice * terms.length;
  }

  /** Chooses the intervals that may cross into this lane, by solving the segment before it. */
  void prepare(ProgressMonitor monitor) {
    if (first == 0) {
      return;
    }
    int start = first - terms.step();
    carried =
        IntStream.range(0, start)
            .filter(
                i ->
                    problem.next[i] >= start
                        && problem.gain[i] > terms.uniformPrice * problem.area(i))
            .toArray();
    paid = IntStream.of(carried).mapToDouble(i -> charge(i, start - i)).toArray();
    // Most of these will have arrived held, but more of them may be offered than fit.
    IntStream.of(carried)
        .map(i -> problem.previous[i])
        .filter(i -> i != NONE && problem.gain[i] > terms.uniformPrice * problem.area(i))
        .forEach(held::set);
    advance(start, first, node -> true, monitor);
    IntStream.of(carried).filter(node -> problem.next[node] > first).forEach(entering::set);
  }

  BitSet entering() {
    return entering;
  }

  /** Solves the lane, of whose intervals only the given ones may cross its end. */
  void solve(BitSet leaving, ProgressMonitor monitor) {
    for (int start = first; start < end; ) {
      boolean last = (long) start + terms.length >= problem.length();
      int keep = last ? end : Math.min(end, start + terms.step());
      advance(
          start,
          keep,
          node -> node >= end || problem.next[node] <= end || leaving.get(node),
          monitor.part(share(start), share(keep)));
      start = keep;
    }
  }

  /** Returns the price of an interval's room out of sight. The sweep needs whole numbers. */
  private double charge(int node, int moments) {
    double price = terms.uniformPrice * (double) problem.size(node) * moments;
    return problem.isUnit() ? Math.floor(price) : price;
  }

  private double share(int node) {
    return (double) (node - first) / (end - first);
  }

  /** Adds this lane's choice to that of the lanes before it. */
  void joinTo(BitSet all) {
    entering.stream().filter(node -> !held.get(node)).forEach(all::clear);
    held.clear(0, first);
    all.or(held);
  }

  private void advance(int start, int keep, IntPredicate allowed, ProgressMonitor monitor) {
    int stop = (int) Math.min(problem.length(), (long) start + terms.length);
    int[] nodes = IntStream.concat(IntStream.of(carried), problem.linked(start, stop)).toArray();
    Solution solution = solveSparingly(segment(nodes, start, stop, allowed), monitor);

    int kept = 0;
    for (; kept < nodes.length && nodes[kept] < keep; kept++) {
      held.set(nodes[kept], solution.held().get(kept));
      if (start >= first) {
        terms.prices[Math.max(Math.max(first, start - 1), nodes[kept])] += solution.prices()[kept];
      }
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

  private Intervals segment(int[] nodes, int start, int stop, IntPredicate allowed) {
    int[] place = new int[stop - start];
    for (int k = carried.length; k < nodes.length; k++) {
      place[nodes[k] - start] = k;
    }
    int[] ends = new int[nodes.length];
    double[] gains = new double[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      int node = nodes[k];
      int next = allowed.test(node) ? problem.next[node] : NONE;
      gains[k] = problem.gain[node];
      if (next < stop) {
        ends[k] = next == NONE ? NONE : place[next - start];
      } else {
        ends[k] = nodes.length + (next - stop);
        gains[k] += terms.worth[next] - charge(node, next - stop);
      }
      if (k < carried.length) {
        gains[k] += (problem.enters(node, held) ? 0 : problem.entryCost(node)) - paid[k];
      }
    }
    return problem.select(nodes, ends, gains);
  }

  /**
   * A large cache carries far more intervals past a segment than the segment has of its own. Those
   * that can afford several times the last rent are held without being solved for. That changes
   * nothing unless the rent rises as far, and then the segment is solved again.
   */
  private Solution solveSparingly(Intervals segment, ProgressMonitor monitor) {
    for (double safe = 3 * rent; ; safe = 3 * rent) {
      int[] ends = segment.next.clone();
      var sure = new BitSet();
      long room = terms.capacity;
      for (int k = 0; k < carried.length; k++) {
        long size = segment.size(k);
        if (ends[k] >= ends.length
            && size <= room
            && segment.gain[k] - segment.entryCost(k) > safe * (double) size) {
          sure.set(k);
          ends[k] = NONE;
          room -= size;
        }
      }
      Solution solution =
          SegmentedSolver.whole(segment.withEnds(ends), room, Integer.MAX_VALUE, monitor)
              .orElseThrow();
      rent = DoubleStream.of(solution.prices()).sum();
      if (rent <= safe || sure.isEmpty()) {
        solution.held().or(sure);
        return solution;
      }
      monitor = monitor.part(1, 1);
    }
  }
}
