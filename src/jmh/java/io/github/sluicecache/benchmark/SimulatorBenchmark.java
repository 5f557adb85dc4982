package io.github.sluicecache.benchmark;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.simulator.Eviction;
import java.util.stream.DoubleStream;

/** Prints the speed of one core replaying w106, held in memory, through FOMO over LRU. */
public final class SimulatorBenchmark {
  private SimulatorBenchmark() {}

  public static void main(String[] args) {
    for (Shared.Case subject : Shared.cases()) {
      if (subject.name().startsWith("w106")) {
        int accesses = subject.trace().length();
        double[] rates =
            DoubleStream.generate(
                    () -> {
                      long start = System.nanoTime();
                      subject.play(Admitter.builder().policy(Policy.fomo()), Eviction.LRU, 0.5);
                      return accesses * 1e3 / (double) (System.nanoTime() - start);
                    })
                .limit(7)
                .sorted()
                .toArray();
        System.out.printf(
            "capacity %,7d: %.1f million accesses a second (median of 7)%n",
            subject.capacity(), rates[3]);
      }
    }
  }
}
