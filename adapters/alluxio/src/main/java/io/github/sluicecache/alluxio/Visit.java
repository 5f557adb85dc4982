package io.github.sluicecache.alluxio;

import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The pieces of a page that one reader has read, which together are one access. Not thread-safe.
 */
final class Visit {
  final long began;

  /** The page, while it is held in memory for the pieces to come. */
  byte @Nullable [] page;

  /** Whether the admitter has heard of this visit. */
  boolean reported;

  /** Whether a piece has missed, so that its page is on its way. */
  boolean fetching;

  /** The start of each run of bytes that has been read, with its end. */
  private final TreeMap<Integer, Integer> runs = new TreeMap<>();

  private long bytesRead;

  Visit(long began) {
    this.began = began;
  }

  /** Adds a piece, unless some of it has been read already, which is reuse. */
  boolean add(int from, int to) {
    Map.Entry<Integer, Integer> before = runs.lowerEntry(to);
    if (before != null && before.getValue() > from) {
      return false;
    }
    runs.put(before != null && before.getValue() == from ? before.getKey() : from, to);
    bytesRead += to - from;
    return true;
  }

  boolean hasRead(long pageBytes) {
    return bytesRead >= pageBytes;
  }
}
