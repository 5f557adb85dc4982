package io.github.sluicecache.internal.host;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;

/** A real cache in a real directory, holding made-up values. Any thread may call it. */
public interface Host extends Closeable {
  int VALUE_BYTES = 8192;

  /**
   * How to open a host.
   *
   * @param keys the keys are from 0 up to this
   * @param entries the nominal size
   * @param settings Sluice's settings, or null to run without it
   */
  record Setup(Path directory, int keys, int entries, Map<String, String> settings) {}

  static byte[] value(int key) {
    var value = new byte[VALUE_BYTES];
    new SplittableRandom(key).nextBytes(value);
    return value;
  }

  static void check(int key, byte[] read) {
    if (!Arrays.equals(read, value(key))) {
      throw new AssertionError("key " + key + " was read wrongly");
    }
  }

  /** Reads a key through the cache, and checks every byte. */
  void read(int key) throws IOException;

  /** Changes a key at its source. A cache of immutable files can only drop its copy. */
  void write(int key) throws IOException;

  long hits();

  /** Waits until no more than this many writes are queued. */
  default void awaitWrites(int queued) throws InterruptedException {}
}
