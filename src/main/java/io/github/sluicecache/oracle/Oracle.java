package io.github.sluicecache.oracle;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.flow.GreedyEviction;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/**
 * Computes the best that any cache of a number of entries could do on a trace, knowing its future.
 * Immutable.
 *
 * <pre>{@code
 * Trace trace = Trace.ofReads(1, 2, 3, 1, 1, 2);
 * CostModel cost = CostModel.of(CostMode.WRITE_BACK, 0.5); // a write costs half a hit
 * Optimum best = Oracle.ofEntries(2).optimum(trace, cost);
 *
 * assert best.utility() == 2; // three hits, less two writes
 * assert !best.schedule().inserts(2); // key 3 is never read again
 * }</pre>
 *
 * <p>Use {@link #automatic} for a long trace, and {@link SizedOracle} for a cache of bytes.
 */
public final class Oracle {

  private final Solver solver;

  private Oracle(Solver solver) {
    this.solver = solver;
  }

  /**
   * {@return an oracle that solves exactly}
   *
   * @param entries the cache's capacity
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public static Oracle ofEntries(long entries) {
    return new Oracle(Solver.whole(Require.atLeast("capacity", entries, 1)));
  }

  /**
   * {@return an oracle that solves a long trace in pieces, for proven bounds in less time}
   *
   * @param length the accesses in a piece; the bounds are close once that is several times the
   *     longest stay in the cache
   * @throws IllegalArgumentException if the length is below 2
   */
  public Oracle segmented(int length) {
    return new Oracle(solver.segmented(length));
  }

  /**
   * {@return an oracle that solves exactly where the work stays in proportion to the trace, and
   * otherwise in segments long enough for bounds within 0.3%} Work is counted, not timed, so every
   * machine gets the same result.
   */
  public Oracle automatic() {
    return new Oracle(solver.automatic());
  }

  /**
   * {@return an oracle that reports on its solves}
   *
   * @param progress takes the share that is done, from 0 to 1
   */
  public Oracle reporting(DoubleConsumer progress) {
    return new Oracle(solver.reporting(progress));
  }

  /**
   * {@return mOPT: the schedule of greatest utility}
   *
   * @param trace the accesses
   * @param cost the cost model
   * @throws IllegalArgumentException if the model has an objective and the items differ from its
   *     typical size
   */
  public Optimum optimum(Trace trace, CostModel cost) {
    if (cost.objective().isPresent()
        && IntStream.range(0, trace.length())
            .anyMatch(
                i ->
                    trace.operation(i) != Operation.DELETE && trace.bytes(i) != cost.itemBytes())) {
      throw new IllegalArgumentException(
          "the optimum for a cache of entries counts every item alike, and cannot bound an"
              + " objective where sizes differ from the typical one: give a capacity in bytes");
    }
    return solve(trace, cost, PenaltyFraction.of(cost.writePenalty(), trace.length()));
  }

  /**
   * {@return the schedule with the most hits and, among those, the fewest writes} Its utility and
   * bound are at a penalty of 1 / (length + 1).
   *
   * @param trace the accesses
   * @param mode how the cache treats writes
   */
  public Optimum hitsFirst(Trace trace, CostMode mode) {
    PenaltyFraction penalty = PenaltyFraction.tieBreaker(trace.length());
    return solve(trace, CostModel.of(mode, penalty.value()), penalty);
  }

  private Optimum solve(Trace trace, CostModel cost, PenaltyFraction penalty) {
    Intervals problem = IntervalBuilder.unit(trace, cost.mode(), penalty);
    Solver.Result result = solver.solve(problem);
    Schedule schedule = Schedule.of(trace, problem, result.held());
    double gap = result.gap() / (double) penalty.denominator();
    if (gap > 0) {
      // The fraction ranks optima as the penalty does, but a bound holds only for the fraction.
      double excess = penalty.value() - cost.writePenalty();
      gap += excess * (double) (excess > 0 ? trace.length() : -schedule.tally().deviceWrites());
    }
    return new Optimum(schedule, schedule.tally().utility(cost), gap * cost.utility(1, 0, 0, 0));
  }

  /**
   * {@return about the lowest penalty whose optimum stays within a number of writes} It is where
   * two optima tie, raised a little so that the one with fewer writes wins.
   *
   * @param trace the accesses
   * @param mode how the cache treats writes
   * @param maxWrites the most writes that pay the penalty
   * @throws IllegalArgumentException if the number of writes is negative
   */
  public double penaltyFor(Trace trace, CostMode mode, long maxWrites) {
    Require.atLeast("maxWrites", maxWrites, 0);
    double lowest = PenaltyFraction.tieBreaker(trace.length()).value();
    Point many = point(trace, mode, lowest);
    if (many.writes <= maxWrites) {
      return lowest;
    }
    // Writes fall as the penalty rises. A chord's slope finds a corner between its ends, or none.
    Point few = point(trace, mode, trace.length() + 1.0);
    while (true) {
      double slope = Math.max(0, (many.hits - few.hits) / (many.writes - few.writes));
      Point corner = point(trace, mode, slope);
      if (corner.writes >= many.writes || corner.writes <= few.writes) {
        // Two different ratios of these counts are further apart than this.
        return slope + Math.max(Math.ulp(slope), 0.5 / (many.writes * many.writes));
      } else if (corner.writes > maxWrites) {
        many = corner;
      } else {
        few = corner;
      }
    }
  }

  /** A point on the frontier: the hits that earn, and the writes that pay the penalty. */
  private record Point(double hits, double writes) {}

  private Point point(Trace trace, CostMode mode, double penalty) {
    Tally tally = optimum(trace, CostModel.of(mode, penalty)).schedule().tally();
    double hits = tally.utility(CostModel.of(mode, 0));
    return new Point(hits, hits - tally.utility(CostModel.of(mode, 1)));
  }

  /**
   * {@return Belady's MIN, which inserts every miss and evicts what is needed last}
   *
   * @param trace the accesses
   * @param mode how the cache treats writes
   */
  public Schedule min(Trace trace, CostMode mode) {
    return belady(trace, mode, /* bypass= */ false);
  }

  /**
   * {@return MIN that skips the insert when a full cache needs the missed item last of all}
   *
   * @param trace the accesses
   * @param mode how the cache treats writes
   */
  public Schedule minWithBypass(Trace trace, CostMode mode) {
    return belady(trace, mode, /* bypass= */ true);
  }

  /**
   * {@return M+, which runs MIN again without the inserts that earned no hit}
   *
   * @param trace the accesses
   * @param mode how the cache treats writes
   */
  public Schedule mPlus(Trace trace, CostMode mode) {
    Intervals problem = IntervalBuilder.unit(trace, mode, new PenaltyFraction(0, 1));
    return Schedule.ofStays(
        trace,
        problem,
        GreedyEviction.minTwice(
            problem, solver.capacity(), i -> IntervalBuilder.isStorable(trace, i, mode)));
  }

  private Schedule belady(Trace trace, CostMode mode, boolean bypass) {
    Intervals problem = IntervalBuilder.unit(trace, mode, new PenaltyFraction(0, 1));
    int[] until =
        GreedyEviction.byRank(
            problem,
            solver.capacity(),
            i -> IntervalBuilder.isStorable(trace, i, mode),
            GreedyEviction.farthestNext(problem, bypass),
            bypass);
    return Schedule.ofStays(trace, problem, until);
  }

  /**
   * {@return the offline optimum of the dual-costs paper} There every read takes a slot for its
   * moment, even if it misses. Utility is the cost saved over having no cache.
   *
   * @param trace the accesses
   * @param costs each item's costs, which count to six decimals
   * @throws IllegalArgumentException if a cost is outside 0 to 1,000,000
   */
  public Optimum dualCostOptimum(Trace trace, ItemCosts costs) {
    return new DualCosts(trace, costs).paperOptimum(solver);
  }

  /**
   * {@return the dual-cost optimum of a cache that may refuse a read miss}
   *
   * @param trace the accesses
   * @param costs each item's costs, which count to six decimals
   * @throws IllegalArgumentException if a cost is outside 0 to 1,000,000
   */
  public Optimum optimum(Trace trace, ItemCosts costs) {
    return new DualCosts(trace, costs).optimum(solver);
  }

  /**
   * {@return the Knapsack heuristic of the dual-costs paper} It picks the items whose reads
   * outweigh their writes the most, and holds each from its first read to its last.
   *
   * @param trace the accesses
   * @param costs each item's costs
   * @throws IllegalArgumentException if a cost is outside 0 to 1,000,000
   */
  public Schedule knapsack(Trace trace, ItemCosts costs) {
    return new DualCosts(trace, costs).knapsack(solver.capacity());
  }
}
