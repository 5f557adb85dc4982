package io.github.sluicecache.retention;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.internal.flow.GreedyEviction;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.flow.NextAccesses;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A retention time for each write that an offline cache makes. Time is counted in accesses, and
 * every access is taken as a request for an unchanging item, as in the paper. Immutable.
 */
public final class RetentionSchedule {
  private final int[] retentions;
  private final int misses;

  private RetentionSchedule(Trace trace, long entries, boolean bypass, boolean untilEvicted) {
    Require.atLeast("capacity", entries, 1);
    int[] next = NextAccesses.next(trace);
    Intervals reuses = Intervals.unit(next, new double[next.length], 0);
    IntPredicate isRequest = i -> trace.operation(i) != Operation.DELETE;
    int[] until =
        GreedyEviction.byRank(
            reuses, entries, isRequest, GreedyEviction.farthestNext(reuses, bypass), bypass);
    retentions = new int[next.length];
    int missCount = 0;
    for (int write = 0; write < next.length; write++) {
      int before = reuses.previous[write];
      if (isRequest.test(write) && (before == NONE || until[before] != write)) {
        missCount++;
        int last = write;
        while (until[last] == next[last]) {
          last = next[last];
        }
        boolean written = until[write] > write;
        retentions[write] = !written ? 0 : (untilEvicted ? until[last] : last + 1) - write;
      }
    }
    misses = missCount;
  }

  /**
   * {@return DARE: Belady's misses, with each write kept only until its last hit}
   *
   * @param trace the accesses
   * @param entries the cache's capacity
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public static RetentionSchedule dare(Trace trace, long entries) {
    return new RetentionSchedule(trace, entries, /* bypass= */ false, /* untilEvicted= */ false);
  }

  /**
   * {@return DARE*, which also skips the write when a full cache needs the item last of all}
   *
   * @param trace the accesses
   * @param entries the cache's capacity
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public static RetentionSchedule dareStar(Trace trace, long entries) {
    return new RetentionSchedule(trace, entries, /* bypass= */ true, /* untilEvicted= */ false);
  }

  /**
   * {@return the baseline: Belady's MIN, with each write kept until it is evicted}
   *
   * @param trace the accesses
   * @param entries the cache's capacity
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public static RetentionSchedule belady(Trace trace, long entries) {
    return new RetentionSchedule(trace, entries, /* bypass= */ false, /* untilEvicted= */ true);
  }

  /**
   * {@return how many accesses, this one included, its write is kept for, or 0 if it writes
   * nothing}
   *
   * @param index the access's position
   */
  public int retention(int index) {
    return retentions[index];
  }

  /** {@return the requests that miss} */
  public long misses() {
    return misses;
  }

  /** {@return the misses that are written} */
  public long writes() {
    return IntStream.of(retentions).filter(retention -> retention > 0).count();
  }

  /**
   * {@return the wear of all the writes}
   *
   * @param damage the wear of one
   */
  public double damage(Damage damage) {
    return IntStream.of(retentions).mapToDouble(damage::of).sum();
  }
}
