package io.github.sluicecache.trace.io;

import io.github.sluicecache.trace.Operation;

/** Receives a trace's accesses in order. */
@FunctionalInterface
public interface AccessSink {
  /** Takes one access, with a time of NaN if it has none, and returns whether it wants more. */
  boolean accept(long key, Operation operation, long bytes, double seconds);

  /** Hears, before a file's accesses, what share of the keys they cover. Only a recording says. */
  default void beginFile(String file, double sampleRate) {}
}
