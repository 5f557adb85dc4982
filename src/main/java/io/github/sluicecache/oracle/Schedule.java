package io.github.sluicecache.oracle;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.flow.NextAccesses;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.IntPredicate;

/** What an offline algorithm does at each access of a trace. Immutable. */
public final class Schedule {
  private final BitSet holds = new BitSet();
  private final BitSet hits = new BitSet();
  private final BitSet inserts = new BitSet();
  private final int length;
  private final Tally tally;

  /** Follows the held intervals, and also inserts at each miss that is {@code stored} in vain. */
  Schedule(Trace trace, Intervals problem, IntPredicate held, IntPredicate stored) {
    length = trace.length();
    int[] next = NextAccesses.next(trace);
    long[] sizes = problem.isUnit() ? null : IntervalBuilder.sizes(trace, next);
    var counter = new TallyCounter();
    for (int i = 0; i < length; i++) {
      boolean holding = problem.next[i] != NONE && held.test(i);
      // In the dual-cost model an interval passes over writes.
      for (int at = i; holding && at != problem.next[i]; at = next[at]) {
        holds.set(at);
        hits.set(next[at]);
      }
      long bytes = sizes == null ? trace.bytes(i) : sizes[i];
      if (hits.get(i)) {
        counter.hit(IntervalBuilder.isWrite(trace, i), bytes);
      } else if (trace.operation(i) != Operation.DELETE) {
        boolean inserting = holding || stored.test(i);
        if (inserting) {
          inserts.set(i);
        }
        counter.miss(inserting, bytes);
      }
    }
    tally = new Tally(counter);
  }

  static Schedule of(Trace trace, Intervals problem, BitSet held) {
    return new Schedule(trace, problem, held::get, index -> false);
  }

  /** Follows the result of a {@link Greedy} cache, with its inserts that earn nothing. */
  static Schedule ofStays(Trace trace, Intervals problem, int[] until) {
    return new Schedule(trace, problem, i -> until[i] == problem.next[i], i -> until[i] > i);
  }

  /** {@return the number of accesses, which is the trace's length} */
  public int length() {
    return length;
  }

  /**
   * {@return whether the access finds its item cached}
   *
   * @param index the access's position
   * @throws IndexOutOfBoundsException if the trace has no such access
   */
  public boolean isHit(int index) {
    return hits.get(Objects.checkIndex(index, length));
  }

  /**
   * {@return whether the access misses and writes its item to the cache}
   *
   * @param index the access's position
   * @throws IndexOutOfBoundsException if the trace has no such access
   */
  public boolean inserts(int index) {
    return inserts.get(Objects.checkIndex(index, length));
  }

  /**
   * {@return whether the item stays cached from this access to its key's next} If not, it can be
   * dropped at once.
   *
   * @param index the access's position
   * @throws IndexOutOfBoundsException if the trace has no such access
   */
  public boolean holds(int index) {
    return holds.get(Objects.checkIndex(index, length));
  }

  /** {@return the schedule's hits and writes} */
  public Tally tally() {
    return tally;
  }

  /**
   * {@return the cost that the schedule saves in the dual-cost model}
   *
   * @param trace the trace that was solved
   * @param costs each item's costs
   * @throws IllegalArgumentException if the trace is of another length
   */
  public double savings(Trace trace, ItemCosts costs) {
    Require.inRange("trace length", trace.length(), length, length);
    return hits.stream()
        .mapToDouble(
            i ->
                IntervalBuilder.isWrite(trace, i)
                    ? -costs.writeHitCost(trace.key(i), trace.bytes(i))
                    : costs.readMissCost(trace.key(i), trace.bytes(i)))
        .sum();
  }
}
