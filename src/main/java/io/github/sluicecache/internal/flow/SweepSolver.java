package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.internal.concurrent.ProgressMonitor;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.Optional;

/** The exact optimum for intervals of size 1: a primal-dual min-cost flow, solved left to right. */
public final class SweepSolver {

  /*
   * The sweep keeps the prefix optimal. When a moment overflows, it searches for a path to a held
   * interval that crosses the present, and flips the intervals on it. If there is none, it raises
   * the potentials of all that it reached.
   *
   * A failed search often reaches the whole past, which would make the sweep quadratic. But any set
   * that no open arc leaves may be raised, whether it was reached or not. So the search stops at a
   * floor, takes all below it as reached, and the rest is lowered instead. Only if that set has a
   * way out does the floor move back.
   */

  private static final int REPORT_EVERY = 1 << 12;

  /** Effort is averaged over this many more nodes, so that a hard spell early on is forgiven. */
  private static final int GRACE = 200_000;

  private final ResidualGraph graph;
  private final PathSearch search;
  private final ProgressMonitor monitor;
  private final IntArrayList overFloor = new IntArrayList();
  private final long leastWindow;
  private long window;

  private final int effort;
  private long work;

  private SweepSolver(Intervals problem, long capacity, int effort, ProgressMonitor monitor) {
    this.graph = new ResidualGraph(problem, capacity);
    this.search = new PathSearch(graph);
    this.monitor = monitor;
    this.effort = effort;
    leastWindow = 4 * Math.min(capacity, problem.length()) + 1;
    window = leastWindow;
  }

  /**
   * Returns the optimum, or nothing if that takes more than {@code effort} steps for each node.
   * Steps are counted and not timed, so the outcome is the same on any machine.
   */
  public static Optional<Solution> solve(
      Intervals problem, long capacity, int effort, ProgressMonitor monitor) {
    return problem.length() == 0
        ? Optional.of(new Solution(new BitSet(), new double[0]))
        : new SweepSolver(problem, capacity, effort, monitor).sweep();
  }

  private Optional<Solution> sweep() {
    for (int node = 0; node < graph.held.length; node++) {
      graph.advance();
      if (node % REPORT_EVERY == 0) {
        report();
      }
      if (graph.overflows() && !relieve()) {
        return Optional.empty();
      }
    }
    return Optional.of(graph.solution());
  }

  private void report() {
    monitor.report((double) graph.present / graph.held.length);
  }

  /** Lowers the present load by one, and returns false if the work runs out first. */
  private boolean relieve() {
    while (work + search.work <= (long) effort * ((long) graph.present + GRACE)) {
      int floor = (int) Math.max(0, graph.present - window);
      if (search.augment(floor)) {
        return true;
      }
      report();
      overFloor.clear();
      if (!search.wasCutShort()) {
        raise(floor);
        continue;
      }
      // A pass over the window is about as dear as a search of an eighth of it.
      work += window / 8;
      graph.listHeldInto(floor, overFloor);
      if (search.escapesFromBelow(overFloor)) {
        window *= 2;
      } else {
        raise(floor);
        window = Math.max(leastWindow, window - window / 4);
      }
    }
    return false;
  }

  /** Raises what the failed search reached, until one more arc has zero reduced cost. */
  private void raise(int floor) {
    long step = leastSlack(floor);
    for (int i = 0; i < search.reachedHeld.size(); i++) {
      graph.heldPotential[search.reachedHeld.getInt(i)] += step;
    }
    for (int i = 0; i < search.reachedPlateaus.size(); i++) {
      int start = search.reachedPlateaus.getInt(i);
      work += search.reach(start) - Math.max(start, floor);
      for (int node = Math.max(start, floor); node < search.reach(start); node++) {
        graph.linePotential[node] += step;
      }
    }
    if (search.wasCutShort()) {

      graph.lowerFrom(floor, step);
      overFloor.forEach(graph::refresh);
    }
    for (int i = 0; i < search.reachedPlateaus.size(); i++) {
      int start = search.reachedPlateaus.getInt(i);
      graph.refreshLine(Math.max(start, floor), search.reach(start));
    }
  }

  /** Returns the least reduced cost of the arcs that lead out of what is to be raised. */
  private long leastSlack(int floor) {
    long slack = Long.MAX_VALUE;
    for (int i = 0; i < search.reachedPlateaus.size(); i++) {
      int start = search.reachedPlateaus.getInt(i);
      if (start > 0 && !search.reachedLine(start - 1)) {
        slack = Math.min(slack, graph.linePotential[start - 1] - graph.linePotential[start]);
      }
      for (int node = Math.max(start, floor); node < search.reach(start); node++) {
        if (graph.canEnterHeld(node)) {
          search.visit(node);
        } else if (!search.reachedHeld(node)) {
          slack = Math.min(slack, graph.worth(node));
        }
      }
    }
    for (int i = 0; i < search.reachedHeld.size(); i++) {
      slack = Math.min(slack, slackOfHeld(search.reachedHeld.getInt(i)));
    }
    for (int i = 0; i < overFloor.size(); i++) {
      slack = Math.min(slack, slackOfHeld(overFloor.getInt(i)));
    }
    return slack;
  }

  private long slackOfHeld(int node) {
    long slack = search.reachedLine(node) ? Long.MAX_VALUE : graph.entryCost - graph.worth(node);
    int after = graph.next[node];
    if (graph.held[node] && (after > graph.present || !search.reachedHeld(after))) {
      slack = Math.min(slack, graph.margin(node));
    }
    int before = graph.previous[node];
    if (before != NONE && !graph.held[before] && !search.reachedHeld(before)) {
      slack = Math.min(slack, -graph.margin(before));
    }
    return slack;
  }
}
