package io.github.sluicecache.benchmark;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import java.util.SplittableRandom;
import org.openjdk.jol.info.GraphLayout;

/** Prints the heap that a warm admitter holds for each cache entry. */
public final class FootprintBenchmark {
  private FootprintBenchmark() {}

  public static void main(String[] args) {
    // Without this, JOL cannot look inside a record.
    System.setProperty("jol.magicFieldOffset", "true");
    for (int entries : new int[] {1000, 65_536, 1_000_000, 4_194_304}) {
      for (Policy policy : Shared.policies()) {
        print(policy.toString(), Admitter.builder().policy(policy), entries);
      }

      print("in shadow mode", Admitter.builder().shadowMode(), entries);
    }
  }

  private static void print(String name, AdmitterBuilder builder, int entries) {
    LongAdmitter admitter = builder.capacity(entries).buildLong();
    new SplittableRandom(1)
        .longs(20L * entries, 0, 30L * entries)
        .forEach(key -> admitter.shouldInsert(key, false));
    System.out.printf(
        "%-13s %,10d entries %6.2f bytes each%n",
        name, entries, (double) GraphLayout.parseInstance(admitter).totalSize() / entries);
  }
}
