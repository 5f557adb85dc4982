package io.github.sluicecache.alluxio;

import static java.util.Objects.requireNonNull;

import alluxio.client.file.CacheContext;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The pieces of a page that one reader has read, which together are one access. Not thread-safe.
 */
final class PartialRead {
  /** When it began, or when the read that lent it the page did. */
  long began;

  /** What the page was offered with, and so would be written with. */
  @Nullable CacheContext context;

  /** The page, while it is held in memory for the pieces to come. */
  byte @Nullable [] page;

  /** When its last piece was read. */
  long lastRead;

  /** Whether the admitter has heard of this partial read. */
  boolean reported;

  /** Whether a piece has missed, so that its page is on its way. */
  boolean fetching;

  /** The start of each run of bytes that has been read, with its end. */
  private final TreeMap<Integer, Integer> runs = new TreeMap<>();

  private long bytesRead;

  PartialRead(long began) {
    this.began = began;
  }

  /** Adds a piece, unless over a quarter of it has been read already, which is reuse. */
  boolean add(int from, int to) {
    Integer before = runs.floorKey(from);
    var touched =
        runs.subMap(
            before != null && requireNonNull(runs.get(before)) >= from ? before : from,
            true,
            to,
            true);
    long repeated = 0;
    int start = from;
    int end = to;
    for (Map.Entry<Integer, Integer> run : touched.entrySet()) {
      repeated += Math.min(to, run.getValue()) - Math.max(from, run.getKey());
      start = Math.min(start, run.getKey());
      end = Math.max(end, run.getValue());
    }
    if (4 * repeated > to - from) {
      return false;
    }
    touched.clear();
    runs.put(start, end);
    bytesRead += to - from - repeated;
    return true;
  }

  /** Returns whether it has read from the page's start without a gap, as a scan does. */
  boolean isSequential() {
    return runs.size() == 1 && runs.containsKey(0);
  }

  boolean hasRead(long pageBytes) {
    return bytesRead >= pageBytes;
  }
}
