package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/** Joins each access of a trace to its key's next one. */
public final class NextAccesses {
  private NextAccesses() {}

  /** Returns the position of each access's successor. A delete has none and is none. */
  public static int[] next(Trace trace) {
    int[] next = new int[trace.length()];
    var upcoming = new Long2IntOpenHashMap();
    upcoming.defaultReturnValue(NONE);
    for (int i = trace.length() - 1; i >= 0; i--) {
      if (trace.operation(i) == Operation.DELETE) {
        upcoming.remove(trace.key(i));
        next[i] = NONE;
      } else {
        next[i] = upcoming.put(trace.key(i), i);
      }
    }
    return next;
  }
}
