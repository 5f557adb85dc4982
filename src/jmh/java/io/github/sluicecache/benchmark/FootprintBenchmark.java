package io.github.sluicecache.benchmark;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import java.util.SplittableRandom;
import org.openjdk.jol.info.GraphLayout;

/** Prints the heap that a warm admitter holds for each cache entry. */
public final class FootprintBenchmark {
  private FootprintBenchmark() {}

  public static void main(String[] args) {
    for (int entries : new int[] {65_536, 1_000_000, 4_194_304}) {
      for (Policy policy : Shared.policies()) {
        LongAdmitter admitter = Admitter.builder().capacity(entries).policy(policy).buildLong();
        new SplittableRandom(1)
            .longs(20L * entries, 0, 30L * entries)
            .forEach(key -> admitter.shouldInsert(key, false));
        System.out.printf(
            "%-13s %,10d entries %6.2f bytes each%n",
            policy, entries, (double) GraphLayout.parseInstance(admitter).totalSize() / entries);
      }
    }
  }
}
