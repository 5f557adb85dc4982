package io.github.sluicecache.oracle;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.cost.WriteRules;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.flow.NextAccesses;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Turns a trace and a cost model into intervals, with one node for each access. */
final class IntervalBuilder {
  private IntervalBuilder() {}

  /** Returns the problem for items of one size, with every amount scaled by the denominator. */
  static Intervals unit(Trace trace, CostMode mode, PenaltyFraction penalty) {
    CostModel free = CostModel.of(mode, 0);
    CostModel dear = CostModel.of(mode, 1);
    double read = (double) penalty.denominator();
    double update = read * free.utility(0, 1, 0, 0) - (double) penalty.numerator();
    if (mode == CostMode.DUAL_COST) {
      return betweenReads(trace, node -> read, node -> -update);
    }
    int[] next = NextAccesses.next(trace);
    double[] gain = new double[next.length];
    for (int i = 0; i < next.length; i++) {
      // Unless a write earns a hit, inserting at it is as good as holding the item until then.
      if (next[i] != NONE
          && (!isStorable(trace, i, mode)
              || (isWrite(trace, next[i]) && mode != CostMode.WRITE_BACK))) {
        next[i] = NONE;
      }
      gain[i] = next[i] == NONE ? 0 : isWrite(trace, next[i]) ? update : read;
    }
    return Intervals.unit(next, gain, -dear.utility(0, 0, 1, 0) * (double) penalty.numerator());
  }

  /** Returns the dual-cost problem: an interval joins two reads and pays for the writes between. */
  static Intervals betweenReads(
      Trace trace, IntToDoubleFunction readGain, IntToDoubleFunction writeCost) {
    int[] next = NextAccesses.next(trace);
    double[] gain = new double[next.length];
    for (int i = next.length - 1; i >= 0; i--) {
      int following = next[i];
      if (following != NONE && isWrite(trace, following)) {
        next[i] = next[following];
        gain[i] = gain[following] - writeCost.applyAsDouble(following);
      } else if (following != NONE) {
        gain[i] = readGain.applyAsDouble(following);
      }
    }
    for (int i = 0; i < next.length; i++) {
      next[i] = isWrite(trace, i) ? NONE : next[i];
    }
    return Intervals.unit(next, gain, 0);
  }

  /** Returns the problem for items of any size, under the simulator's rules of size. */
  static Intervals sized(Trace trace, long capacity, CostModel cost) {
    int[] next = NextAccesses.next(trace);
    long[] sizes = sizes(trace, next);
    double[] gain = new double[next.length];
    double[] entryCosts = new double[next.length];
    for (int i = 0; i < next.length; i++) {
      int j = next[i];
      boolean update = j != NONE && isWrite(trace, j);
      if (j != NONE
          && sizes[i] > 0
          && isStorable(trace, i, cost.mode())
          && (update
              ? cost.mode() == CostMode.WRITE_BACK && sizes[j] <= capacity
              : sizes[j] == sizes[i])) {
        gain[i] =
            weigh(cost, sizes[j], cost.objective().orElse(null) == Objective.BYTE_HITS)
                - (update ? writeCost(cost, sizes[j]) : 0);
        entryCosts[i] = writeCost(cost, sizes[i]);
      } else {
        next[i] = NONE;
      }
    }
    return Intervals.sized(next, gain, sizes, entryCosts);
  }

  private static double writeCost(CostModel cost, long bytes) {
    return cost.writePenalty() * weigh(cost, bytes, cost.objective().isPresent());
  }

  private static double weigh(CostModel cost, long bytes, boolean bySize) {
    return bySize ? (double) bytes / (double) cost.itemBytes() : 1;
  }

  /** Returns each access's size, where an unknown one is the key's last. */
  static long[] sizes(Trace trace, int[] next) {
    long[] sizes = IntStream.range(0, next.length).mapToLong(trace::bytes).toArray();
    for (int i = 0; i < next.length; i++) {
      if (next[i] != NONE && sizes[next[i]] == 0) {
        sizes[next[i]] = sizes[i];
      }
    }
    return sizes;
  }

  static boolean isStorable(Trace trace, int index, CostMode mode) {
    return trace.operation(index) == Operation.READ
        || (isWrite(trace, index) && WriteRules.inserts(mode));
  }

  static boolean isWrite(Trace trace, int index) {
    return trace.operation(index) == Operation.WRITE;
  }
}
