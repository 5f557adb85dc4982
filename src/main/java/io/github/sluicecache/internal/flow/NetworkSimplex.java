package io.github.sluicecache.internal.flow;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Random;

/**
 * The primal network simplex method, which resumes from its last basis after the graph has changed.
 * Flows are whole, and costs are real.
 */
final class NetworkSimplex {
  static final long UNBOUNDED = Long.MAX_VALUE / 2;

  private static final byte IN_TREE = 0;
  private static final byte AT_ZERO = 1;
  private static final byte AT_LIMIT = -1;
  private static final int NONE = -1;
  private static final double TOLERANCE = 1e-13;

  private int arcs;
  private int[] tail = new int[0];
  private int[] head = new int[0];
  private long[] limit = new long[0];
  private long[] flow = new long[0];
  private double[] cost = new double[0];
  private byte[] state = new byte[0];

  private int[] parent = new int[0];
  private int[] parentArc = new int[0];
  private int[] depth = new int[0];
  private int[] firstChild = new int[0];
  private int[] nextSibling = new int[0];
  private int[] previousSibling = new int[0];
  private double[] potential = new double[0];

  /** The arcs worth pricing, which are those with two different ends. */
  private final IntArrayList priced = new IntArrayList();

  private int cursor;

  /** Adds an arc. One that is outside the spanning tree must be empty or full. */
  int addArc(long arcLimit, double arcCost, long arcFlow, boolean inTree) {
    if (arcs == tail.length) {
      int room = arcs + arcs / 2 + 16;
      tail = Arrays.copyOf(tail, room);
      head = Arrays.copyOf(head, room);
      limit = Arrays.copyOf(limit, room);
      flow = Arrays.copyOf(flow, room);
      cost = Arrays.copyOf(cost, room);
      state = Arrays.copyOf(state, room);
    }
    limit[arcs] = arcLimit;
    cost[arcs] = arcCost;
    flow[arcs] = arcFlow;
    state[arcs] = inTree ? IN_TREE : arcFlow == 0 ? AT_ZERO : AT_LIMIT;
    return arcs++;
  }

  void connect(int arc, int from, int to) {
    tail[arc] = from;
    head[arc] = to;
  }

  long flow(int arc) {
    return flow[arc];
  }

  /** Returns what one more unit along the arc would add to the total cost. */
  double reducedCost(int arc) {
    return cost[arc] + potential[tail[arc]] - potential[head[arc]];
  }

  /** Pivots to an optimum. The tree must let flow move from every node to the root. */
  void solve(int nodes, int root, Runnable checkpoint) {
    buildTree(nodes, root);
    int pivots = 0;
    for (int arc; (arc = findEntering()) != NONE; ) {
      pivot(arc);
      if (++pivots % 4096 == 0) {
        checkpoint.run();
      }
    }
  }

  private void buildTree(int nodes, int root) {
    parent = new int[nodes];
    parentArc = new int[nodes];
    depth = new int[nodes];
    firstChild = new int[nodes];
    nextSibling = new int[nodes];
    previousSibling = new int[nodes];
    potential = new double[nodes];
    Arrays.fill(firstChild, NONE);
    priced.clear();

    // Peel leaves: when a node has one tree arc left, the xor of its arcs is the one to its parent.
    int[] degree = new int[nodes];
    for (int arc = 0; arc < arcs; arc++) {
      if (tail[arc] != head[arc]) {
        priced.add(arc);
      }
      if (state[arc] == IN_TREE) {
        degree[tail[arc]]++;
        degree[head[arc]]++;
        parentArc[tail[arc]] ^= arc;
        parentArc[head[arc]] ^= arc;
      }
    }
    for (int leaf = 0; leaf < nodes; leaf++) {
      for (int node = leaf; node != root && degree[node] == 1; node = parent[node]) {
        int arc = parentArc[node];
        attach(node, tail[arc] == node ? head[arc] : tail[arc], arc);
        degree[node]--;
        degree[parent[node]]--;
        parentArc[parent[node]] ^= arc;
      }
    }
    for (int child = firstChild[root]; child != NONE; child = nextSibling[child]) {
      relabel(child);
    }
    // Arcs come in time order, and a block of neighbours would offer a poor choice.
    IntArrays.shuffle(priced.elements(), 0, priced.size(), new Random(0));
    cursor = 0;
  }

  /** Returns the most profitable arc of the first block that has one. */
  private int findEntering() {
    int[] candidates = priced.elements();
    int count = priced.size();
    int block = (int) Math.sqrt(count) + 1;
    int best = NONE;
    double bestRate = 0;
    for (int seen = 0; seen < count && best == NONE; ) {
      int end = Math.min(count, cursor + block);
      for (int i = cursor; i < end; i++) {
        int arc = candidates[i];
        double rate = state[arc] * reducedCost(arc);
        if (rate < bestRate
            && rate
                < -TOLERANCE * (Math.abs(potential[tail[arc]]) + Math.abs(potential[head[arc]]))) {
          best = arc;
          bestRate = rate;
        }
      }
      seen += end - cursor;
      cursor = end == count ? 0 : end;
    }
    return best;
  }

  private void pivot(int entering) {
    boolean filling = state[entering] == AT_ZERO;
    int source = filling ? tail[entering] : head[entering];
    int target = filling ? head[entering] : tail[entering];
    int apex = commonAncestor(source, target);

    // Of equally tight arcs the last one around the cycle leaves, which rules out cycling.
    long amount = limit[entering];
    int cut = NONE;
    boolean cutOnSourceSide = false;
    for (int node = source; node != apex; node = parent[node]) {
      if (room(node, false) < amount) {
        amount = room(node, false);
        cut = node;
        cutOnSourceSide = true;
      }
    }
    for (int node = target; node != apex; node = parent[node]) {
      if (room(node, true) <= amount) {
        amount = room(node, true);
        cut = node;
        cutOnSourceSide = false;
      }
    }

    flow[entering] += filling ? amount : -amount;
    push(source, apex, -amount);
    push(target, apex, amount);
    if (cut == NONE) {
      state[entering] = filling ? AT_LIMIT : AT_ZERO;
    } else {
      state[parentArc[cut]] = flow[parentArc[cut]] == 0 ? AT_ZERO : AT_LIMIT;
      state[entering] = IN_TREE;
      rehang(cut, cutOnSourceSide ? source : target, cutOnSourceSide ? target : source, entering);
    }
  }

  private int commonAncestor(int a, int b) {
    while (a != b) {
      if (depth[a] > depth[b]) {
        a = parent[a];
      } else {
        b = parent[b];
      }
    }
    return a;
  }

  private long room(int node, boolean upwards) {
    int arc = parentArc[node];
    return (tail[arc] == node) == upwards ? limit[arc] - flow[arc] : flow[arc];
  }

  private void push(int from, int apex, long upwards) {
    for (int node = from; node != apex; node = parent[node]) {
      flow[parentArc[node]] += tail[parentArc[node]] == node ? upwards : -upwards;
    }
  }

  /** Cuts off a subtree, and hangs it from {@code hook} by its node {@code top}. */
  private void rehang(int cut, int top, int hook, int arc) {
    for (int node = top; hook != cut; ) {
      int oldParent = parent[node];
      int oldArc = parentArc[node];
      detach(node);
      attach(node, hook, arc);
      hook = node;
      node = oldParent;
      arc = oldArc;
    }
    relabel(top);
  }

  private void attach(int node, int newParent, int arc) {
    parent[node] = newParent;
    parentArc[node] = arc;
    previousSibling[node] = NONE;
    nextSibling[node] = firstChild[newParent];
    if (firstChild[newParent] != NONE) {
      previousSibling[firstChild[newParent]] = node;
    }
    firstChild[newParent] = node;
  }

  private void detach(int node) {
    if (previousSibling[node] == NONE) {
      firstChild[parent[node]] = nextSibling[node];
    } else {
      nextSibling[previousSibling[node]] = nextSibling[node];
    }
    if (nextSibling[node] != NONE) {
      previousSibling[nextSibling[node]] = previousSibling[node];
    }
  }

  /**
   * Derives a subtree's depths and potentials from its parent's, so that errors do not build up.
   */
  private void relabel(int top) {
    int node = top;
    while (true) {
      int arc = parentArc[node];
      depth[node] = depth[parent[node]] + 1;
      potential[node] = potential[parent[node]] + (head[arc] == node ? cost[arc] : -cost[arc]);
      if (firstChild[node] != NONE) {
        node = firstChild[node];
        continue;
      }
      while (node != top && nextSibling[node] == NONE) {
        node = parent[node];
      }
      if (node == top) {
        return;
      }
      node = nextSibling[node];
    }
  }
}
