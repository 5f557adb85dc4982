package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.stream.DoubleStream;

/** The sweep's flow and potentials up to the present node, and the arcs that these leave open. */
final class ResidualGraph {

  /*
   * Free slots flow along a timeline. Each node has a place on that line and a held place beside
   * it. A slot moves from line to held at the entry cost, back for nothing, and along an interval
   * for minus its gain. Every node's flow follows from which intervals are held, so only that is
   * stored.
   *
   * A plateau is a stretch of the line with one potential. An exit is a node from which a chain of
   * one key's intervals can be flipped at no reduced cost, rightwards dropping them or leftwards
   * holding them.
   */

  final int[] next;
  final int[] previous;
  final long entryCost;
  final long capacity;
  final boolean[] held;
  final long[] linePotential;

  /** For a node that is still to come, this is relative to {@link #futurePotential}. */
  final long[] heldPotential;

  final PlateauStarts plateaus;

  final LoadProfile load;
  final UntriedNodes exits;

  /** The held intervals that can be dropped straight from the line. Entries may be out of date. */
  final IntervalEndIndex droppable;

  long futurePotential;
  int present = -1;

  private final double[] gain;

  /** The held intervals that cross the present, none of which starts before the oldest. */
  private final BitSet crossing = new BitSet();

  private int oldestCrossing;
  private int presentLoad;

  ResidualGraph(Intervals problem, long capacity) {
    int length = problem.length();
    this.next = problem.next;
    this.previous = problem.previous;
    this.gain = problem.gain;
    this.entryCost = (long) problem.entryCost(0);
    this.capacity = capacity;
    heldPotential =
        DoubleStream.of(problem.worthOfArriving()).mapToLong(worth -> (long) worth).toArray();
    held = new boolean[length];
    linePotential = new long[length];
    plateaus = new PlateauStarts(length);
    load = new LoadProfile(length);
    droppable = new IntervalEndIndex(length);
    exits = new UntriedNodes(length);
  }

  /** Moves to the next node, and holds its interval if that pays while room is free. */
  void advance() {
    present++;
    linePotential[present] = futurePotential;
    heldPotential[present] += futurePotential;
    markPlateau(present);
    if (arrivesHeld(present)) {
      presentLoad--;
      crossing.clear(previous[present]);
    }
    if (next[present] != NONE
        && (margin(present) > 0 || (margin(present) == 0 && arrivesHeld(present)))) {
      flip(present);
    }
    refresh(present);
  }

  boolean overflows() {
    return presentLoad > capacity;
  }

  /** Lowers the potentials of a node and all after it, the future included. */
  void lowerFrom(int first, long step) {
    for (int node = first; node <= present; node++) {
      linePotential[node] -= step;
      heldPotential[node] -= step;
    }
    futurePotential -= step;
  }

  /** Brings exits and plateaus up to date after the potential of a range has changed. */
  void refreshLine(int from, int to) {
    for (int node = from; node < to; node++) {
      refresh(node);
    }
    markPlateau(from);
    markPlateau(to);
  }

  private void markPlateau(int node) {
    if (node > 0 && node <= present) {
      plateaus.set(node, linePotential[node] != linePotential[node - 1]);
    }
  }

  /** Flips one key's intervals between two of its nodes. */
  void flipChain(int from, int to) {
    int last = Math.max(from, to);
    for (int node = Math.min(from, to); node != last; node = next[node]) {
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
    load.addFrom(Math.min(next[node], held.length), -change);
    if (next[node] > present) {
      presentLoad += change;
      crossing.flip(node);
      oldestCrossing = Math.min(oldestCrossing, node);
    }
  }

  /** Offers a node to later searches after something about it has changed. */
  void refresh(int node) {
    boolean rightwards = opensRightwards(node);
    if (rightwards && next[node] > present) {
      droppable.add(node, next[node]);
    }
    if (rightwards || opensLeftwards(node)) {
      exits.open(node);
    }
  }

  /** Lists the held intervals that start before a node and do not end before it. */
  void listHeldInto(int node, IntArrayList starts) {
    oldestCrossing = Math.max(0, crossing.nextSetBit(oldestCrossing));
    for (int start = crossing.nextSetBit(oldestCrossing);
        start >= 0 && start < node;
        start = crossing.nextSetBit(start + 1)) {
      starts.add(start);
    }
    for (int end = present; end >= node; end--) {
      if (previous[end] < node && arrivesHeld(end)) {
        starts.add(previous[end]);
      }
    }
  }

  /** What being held at a node is worth at present prices, from 0 to the entry cost. */
  long worth(int node) {
    return heldPotential[node] - linePotential[node];
  }

  /**
   * An interval's profit at present prices. It must be held if that is positive, and not if
   * negative.
   */
  long margin(int node) {
    int end = next[node];
    return (long) gain[node]
        + (end < held.length ? heldPotential[end] : 0)
        + (end > present ? futurePotential : 0)
        - heldPotential[node];
  }

  boolean arrivesHeld(int node) {
    return previous[node] != NONE && held[previous[node]];
  }

  boolean canEnterHeld(int node) {
    return worth(node) == 0 || (held[node] && !arrivesHeld(node));
  }

  boolean canLeaveHeld(int node) {
    return worth(node) == entryCost || (!held[node] && arrivesHeld(node));
  }

  boolean canDrop(int node) {
    return held[node] && margin(node) == 0;
  }

  boolean canHold(int node) {
    return node != NONE && !held[node] && margin(node) == 0;
  }

  boolean opensRightwards(int node) {
    return canDrop(node) && canEnterHeld(node);
  }

  boolean opensLeftwards(int node) {
    return canHold(previous[node]) && canEnterHeld(node);
  }

  Solution solution() {
    var chosen = new BitSet();
    double[] prices = new double[held.length];
    for (int i = 0; i < held.length; i++) {
      chosen.set(i, held[i]);
      prices[i] =
          (double)
              (linePotential[i] - (i + 1 < held.length ? linePotential[i + 1] : futurePotential));
    }
    return new Solution(chosen, prices);
  }
}
