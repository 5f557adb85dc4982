package io.github.sluicecache.benchmark;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.util.Zipf;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * Synthetic accesses in an unpredictable order: Zipf hits on as many keys as fit, and uniform
 * misses on seven times as many.
 */
@State(Scope.Benchmark)
public class Traffic {
  @Param({"1000", "65536", "1000000", "16000000"})
  public int entries;

  @Param({"0.9", "0.1"})
  public double hitRatio;

  long[] keys;
  boolean[] hits;

  @Setup
  public void generate() {
    var random = new SplittableRandom(1);
    var cached = new Zipf(entries, 0.9);
    keys = new long[Math.max(1 << 20, Integer.highestOneBit(8 * entries - 1))];
    hits = new boolean[keys.length];
    for (int i = 0; i < keys.length; i++) {
      hits[i] = random.nextDouble() < hitRatio;
      keys[i] =
          Hashing.mix(hits[i] ? cached.next(random) : entries + random.nextLong(7L * entries));
    }
  }

  /** A thread's place in the accesses. */
  @State(Scope.Thread)
  public static class Cursor {
    private int position;
    private int mask;

    @Setup
    public void start(Traffic traffic, ThreadParams thread) {
      mask = traffic.keys.length - 1;
      position = traffic.keys.length / thread.getThreadCount() * thread.getThreadIndex();
    }

    int next() {
      return position++ & mask;
    }
  }
}
