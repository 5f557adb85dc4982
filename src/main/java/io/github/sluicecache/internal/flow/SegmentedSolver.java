package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.internal.concurrent.Parallel;
import io.github.sluicecache.internal.concurrent.ProgressMonitor;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Solves a long problem in overlapping segments, keeping the first part of each, as PFOO-U does.
 * The choice always fits, and the joined prices give a proven upper bound. One segment is an exact
 * solve.
 */
public final class SegmentedSolver {

  /*
   * Each segment needs the result of the last, so the problem is first cut into lanes that can run
   * side by side. A lane begins with a throwaway segment just before its start, which settles the
   * intervals that may cross into it. The cuts follow from the lengths alone, never from the number
   * of cores, so that every machine gets the same answer.
   */

  /** Each lane costs one more segment, and a little utility at its start. */
  private static final int LEAST_SEGMENTS_IN_LANE = 6;

  private static final int MOST_LANES = 64;

  private SegmentedSolver() {}

  /** Solves segments of {@code length} nodes. */
  public static Solution solve(
      Intervals problem, long capacity, int length, ProgressMonitor monitor) {
    int total = problem.length();
    if (length >= total) {
      return whole(problem, capacity, Integer.MAX_VALUE, monitor).orElseThrow();
    }
    var terms =
        new SegmentSequence.Terms(
            problem,
            capacity,
            length,
            UniformPrice.of(problem, capacity),
            problem.worthOfArriving(),
            new double[total]);
    int steps = (total - 1) / terms.step() + 1;
    int count =
        Integer.highestOneBit(Math.max(1, Math.min(MOST_LANES, steps / LEAST_SEGMENTS_IN_LANE)));
    IntUnaryOperator startOf =
        lane -> (int) Math.min(total, (long) steps * lane / count * terms.step());
    List<SegmentSequence> lanes =
        IntStream.range(0, count)
            .mapToObj(
                lane ->
                    new SegmentSequence(
                        terms, startOf.applyAsInt(lane), startOf.applyAsInt(lane + 1)))
            .toList();

    double trials = (double) count / (count + steps);
    Parallel.run(count, (lane, part) -> lanes.get(lane).prepare(part), monitor.part(0, trials));
    Parallel.run(
        count,
        (lane, part) ->
            lanes
                .get(lane)
                .solve(lane + 1 < count ? lanes.get(lane + 1).entering() : new BitSet(), part),
        monitor.part(trials, 1));
    var held = new BitSet();
    lanes.forEach(lane -> lane.joinTo(held));
    monitor.report(1);
    return new Solution(held, terms.prices());
  }

  /** Solves in one piece, unless the sizes are all 1 and that takes more than some steps a node. */
  public static Optional<Solution> whole(
      Intervals problem, long capacity, int effort, ProgressMonitor monitor) {
    int[] nodes = problem.linked(0, problem.length()).toArray();
    int[] place = new int[problem.length()];
    IntStream.range(0, nodes.length).forEach(k -> place[nodes[k]] = k);
    int[] ends =
        IntStream.of(nodes)
            .map(i -> problem.next[i])
            .map(
                end ->
                    end == NONE
                        ? NONE
                        : end < place.length ? place[end] : nodes.length + (end - place.length))
            .toArray();
    double[] gains = IntStream.of(nodes).mapToDouble(i -> problem.gain[i]).toArray();
    Intervals linked = problem.select(nodes, ends, gains);
    Optional<Solution> solved =
        linked.isUnit()
            ? SweepSolver.solve(linked, capacity, effort, monitor)
            : Optional.of(SizedSolver.solve(linked, capacity, monitor));
    return solved.map(
        solution -> {
          var held = new BitSet();
          double[] prices = new double[problem.length()];
          for (int k = 0; k < nodes.length; k++) {
            held.set(nodes[k], solution.held().get(k));
            prices[nodes[k]] = solution.prices()[k];
          }
          monitor.report(1);
          return new Solution(held, prices);
        });
  }
}
