package io.github.sluicecache.internal.formats.rows;

import io.github.sluicecache.trace.Operation;

/** Receives a trace's accesses in order. */
@FunctionalInterface
public interface AccessConsumer {
  /** Takes one access, with a time of NaN if it has none, and returns whether it wants more. */
  boolean accept(long key, Operation operation, long bytes, double seconds);

  /**
   * What is known of a file before its accesses.
   *
   * @param sampleRate the share of all keys that it covers, which only a recording says
   * @param timesUnclear whether nothing should be projected from its times
   * @param assumedTimeUnit the unit of its times, if that is only assumed
   */
  record Source(String name, double sampleRate, boolean timesUnclear, String assumedTimeUnit) {
    public static Source plain(String name) {
      return new Source(name, 1, false, "");
    }
  }

  default void beginFile(Source source) {}
}
