package io.github.sluicecache.oracle.flow;

import java.util.BitSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import io.github.sluicecache.support.Monitor;
import static io.github.sluicecache.oracle.flow.Intervals.NONE;

/** The exact optimum for intervals of size 1: a primal-dual min-cost flow, solved left to right. */
public final class SweepSolver {

  /*
   * The sweep keeps the prefix optimal. When a moment overflows, it searches for a path to a held
   * interval that crosses the present, and flips the intervals on it. If there is none, it raises the
   * potentials of all that it reached.
   *
   * A failed search often reaches the whole past, which would make the sweep quadratic. But any set
   * that no open arc leaves may be raised, whether it was reached or not. So the search stops at a
   * floor, takes all below it as reached, and the rest is lowered instead. Only if that set has a way
   * out does the floor move back.
   */

  private static final int REPORT_EVERY = 1 << 12;
  static final int W = Integer.getInteger("w", 4);
  static final int D = Integer.getInteger("d", 16);

  private final Residual graph;
  private final PathSearch search;
  private final Monitor monitor;
  private final IntArrayList overFloor = new IntArrayList();
  private final long leastWindow;
  private long window;
  private boolean[] rises = new boolean[0];
  long scanned, raises, globals, widenings;

  private SweepSolver(Intervals problem, long capacity, Monitor monitor) {
    this.graph = new Residual(problem, capacity);
    this.search = new PathSearch(graph);
    this.monitor = monitor;
    leastWindow = W * Math.min(capacity, problem.length());
    window = leastWindow;
  }

  public static Solution solve(Intervals problem, long capacity, Monitor monitor) {
    return problem.length() == 0
        ? new Solution(new BitSet(), new double[0])
        : new SweepSolver(problem, capacity, monitor).sweep();
  }

  private Solution sweep() {
    for (int node = 0; node < graph.held.length; node++) {
      if (node % REPORT_EVERY == 0) {
        report();
      }
      graph.advance();
      if (graph.overflows()) {
        relieve();
      }
    }
    if (Boolean.getBoolean("v")) System.out.printf("  nodes %d search %d scanned %d raises %d global %d widen %d window %d%n", graph.held.length, search.work, scanned, raises, globals, widenings, window);
    return graph.solution();
  }

  private void report() {
    monitor.report((double) Math.max(0, graph.present) / graph.held.length);
  }

  private void relieve() {
    for (int floor; !search.augment(floor = (int) Math.max(0, graph.present - window)); ) {
      report();
      overFloor.clear();
      if (search.leftmost() >= floor) {
        raises++;
        raise(search.leftmost(), /* withAllBefore= */ false);
        continue;
      }
      graph.listHeldInto(floor, overFloor);
      if (search.escapesFromBelow(overFloor)) {
        widenings++;
        window *= 2;
      } else {
        globals++;
        raise(floor, /* withAllBefore= */ true);
        window = Math.max(leastWindow, window - window / D);
      }
    }
  }

  /** Raises what the failed search reached, until one more arc has zero reduced cost. */
  private void raise(int from, boolean withAllBefore) {
    int present = graph.present;
    scanned += present - from;
    if (rises.length <= present - from) {
      rises = new boolean[2 * (present - from + 1)];
    }
    for (int node = from; node <= present; node++) {
      rises[node - from] = search.reachedHeld(node);
    }
    long step = leastSlack(from, withAllBefore);

    long rest = withAllBefore ? -step : 0;
    graph.futurePotential += rest;
    for (int node = from; node <= present; node++) {
      graph.heldPotential[node] += rest + (rises[node - from] ? step : 0);
      graph.linePotential[node] += rest + (search.reachedLine(node) ? step : 0);
    }
    for (int node = from; node <= present; node++) {
      if (search.reachedLine(node)) {
        graph.refresh(node);
      }
      graph.joinPlateau(node);
    }
    overFloor.forEach(graph::refresh);
  }

  /** Returns the least reduced cost of the arcs that lead out of what is to be raised. */
  private long leastSlack(int from, boolean withAllBefore) {
    int present = graph.present;
    long slack = Long.MAX_VALUE;
    for (int i = 0; i < overFloor.size(); i++) {
      int node = overFloor.getInt(i);
      if (graph.next[node] > present || !rises[graph.next[node] - from]) {
        slack = Math.min(slack, graph.margin(node));
      }
    }
    boolean lineBefore = withAllBefore || from == 0;
    for (int node = from; node <= present; node++) {
      boolean line = search.reachedLine(node);
      if (line && !lineBefore) {
        slack = Math.min(slack, graph.linePotential[node - 1] - graph.linePotential[node]);
      }
      lineBefore = line;
      if (!rises[node - from]) {
        slack = line ? Math.min(slack, graph.worth(node)) : slack;
        continue;
      }
      slack = line ? slack : Math.min(slack, graph.entryCost - graph.worth(node));
      int after = graph.next[node];
      if (graph.held[node] && (after > present || !rises[after - from])) {
        slack = Math.min(slack, graph.margin(node));
      }
      int before = graph.previous[node];
      if (before != NONE && !graph.held[before] && !(before < from ? withAllBefore : rises[before - from])) {
        slack = Math.min(slack, -graph.margin(before));
      }
    }
    return slack;
  }
}
