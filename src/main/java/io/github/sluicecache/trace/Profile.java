package io.github.sluicecache.trace;

import io.github.sluicecache.internal.util.TraceClock;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;

/** What a trace is made of. Immutable. */
public final class Profile {
  private final long requests;
  private final long writes;
  private final long footprint;
  private final long footprintBytes;
  private final long seenOnce;
  private final double seconds;

  private Profile(Trace trace) {
    // The value is twice the key's largest size, plus one once it has been seen again.
    var keys = new Long2LongOpenHashMap();
    keys.defaultReturnValue(-1);
    var clock = new TraceClock(1);
    long requestCount = 0;
    long writeCount = 0;
    for (int i = 0; i < trace.length(); i++) {
      clock.advance(trace.seconds(i));
      if (trace.operation(i) != Operation.DELETE) {
        requestCount++;
        writeCount += trace.operation(i) == Operation.WRITE ? 1 : 0;
        long known = keys.get(trace.key(i));
        keys.put(trace.key(i), Math.max(known, 2 * trace.bytes(i)) | (known < 0 ? 0 : 1));
      }
    }
    requests = requestCount;
    writes = writeCount;
    footprint = keys.size();
    footprintBytes = keys.values().longStream().map(value -> value / 2).sum();
    seenOnce = keys.values().longStream().filter(value -> value % 2 == 0).count();
    seconds = trace.length() == 0 || Double.isNaN(trace.seconds(0)) ? Double.NaN : clock.seconds();
  }

  /**
   * {@return a trace's profile}
   *
   * @param trace the trace
   */
  public static Profile of(Trace trace) {
    return new Profile(trace);
  }

  /** {@return the reads and writes} */
  public long requests() {
    return requests;
  }

  /** {@return the writes} */
  public long writes() {
    return writes;
  }

  /** {@return the distinct keys that are read or written} */
  public long footprint() {
    return footprint;
  }

  /** {@return the bytes of the distinct keys, each at its largest size} */
  public long footprintBytes() {
    return footprintBytes;
  }

  /** {@return the keys that are requested exactly once} */
  public long seenOnce() {
    return seenOnce;
  }

  /** {@return the time that the trace spans, or NaN if it has no times} */
  public double seconds() {
    return seconds;
  }
}
