package io.github.sluicecache.internal.labeling;

import io.github.sluicecache.internal.flow.NextAccesses;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.FeatureTable;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.oracle.Schedule;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Pairs what an admitter would have known at each access with what a schedule did. Not thread-safe.
 */
public final class Labeler {
  private static final double HORIZON_QUANTILE = 0.99;

  private final FeatureTable table;
  private final long entries;

  /**
   * Creates a labeler whose knowledge of keys carries over from each trace to the next.
   *
   * @param entries the cache's capacity, from 1 to 2^31
   * @throws IllegalArgumentException if the capacity is outside 1 to 2^31
   */
  public Labeler(long entries) {
    this.entries = Require.inRange("capacity", entries, 1, 1L << 31);
    table = new FeatureTable(entries);
  }

  /**
   * Labels a trace. Near its end the optimum refuses items only because their reuse is out of
   * sight, so the last accesses get no label: as many as 99% of its holds span, and at most half.
   *
   * @param trace the accesses
   * @param schedule the oracle's schedule for them
   * @param labels takes the labels in order
   * @throws IllegalArgumentException if the schedule and the trace differ in length
   */
  public void label(Trace trace, Schedule schedule, Consumer<Label> labels) {
    Require.inRange("schedule length", schedule.length(), trace.length(), trace.length());
    int judged = trace.length() - horizon(trace, schedule);
    for (int i = 0; i < trace.length(); i++) {
      if (trace.operation(i) != Operation.DELETE) {
        boolean write = trace.operation(i) == Operation.WRITE;
        int past = table.observe(Hashing.mix(trace.key(i)), write);
        if (i < judged) {
          labels.accept(
              new Label(
                  i, FeatureTable.features(past, write), schedule.isHit(i), schedule.holds(i)));
        }
      }
    }
  }

  private int horizon(Trace trace, Schedule schedule) {
    int[] next = NextAccesses.next(trace);
    int[] spans =
        IntStream.range(0, next.length)
            .filter(schedule::holds)
            .map(i -> next[i] - i)
            .sorted()
            .toArray();
    long longest =
        spans.length == 0 ? Long.MAX_VALUE : spans[(int) (HORIZON_QUANTILE * spans.length)];
    return (int) Math.min(trace.length() / 2, Math.max(entries, longest));
  }
}
