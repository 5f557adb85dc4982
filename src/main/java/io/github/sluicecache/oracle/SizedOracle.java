package io.github.sluicecache.oracle;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.flow.Certificate;
import io.github.sluicecache.internal.flow.GreedyEviction;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.flow.UniformPrice;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/**
 * Offline algorithms for a cache of bytes, where the exact optimum is NP-hard. Unless costs are
 * set, the cache is write-back and utility is its hits. Immutable.
 *
 * <p>A read whose size differs from the key's last is a miss, a write may change the size, and a
 * size of 0 stands for the key's last.
 */
public final class SizedOracle {
  /** A length of segment that solves quickly, and still gives close bounds. */
  public static final int SEGMENT_LENGTH = 60_000;

  private static final CostModel FREE_WRITES = CostModel.of(CostMode.WRITE_BACK, 0);

  private final Solver solver;
  private final CostModel cost;

  private SizedOracle(Solver solver, CostModel cost) {
    this.solver = solver;
    this.cost = cost;
  }

  /**
   * {@return an oracle for which writes are free}
   *
   * @param bytes the cache's capacity
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public static SizedOracle ofBytes(long bytes) {
    return new SizedOracle(Solver.whole(Require.atLeast("capacity", bytes, 1)), FREE_WRITES);
  }

  /**
   * {@return an oracle for which every insert and update has a price}
   *
   * @param hitsPerByte what one byte written costs
   * @throws IllegalArgumentException if it is outside 0 to a billion
   */
  public SizedOracle withBytePrice(double hitsPerByte) {
    double price = Require.between("byte price", hitsPerByte, 0, 1e9);
    return withCosts(CostModel.of(cost.mode(), price).withObjective(Objective.HITS, 1));
  }

  /**
   * {@return an oracle that bounds the utility of a cost model}
   *
   * @param cost the cost model; give it an objective to charge each write by its size
   * @throws IllegalArgumentException if its mode is dual-cost
   */
  public SizedOracle withCosts(CostModel cost) {
    if (Require.present("cost", cost).mode() == CostMode.DUAL_COST) {
      throw new IllegalArgumentException(
          "the optimum for a cache of bytes cannot bound the dual-cost mode: give a capacity in"
              + " entries");
    }
    return new SizedOracle(solver, cost);
  }

  /**
   * {@return a schedule and a bound, by {@link #foo} on a short trace and otherwise {@link #pfooU}}
   *
   * @param trace the accesses
   */
  public Optimum optimum(Trace trace) {
    return trace.length() <= 3 * SEGMENT_LENGTH ? foo(trace) : pfooU(trace, SEGMENT_LENGTH);
  }

  /**
   * {@return an oracle that reports on its solves}
   *
   * @param progress takes the share that is done, from 0 to 1
   */
  public SizedOracle reporting(DoubleConsumer progress) {
    return new SizedOracle(solver.reporting(progress), cost);
  }

  /**
   * {@return FOO-U as the schedule and FOO-L as the upper bound} The paper names them for their
   * misses, so FOO-L has the more hits.
   *
   * @param trace the accesses
   */
  public Optimum foo(Trace trace) {
    return solve(trace, solver);
  }

  /**
   * {@return PFOO-U as the schedule, with the upper bound that its segments' prices prove}
   *
   * @param trace the accesses
   * @param segmentLength the accesses solved at a time, such as 50,000
   * @throws IllegalArgumentException if the length is below 2
   */
  public Optimum pfooU(Trace trace, int segmentLength) {
    return solve(trace, solver.segmented(segmentLength));
  }

  /**
   * {@return PFOO-L: an upper bound on utility that limits only the average use of the cache}
   *
   * @param trace the accesses
   */
  public double pfooL(Trace trace) {
    Intervals problem = problem(trace);
    double[] prices = new double[problem.length()];
    Arrays.fill(prices, UniformPrice.of(problem, solver.capacity()));
    return Certificate.upperBound(problem, prices, solver.capacity());
  }

  /**
   * {@return Belady-Size, which evicts the item with the most size times distance to its next
   * access}
   *
   * @param trace the accesses
   */
  public Schedule beladySize(Trace trace) {
    Intervals problem = problem(trace);
    return Schedule.ofStays(
        trace, problem, GreedyEviction.bySizeAndDistance(problem, solver.capacity()));
  }

  /**
   * {@return Freq/Size, which evicts the item with the fewest accesses per byte in the whole trace}
   *
   * @param trace the accesses
   */
  public Schedule frequencyOverSize(Trace trace) {
    Intervals problem = problem(trace);
    var accesses = new Long2IntOpenHashMap();
    IntStream.range(0, trace.length()).forEach(i -> accesses.addTo(trace.key(i), 1));
    double[] ranks =
        IntStream.range(0, trace.length())
            .mapToDouble(i -> (double) problem.size(i) / accesses.get(trace.key(i)))
            .toArray();
    int[] until =
        GreedyEviction.byRank(
            problem,
            solver.capacity(),
            i -> problem.next[i] != Intervals.NONE,
            i -> ranks[i],
            /* bypass= */ true);
    return Schedule.ofStays(trace, problem, until);
  }

  /**
   * {@return the schedule of a cache with no limit, which holds whatever will be used again}
   *
   * @param trace the accesses
   */
  public static Schedule infinite(Trace trace) {
    return new Schedule(
        trace, IntervalBuilder.sized(trace, Long.MAX_VALUE, FREE_WRITES), i -> true, i -> false);
  }

  private Intervals problem(Trace trace) {
    return IntervalBuilder.sized(trace, solver.capacity(), cost);
  }

  private Optimum solve(Trace trace, Solver chosen) {
    Intervals problem = problem(trace);
    Solver.Result result = chosen.solve(problem);
    return new Optimum(Schedule.of(trace, problem, result.held()), result.value(), result.gap());
  }
}
