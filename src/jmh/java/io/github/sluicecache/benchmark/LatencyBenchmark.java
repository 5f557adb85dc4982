package io.github.sluicecache.benchmark;

import io.github.sluicecache.LongAdmitter;
import java.util.Arrays;
import java.util.List;

/**
 * Times every single call to the default policy, which gives a steadier tail than JMH's samples.
 */
public final class LatencyBenchmark {
  private static final int CALLS = 4_000_000;

  private LatencyBenchmark() {}

  public static void main(String[] args) {
    for (int entries : new int[] {1000, 10_000, 65_536, 1_000_000}) {
      for (double hitRatio : new double[] {0.9, 0.1}) {
        var traffic = new Traffic();
        traffic.entries = entries;
        traffic.hitRatio = hitRatio;
        traffic.generate();
        for (String policy : List.of("adaptive", "adaptive-budgeted")) {
          var subject = new AdmitterBenchmark.Subject();
          subject.policy = policy;
          int[] nanos = time(subject.builder(traffic).buildLong(), traffic);
          System.out.printf(
              "%,9d entries, hits %.1f, %-17s median %d ns, 99.9%% %d ns, 99.99%% %d ns%n",
              entries,
              hitRatio,
              policy,
              nanos[CALLS / 2],
              nanos[CALLS - CALLS / 1000],
              nanos[CALLS - CALLS / 10_000]);
        }
      }
    }
  }

  /** Returns the sorted times of the last of several rounds. */
  private static int[] time(LongAdmitter admitter, Traffic traffic) {
    int[] nanos = new int[CALLS];
    for (int call = 0; call < 4 * CALLS; call++) {
      int i = call & (traffic.keys.length - 1);
      long began = System.nanoTime();
      if (traffic.hits[i]) {
        admitter.shouldKeep(traffic.keys[i], false);
      } else {
        admitter.shouldInsert(traffic.keys[i], false);
      }
      nanos[call % CALLS] = (int) (System.nanoTime() - began);
    }
    Arrays.sort(nanos);
    return nanos;
  }
}
