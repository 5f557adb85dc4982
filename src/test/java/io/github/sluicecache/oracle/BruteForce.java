package io.github.sluicecache.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.HashMap;
import java.util.List;
import java.util.stream.IntStream;

/** Optima of tiny traces by trying every state of the cache, written from the cost table alone. */
final class BruteForce {
  /**
   * What an access earns, given whether its item is held before and after, or NaN if not allowed.
   */
  interface Rule {
    double gain(int index, boolean before, boolean after);
  }

  private BruteForce() {}

  static Rule rule(Trace trace, CostMode mode, double penalty) {
    return (index, before, after) -> {
      if (trace.operation(index) == Operation.READ) {
        return before ? 1 : after && mode != CostMode.DUAL_COST ? -penalty : 0;
      }
      return switch (mode) {
        case WRITE_BACK ->
            before ? (after ? 1 - penalty : Math.max(0, 1 - penalty)) : after ? -penalty : 0;
        case WRITE_THROUGH -> after ? -penalty : 0;
        case WRITE_AROUND -> after ? Double.NaN : 0;
        case DUAL_COST -> before ? -penalty : after ? Double.NaN : 0;
      };
    };
  }

  /**
   * Keys are from 0 to 7. With {@code readsTakeRoom}, an item must fit at the moment it is read.
   */
  static double best(Trace trace, long capacity, boolean sized, boolean readsTakeRoom, Rule rule) {
    long[] weights = new long[8];
    IntStream.range(0, trace.length())
        .forEach(i -> weights[(int) trace.key(i)] = sized ? trace.bytes(i) : 1);
    boolean[] fits = new boolean[256];
    IntStream.range(0, 256)
        .forEach(
            set ->
                fits[set] =
                    IntStream.range(0, 8).mapToLong(key -> (set >> key & 1) * weights[key]).sum()
                        <= capacity);
    double[] best = new double[256];
    for (int i = trace.length() - 1; i >= 0; i--) {
      int item = 1 << (int) trace.key(i);
      double[] earlier = new double[256];
      for (int set = 0; set < 256; set++) {
        boolean held = (set & item) != 0;
        double value = Double.NEGATIVE_INFINITY;
        if (trace.operation(i) == Operation.DELETE) {
          value = best[set & ~item];
        } else if (!readsTakeRoom || trace.operation(i) != Operation.READ || fits[set | item]) {
          value = rule.gain(i, held, false) + best[set & ~item];
          double keeping = rule.gain(i, held, true) + best[set | item];
          value = keeping > value ? keeping : value;
        }
        earlier[set] = fits[set] ? value : Double.NEGATIVE_INFINITY;
      }
      // Anything may be evicted between two accesses.
      for (int set = 0; set < 256; set++) {
        for (int key = 0; key < 8; key++) {
          earlier[set] = Math.max(earlier[set], earlier[set & ~(1 << key)]);
        }
      }
      best = earlier;
    }
    return best[0];
  }

  /** Replays a schedule on a set, and checks its room and its counts. */
  static void assertReplays(Trace trace, Schedule schedule, long capacity, boolean sized) {
    var cache = new HashMap<Long, Long>();
    long load = 0;
    long peak = 0;
    long hits = 0;
    long writes = 0;
    for (int i = 0; i < trace.length(); i++) {
      Long weight = cache.remove(trace.key(i));
      boolean hit = weight != null;
      if (hit != schedule.isHit(i)
          || (schedule.holds(i) && !hit && !schedule.inserts(i))
          || (hit && trace.operation(i) == Operation.DELETE)) {
        throw new AssertionError("the schedule contradicts itself at access " + i);
      }
      load -= hit ? weight : 0;
      hits += hit ? 1 : 0;
      writes += schedule.inserts(i) || (hit && trace.operation(i) == Operation.WRITE) ? 1 : 0;
      if (schedule.holds(i)) {
        cache.put(trace.key(i), sized ? trace.bytes(i) : 1);
        load += cache.get(trace.key(i));
      }
      peak = Math.max(peak, load);
    }
    assertThat(peak).isLessThanOrEqualTo(capacity);
    assertThat(List.of(schedule.tally().hits(), schedule.tally().deviceWrites()))
        .containsExactly(hits, writes);
  }
}
