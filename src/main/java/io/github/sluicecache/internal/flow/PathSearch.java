package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;

/**
 * Searches backwards from the present, over arcs of zero reduced cost and no further than a floor,
 * for a held interval that crosses the present.
 */
final class PathSearch {

  /*
   * From a node the search reaches all of its plateau to the left, and to the right as far as the
   * first full moment. So it moves over ranges and never walks the line. It leaves a range by an
   * exit.
   */

  /** A range of the line, how the search came to it, and the chain by which it is leaving. */
  private static final class Range {
    int first;
    int last;
    int parent;
    int cameFrom;
    int cameTo;

    int cursor;
    int exit;
    int at;
    boolean rightwards;
  }

  private final ResidualGraph graph;
  private final List<Range> ranges = new ArrayList<>();
  private int rangeCount;
  private int current;

  /** For each plateau, one past the last node reached, or 0. */
  private final int[] reach;

  final IntArrayList reachedPlateaus = new IntArrayList();
  final IntArrayList reachedHeld = new IntArrayList();
  private final int[] heldVisit;
  private int search;
  private int floor;
  private boolean cutShort;

  /** How many ranges have had their closed exits opened in this search. */
  private int retried;

  /** The steps taken by all searches so far. */
  long work;

  PathSearch(ResidualGraph graph) {
    this.graph = graph;
    reach = new int[graph.held.length];
    heldVisit = new int[graph.held.length];
  }

  /** Looks for a path that lowers the present load, and flips it if there is one. */
  boolean augment(int floor) {
    for (int i = 0; i < reachedPlateaus.size(); i++) {
      reach[reachedPlateaus.getInt(i)] = 0;
    }
    reachedPlateaus.clear();
    reachedHeld.clear();
    search++;
    rangeCount = 0;
    retried = 0;
    cutShort = false;
    this.floor = floor;
    if (!startFrom(graph.present) && !retryClosedExits()) {
      return false;
    }
    Range range = ranges.get(current);
    graph.flipChain(range.exit, range.at);
    for (; range.parent != NONE; range = ranges.get(range.parent)) {
      graph.flipChain(range.cameFrom, range.cameTo);
    }
    return true;
  }

  /**
   * Goes on after a failure as if all below the floor had been reached.
   *
   * @param held the held intervals that cross the floor
   * @return whether that leads to an interval that crosses the present
   */
  boolean escapesFromBelow(IntArrayList held) {
    for (int i = 0; i < held.size(); i++) {
      for (int node = held.getInt(i); graph.canDrop(node); ) {
        node = graph.next[node];
        if (node > graph.present) {
          return true;
        } else if (!visit(node)) {
          break;
        } else if (graph.canLeaveHeld(node) && startFrom(node)) {
          return true;
        }
      }
    }
    return startFrom(floor - 1) || retryClosedExits();
  }

  /** Returns whether the floor kept the search from anything. */
  boolean wasCutShort() {
    return cutShort;
  }

  /** Returns one past the last node reached on the plateau that starts at a node. */
  int reach(int start) {
    return reach[start];
  }

  boolean reachedLine(int node) {
    return node < floor ? cutShort : node < reach[graph.plateaus.startOf(node)];
  }

  boolean reachedHeld(int node) {
    return node < floor ? cutShort : heldVisit[node] == search;
  }

  private boolean startFrom(int node) {
    current = NONE;
    return enter(node, NONE) || explore(NONE);
  }

  /** A failure is final only once the exits that earlier searches closed have been tried too. */
  private boolean retryClosedExits() {
    while (retried < rangeCount) {
      current = retried++;
      Range range = ranges.get(current);
      graph.exits.reopen(range.first, range.last);
      range.cursor = range.last;

      if (explore(range.parent)) {
        return true;
      }
    }
    return false;
  }

  /** Goes depth first until a path is complete or the search is back at a range. */
  private boolean explore(int until) {
    while (current != until) {
      work++;
      Range range = ranges.get(current);
      if (range.exit == NONE && !tryNextExit(range)) {
        current = range.parent;
      } else if (range.exit != NONE && followChain(range)) {
        return true;
      }
    }
    return false;
  }

  /** Lands on the line at a node, and returns whether that completes a path. */
  private boolean enter(int node, int cameFrom) {
    int start = graph.plateaus.startOf(node);
    int first = Math.max(start, reach[start]);
    if (node < first) {
      return false;
    } else if (reach[start] == 0) {
      reachedPlateaus.add(start);
    }
    int present = graph.present;
    int last =
        node == present ? node : Math.min(present, graph.load.firstAtLeast(node, graph.capacity));
    reach[start] = last + 1;
    cutShort |= first < floor;
    if (rangeCount == ranges.size()) {
      ranges.add(new Range());
    }
    Range range = ranges.get(rangeCount);
    range.first = Math.max(first, floor);
    range.last = last;
    range.cursor = last;
    range.parent = current;
    range.cameFrom = cameFrom;
    range.cameTo = node;
    current = rangeCount++;

    while ((range.exit = graph.droppable.find(first, last, present)) != NONE) {
      if (graph.opensRightwards(range.exit) && heldVisit[range.exit] != search) {
        range.at = graph.next[range.exit];
        return true;
      }
      graph.droppable.remove(range.exit);
    }
    return false;
  }

  private boolean tryNextExit(Range range) {
    int exit = graph.exits.takeLast(range.first, range.cursor);
    if (exit == NONE) {
      return false;
    }

    range.cursor = exit - 1;
    boolean rightwards = graph.opensRightwards(exit);
    if (rightwards || graph.opensLeftwards(exit)) {
      graph.exits.markTried(exit);
      if (visit(exit)) {
        range.exit = exit;
        range.at = exit;
        range.rightwards = rightwards;
      }
    }
    return true;
  }

  /** Goes one interval further along a chain, and returns whether that completes a path. */
  private boolean followChain(Range range) {
    boolean passable =
        range.rightwards ? graph.canDrop(range.at) : graph.canHold(graph.previous[range.at]);
    range.at = range.rightwards ? graph.next[range.at] : graph.previous[range.at];
    if (passable && range.at > graph.present) {
      return true;
    } else if (!passable || !visit(range.at)) {
      // An exit that is held on but arrives unheld can lead both ways.
      boolean turns = range.rightwards && graph.opensLeftwards(range.exit);
      range.at = range.exit;
      range.rightwards = false;
      range.exit = turns ? range.exit : NONE;
      return false;
    }
    return graph.canLeaveHeld(range.at) && enter(range.at, range.exit);
  }

  /** Reaches a held place, and returns whether it is new. */
  boolean visit(int node) {
    cutShort |= node < floor;
    if (node < floor || heldVisit[node] == search) {
      return false;
    }
    heldVisit[node] = search;
    reachedHeld.add(node);
    return true;
  }
}
