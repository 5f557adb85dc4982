package io.github.sluicecache.benchmark;

import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.trace.synthetic.Zipf;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * Synthetic Zipf accesses to eight times as many keys as the cache holds. The most popular keys are
 * the hits, as in a real cache, so the order of hits and misses cannot be predicted.
 */
@State(Scope.Benchmark)
public class Traffic {
  @Param({"65536", "4194304"})
  public int entries;

  @Param({"hit-heavy", "miss-heavy"})
  public String mix;

  long[] keys;
  boolean[] hits;

  @Setup
  public void generate() {
    var random = new SplittableRandom(1);
    var zipf = new Zipf(8 * entries, 0.9);
    int[] ranks =
        IntStream.range(0, Math.max(1 << 20, 4 * entries)).map(i -> zipf.next(random)).toArray();
    int[] sorted = IntStream.of(ranks).sorted().toArray();
    int cachedRanks = sorted[(int) (ranks.length * (mix.equals("hit-heavy") ? 0.9 : 0.1))];
    keys = new long[ranks.length];
    hits = new boolean[ranks.length];
    for (int i = 0; i < ranks.length; i++) {
      keys[i] = Hashing.mix(ranks[i]);
      hits[i] = ranks[i] < cachedRanks;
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
