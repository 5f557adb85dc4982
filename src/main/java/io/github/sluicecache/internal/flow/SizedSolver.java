package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;
import static io.github.sluicecache.internal.flow.NetworkSimplex.UNBOUNDED;

import io.github.sluicecache.internal.concurrent.ProgressMonitor;
import java.util.Arrays;
import java.util.BitSet;

/**
 * FOO's relaxation (Berger, Beckmann and Harchol-Balter, 2018), in which part of an item may be
 * held. The prices are optimal for it, and the intervals that it holds whole are a feasible choice.
 */
public final class SizedSolver {

  /*
   * The graph is that of the sweep, with bytes for slots. Few moments ever limit the optimum, so
   * the timeline starts as one node and is cut only where the last solution overflowed. The
   * overflow at a new cut is carried by a backward arc too dear to keep, so the last basis stays
   * valid.
   */

  private final Intervals problem;
  private final long capacity;
  private final NetworkSimplex network = new NetworkSimplex();
  private final int[] intervalArc;

  /** Where a node joins two intervals, the arc into its held place. The arc out follows it. */
  private final int[] entryArc;

  /** Where a moment is cut, the arc of its free room. The backward arc follows it. */
  private final int[] roomArc;

  private final int[] stretch;
  private double overflowCost = 1;

  private SizedSolver(Intervals problem, long capacity) {
    this.problem = problem;
    this.capacity = capacity;
    intervalArc = unset(problem.length());
    entryArc = unset(problem.length());
    roomArc = unset(problem.length());
    stretch = new int[problem.length() + 1];
  }

  public static Solution solve(Intervals problem, long capacity, ProgressMonitor monitor) {
    var solver = new SizedSolver(problem, capacity);
    solver.addIntervals();
    int round = 0;
    do {
      // The number of rounds is not known, but is seldom above 30.
      double done = 1 - Math.pow(0.9, round++);
      monitor.report(done);
      solver.optimise(() -> monitor.report(done));
    } while (solver.cutOverflows());
    return solver.solution();
  }

  private static int[] unset(int length) {
    int[] arcs = new int[length];
    Arrays.fill(arcs, NONE);
    return arcs;
  }

  private void addIntervals() {
    double dearest = 0;
    for (int i = 0; i < problem.length(); i++) {
      if (problem.next[i] == NONE) {
        continue;
      }
      long size = problem.size(i);
      int before = problem.previous[i];
      // A flow cannot change size midway, so there the entry is charged as if it were always due.
      boolean joins = before != NONE && problem.entryCost(i) > 0 && problem.size(before) == size;
      double gain = (problem.gain[i] - (joins ? 0 : problem.entryCost(i))) / (double) size;
      long flow = gain > 0 ? size : 0;
      intervalArc[i] = network.addArc(size, -gain, flow, false);
      if (joins) {
        long entering = flow - network.flow(intervalArc[before]);
        entryArc[i] =
            network.addArc(
                UNBOUNDED,
                problem.entryCost(i) / (double) size,
                Math.max(0, entering),
                entering > 0);
        network.addArc(UNBOUNDED, 0, Math.max(0, -entering), entering <= 0);
      }
      dearest =
          Math.max(dearest, (Math.abs(problem.gain[i]) + 2 * problem.entryCost(i)) / (double) size);
    }
    overflowCost = dearest > 0 ? 2 * dearest : 1;
  }

  private void optimise(Runnable checkpoint) {
    int length = problem.length();
    for (int moment = 0; moment < length; moment++) {
      stretch[moment + 1] = stretch[moment] + (roomArc[moment] == NONE ? 0 : 1);
      if (roomArc[moment] != NONE) {
        network.connect(roomArc[moment], stretch[moment], stretch[moment + 1]);
        network.connect(roomArc[moment] + 1, stretch[moment + 1], stretch[moment]);
      }
    }
    int nodes = stretch[length] + 1;
    int[] place = stretch.clone();
    for (int i = length - 1; i >= 0; i--) {
      if (entryArc[i] != NONE) {
        place[i] = nodes++;
        network.connect(entryArc[i], stretch[i], place[i]);
        network.connect(entryArc[i] + 1, place[i], stretch[i]);
      }
      if (intervalArc[i] != NONE) {
        network.connect(intervalArc[i], place[i], place[problem.end(i)]);
      }
    }
    network.solve(nodes, stretch[length], checkpoint);
  }

  /** Cuts each stretch at its worst overflow, and returns whether there was any. */
  private boolean cutOverflows() {
    long[] change = new long[problem.length() + 1];
    boolean cut = false;
    long load = 0;
    long worstLoad = capacity;
    int worst = NONE;
    for (int moment = 0; moment < problem.length(); moment++) {
      if (intervalArc[moment] != NONE) {
        load += network.flow(intervalArc[moment]);
        change[problem.end(moment)] -= network.flow(intervalArc[moment]);
      }
      load += change[moment];
      if (load > worstLoad) {
        worstLoad = load;
        worst = moment;
      }
      if (worst != NONE && (roomArc[moment] != NONE || moment == problem.length() - 1)) {
        roomArc[worst] = network.addArc(UNBOUNDED, 0, 0, false);
        network.addArc(UNBOUNDED, overflowCost, worstLoad - capacity, true);
        cut = true;
        worstLoad = capacity;
        worst = NONE;
      }
    }
    return cut;
  }

  private Solution solution() {
    var held = new BitSet();
    double[] prices = new double[problem.length()];
    for (int i = 0; i < problem.length(); i++) {
      held.set(i, intervalArc[i] != NONE && network.flow(intervalArc[i]) == problem.size(i));
      prices[i] = roomArc[i] == NONE ? 0 : Math.max(0, network.reducedCost(roomArc[i]));
    }
    return new Solution(held, prices);
  }
}
