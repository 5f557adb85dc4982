package io.github.sluicecache.oracle.flow;

import static io.github.sluicecache.oracle.flow.Intervals.NONE;

import io.github.sluicecache.support.Monitor;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;

/** The exact optimum for intervals of size 1: a primal-dual min-cost flow, solved left to right. */
public final class SweepSolver {

  /*
   * Free slots flow along a timeline. Each node has a place on that line and a held place beside it.
   * A slot moves from line to held at the entry cost, back for nothing, and along an interval for
   * minus its gain. Every node's flow follows from which intervals are held, so only that is stored.
   *
   * The sweep keeps the prefix optimal. When a moment overflows, it searches backwards from the
   * present, over arcs of zero reduced cost, for a held interval that crosses the present, and flips
   * the intervals on the path. If there is none it raises the potentials of all that it reached.
   *
   * A plateau is a stretch of the line with one potential. From a node, the search reaches all of its
   * plateau to the left, and to the right as far as the first full moment. So it moves over ranges
   * and never walks the line. A range is left through a door: a node from which a chain of one key's
   * intervals can be flipped, rightwards dropping them or leftwards holding them.
   */

  private static final int REPORT_EVERY = 1 << 12;

  private final Intervals problem;
  private final int[] next;
  private final int[] previous;
  private final long entryCost;
  private final long capacity;
  private final Monitor monitor;

  private final boolean[] held;
  private final long[] linePotential;
  private final long[] heldPotential;
  private final int[] plateau;
  private final LoadProfile load;
  private int present;
  private int presentLoad;

  /** The held intervals that can be dropped straight from the line. Entries may be out of date. */
  private final FarthestEnds droppable;

  private final Doors doors;

  /** For each plateau, one past the last node that the current search has reached, or 0. */
  private final int[] reach;

  private final IntArrayList reachedPlateaus = new IntArrayList();
  private final int[] heldVisit;
  private final IntArrayList visitedHeld = new IntArrayList();
  private int search;
  private int doorsTried;
  private final List<Range> path = new ArrayList<>();
  private int depth;

  /** A range of the line on the search's path, and the chain by which the search is leaving it. */
  private static final class Range {
    int first;
    int cursor;
    int door;
    int at;
    boolean rightwards;
  }

  private SweepSolver(Intervals problem, long capacity, Monitor monitor) {
    int length = problem.length();
    this.problem = problem;
    this.next = problem.next;
    this.previous = problem.previous;
    this.entryCost = (long) problem.entryCost(0);
    this.capacity = capacity;
    this.monitor = monitor;
    heldPotential =
        DoubleStream.of(problem.worthOfArriving()).mapToLong(worth -> (long) worth).toArray();
    held = new boolean[length];
    linePotential = new long[length];
    plateau = new int[length];
    reach = new int[length];
    heldVisit = new int[length];
    load = new LoadProfile(length);
    droppable = new FarthestEnds(length);
    doors = new Doors(length);
  }

  public static Solution solve(Intervals problem, long capacity, Monitor monitor) {
    return problem.length() == 0
        ? new Solution(new BitSet(), new double[0])
        : new SweepSolver(problem, capacity, monitor).sweep();
  }

  private Solution sweep() {
    for (present = 0; present < held.length; present++) {
      if (present % REPORT_EVERY == 0) {
        monitor.report((double) present / held.length);
      }
      arrive();
      if (presentLoad > capacity) {
        relieve();
      }
    }
    var chosen = new BitSet();
    double[] prices = new double[held.length];
    for (int i = 0; i < held.length; i++) {
      chosen.set(i, held[i]);
      prices[i] = (double) (linePotential[i] - (i + 1 < held.length ? linePotential[i + 1] : 0));
    }
    return new Solution(chosen, prices);
  }

  private void arrive() {
    plateau[present] =
        present > 0 && linePotential[present - 1] == 0 ? plateau[present - 1] : present;
    if (arrivesHeld(present)) {
      presentLoad--;
    }
    if (next[present] != NONE
        && (margin(present) > 0 || (margin(present) == 0 && arrivesHeld(present)))) {
      flip(present);
    }
    refresh(present);
  }

  private void relieve() {
    while (!augment()) {
      monitor.report((double) present / held.length);
      int reopened = 0;
      for (int i = 0; i < reachedPlateaus.size(); i++) {
        int start = reachedPlateaus.getInt(i);
        reopened += doors.reopen(start, reach[start] - 1);
      }
      // The failure is final only if no door in reach had been shut by an earlier search.
      if (reopened == doorsTried) {
        raisePotentials();
      }
    }
  }

  /** Searches depth first for a path that lowers the present load, and flips it. */
  private boolean augment() {
    forgetSearch();
    boolean found = enter(present);
    while (!found && depth > 0) {
      Range range = path.get(depth - 1);
      if (range.door != NONE) {
        found = followChain(range);
      } else if (!tryNextDoor(range)) {
        depth--;
      }
    }
    for (int i = 0; i < depth; i++) {
      flipChain(path.get(i));
    }
    return found;
  }

  private void forgetSearch() {
    search++;
    doorsTried = 0;
    for (int i = 0; i < reachedPlateaus.size(); i++) {
      reach[reachedPlateaus.getInt(i)] = 0;
    }
    reachedPlateaus.clear();
    visitedHeld.clear();
    depth = 0;
  }

  /** Lands on the line at a node, and returns whether that completes a path. */
  private boolean enter(int node) {
    int start = plateau[node];
    if (node < reach[start]) {
      return false;
    } else if (reach[start] == 0) {
      reachedPlateaus.add(start);
    }
    int last = node == present ? node : Math.min(present, load.firstAtLeast(node, capacity));
    if (depth == path.size()) {
      path.add(new Range());
    }
    Range range = path.get(depth++);
    range.first = Math.max(start, reach[start]);
    range.cursor = last;
    reach[start] = last + 1;

    while ((range.door = droppable.find(range.first, last, present)) != NONE) {
      if (opensRightwards(range.door) && heldVisit[range.door] != search) {
        range.rightwards = true;
        range.at = next[range.door];
        return true;
      }
      droppable.remove(range.door);
    }
    return false;
  }

  private boolean tryNextDoor(Range range) {
    int door = doors.takeLast(range.first, range.cursor);
    if (door == NONE) {
      return false;
    }

    range.cursor = door - 1;
    boolean rightwards = opensRightwards(door);
    if (rightwards || opensLeftwards(door)) {
      doors.markTried(door);
      doorsTried++;
      if (visit(door)) {
        range.door = door;
        range.at = door;
        range.rightwards = rightwards;
      }
    }
    return true;
  }

  /** Goes one interval further along a chain, and returns whether that completes a path. */
  private boolean followChain(Range range) {
    boolean passable = range.rightwards ? canDrop(range.at) : canHold(previous[range.at]);
    range.at = range.rightwards ? next[range.at] : previous[range.at];
    if (passable && range.at > present) {
      return true;
    } else if (!passable || !visit(range.at)) {
      // A door that is held on but arrives unheld can lead both ways.
      boolean turns = range.rightwards && opensLeftwards(range.door);
      range.at = range.door;
      range.rightwards = false;
      range.door = turns ? range.door : NONE;
      return false;
    }
    return canLeaveHeld(range.at) && enter(range.at);
  }

  private boolean visit(int node) {
    if (heldVisit[node] == search) {
      return false;
    }
    heldVisit[node] = search;
    visitedHeld.add(node);
    return true;
  }

  private void flipChain(Range range) {
    int first = Math.min(range.door, range.at);
    int last = Math.max(range.door, range.at);
    for (int node = first; node != last; node = next[node]) {
      flip(node);
      refresh(node);
    }
    if (last <= present) {
      refresh(last);
    }
  }

  private void flip(int node) {
    int change = held[node] ? -1 : 1;
    held[node] = !held[node];
    load.addFrom(node, change);
    load.addFrom(problem.end(node), -change);
    if (next[node] > present) {
      presentLoad += change;
    }
  }

  /** Offers a node to later searches after something about it has changed. */
  private void refresh(int node) {
    boolean rightwards = opensRightwards(node);
    if (rightwards && next[node] > present) {
      droppable.add(node, next[node]);
    }
    if (rightwards || opensLeftwards(node)) {
      doors.open(node);
    }
  }

  /** Raises all that the failed search reached, until one more arc has zero reduced cost. */
  private void raisePotentials() {
    long step = Long.MAX_VALUE;
    int leftmost = present;
    for (int start : reachedPlateaus.toIntArray()) {
      leftmost = Math.min(leftmost, start);
      if (start > 0 && reach[plateau[start - 1]] < start) {
        step = Math.min(step, linePotential[start - 1] - linePotential[start]);
      }
      for (int node = start; node < reach[start]; node++) {
        if (canEnterHeld(node)) {
          visit(node);
        } else if (heldVisit[node] != search) {
          step = Math.min(step, worth(node));
        }
      }
    }
    for (int i = 0; i < visitedHeld.size(); i++) {
      step = Math.min(step, leastSlack(visitedHeld.getInt(i)));
    }

    for (int i = 0; i < visitedHeld.size(); i++) {
      heldPotential[visitedHeld.getInt(i)] += step;
    }
    for (int start : reachedPlateaus.toIntArray()) {
      Arrays.fill(linePotential, start, reach[start], linePotential[start] + step);
    }
    for (int start : reachedPlateaus.toIntArray()) {
      for (int node = start; node < reach[start]; node++) {
        refresh(node);
      }
    }
    for (int node = Math.max(1, leftmost); node <= present; node++) {
      plateau[node] = linePotential[node] == linePotential[node - 1] ? plateau[node - 1] : node;
    }
  }

  /** Returns the least reduced cost of the arcs that lead out of the search from a held place. */
  private long leastSlack(int node) {
    long slack = node < reach[plateau[node]] ? Long.MAX_VALUE : entryCost - worth(node);
    if (held[node] && (next[node] > present || heldVisit[next[node]] != search)) {
      slack = Math.min(slack, margin(node));
    }
    int before = previous[node];
    if (before != NONE && !held[before] && heldVisit[before] != search) {
      slack = Math.min(slack, -margin(before));
    }
    return slack;
  }

  /** What being held at a node is worth at present prices, from 0 to the entry cost. */
  private long worth(int node) {
    return heldPotential[node] - linePotential[node];
  }

  /**
   * An interval's profit at present prices. It must be held if that is positive, and not if
   * negative.
   */
  private long margin(int node) {
    return (long) problem.gain[node]
        + (next[node] < held.length ? heldPotential[next[node]] : 0)
        - heldPotential[node];
  }

  private boolean arrivesHeld(int node) {
    return previous[node] != NONE && held[previous[node]];
  }

  private boolean canEnterHeld(int node) {
    return worth(node) == 0 || (held[node] && !arrivesHeld(node));
  }

  private boolean canLeaveHeld(int node) {
    return worth(node) == entryCost || (!held[node] && arrivesHeld(node));
  }

  private boolean canDrop(int node) {
    return held[node] && margin(node) == 0;
  }

  private boolean canHold(int node) {
    return node != NONE && !held[node] && margin(node) == 0;
  }

  private boolean opensRightwards(int node) {
    return canDrop(node) && canEnterHeld(node);
  }

  private boolean opensLeftwards(int node) {
    return canHold(previous[node]) && canEnterHeld(node);
  }
}
