package io.github.sluicecache.oracle;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrays;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The offline algorithms of the dual-cost model, where each item has its own costs. */
final class DualCosts {
  /** The solver needs whole numbers. */
  private static final double SCALE = 1e6;

  private static final double MAX_COST = 1e6;

  private final Trace trace;
  private final ItemCosts costs;
  private final Intervals problem;

  DualCosts(Trace trace, ItemCosts costs) {
    this.trace = trace;
    this.costs = Require.present("costs", costs);
    problem = IntervalBuilder.betweenReads(trace, this::readGain, this::writeCost);
  }

  private double readGain(int index) {
    return Math.rint(
        SCALE
            * Require.between(
                "readMissCost",
                costs.readMissCost(trace.key(index), trace.bytes(index)),
                0,
                MAX_COST));
  }

  private double writeCost(int index) {
    return Math.rint(
        SCALE
            * Require.between(
                "writeHitCost",
                costs.writeHitCost(trace.key(index), trace.bytes(index)),
                0,
                MAX_COST));
  }

  Optimum optimum(Solver solver) {
    Solver.Result result = solver.solve(problem);
    return new Optimum(
        Schedule.of(trace, problem, result.held()), result.value() / SCALE, result.gap() / SCALE);
  }

  /** With one slot always taken by the read at hand, an interval covers just the reads between. */
  Optimum paperOptimum(Solver solver) {
    int[] reads =
        IntStream.range(0, trace.length())
            .filter(i -> trace.operation(i) == Operation.READ)
            .toArray();
    int[] next = new int[reads.length];
    double[] gain = new double[reads.length];
    Arrays.fill(next, NONE);
    var held = new BitSet();
    for (int k = 0; k < reads.length; k++) {
      int end =
          problem.next[reads[k]] == NONE
              ? NONE
              : Arrays.binarySearch(reads, problem.next[reads[k]]);
      if (end == k + 1 && problem.gain[reads[k]] > 0) {
        held.set(reads[k]);
      } else if (end > k + 1) {
        next[k + 1] = end;
        gain[k + 1] = problem.gain[reads[k]];
      }
    }
    Solver.Result result =
        new Solver(solver.capacity() - 1, solver.segmentLength(), solver.monitor())
            .solve(Intervals.unit(next, gain, 0));
    result.held().stream().forEach(k -> held.set(reads[k - 1]));
    return new Optimum(
        Schedule.of(trace, problem, held), problem.value(held) / SCALE, result.gap() / SCALE);
  }

  Schedule knapsack(long capacity) {
    var worth = new Long2DoubleOpenHashMap();
    for (int i = 0; i < trace.length(); i++) {
      if (trace.operation(i) != Operation.DELETE) {
        worth.addTo(trace.key(i), IntervalBuilder.isWrite(trace, i) ? -writeCost(i) : readGain(i));
      }
    }
    long[] keys = worth.keySet().longStream().filter(key -> worth.get(key) > 0).toArray();
    LongArrays.stableSort(keys, (a, b) -> Double.compare(worth.get(b), worth.get(a)));
    var chosen = new LongOpenHashSet(keys, 0, (int) Math.min(capacity, keys.length));
    return new Schedule(trace, problem, i -> chosen.contains(trace.key(i)), i -> false);
  }
}
