package io.github.sluicecache.benchmark;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.CacheStore;
import io.github.sluicecache.cache.LowerTier;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Trace;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;

/** Prints the speed of one core replaying w106, held in memory, through FOMO over LRU. */
public final class SimulatorBenchmark {
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.5);

  private SimulatorBenchmark() {}

  public static void main(String[] args) {
    for (Shared.Case subject : Shared.cases()) {
      if (subject.name().startsWith("w106")) {
        long ram = subject.capacity() / 10;
        time("one tier", subject, () -> subject.play(fomo(), Eviction.LRU, 0.5));
        time(
            "behind simulated RAM",
            subject,
            () ->
                Simulation.ofEntries(fomo(), Eviction.LRU, subject.capacity(), COST)
                    .behindRam(ram)
                    .play(subject.trace()));
        time("through LowerTier", subject, () -> playLowerTier(subject, ram));
      }
    }
  }

  private static AdmitterBuilder fomo() {
    return Admitter.builder().policy(Policy.fomo());
  }

  /** Does what the simulated RAM tier does with the real wrapper. */
  private static void playLowerTier(Shared.Case subject, long ramEntries) {
    Map<Long, Long> disk = lru(subject.capacity(), value -> {});
    LowerTier<Long, Long> tier =
        AdmittingCache.builder(CacheStore.of(disk), fomo().capacity(subject.capacity()).build())
            .buildLowerTier();
    Map<Long, LowerTier.Resident<Long, Long>> ram = lru(ramEntries, tier::evicted);
    Trace trace = subject.trace();
    for (int i = 0; i < trace.length(); i++) {
      if (ram.get(trace.key(i)) == null) {
        ram.put(trace.key(i), tier.load(trace.key(i), key -> key));
      }
    }
  }

  private static <V> Map<Long, V> lru(long entries, Consumer<V> evicted) {
    return new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true) {
      @Override
      protected boolean removeEldestEntry(Map.Entry<Long, V> eldest) {
        if (size() > entries) {
          evicted.accept(eldest.getValue());
        }
        return size() > entries;
      }
    };
  }

  private static void time(String name, Shared.Case subject, Runnable replay) {
    int accesses = subject.trace().length();
    double[] rates =
        DoubleStream.generate(
                () -> {
                  long start = System.nanoTime();
                  replay.run();
                  return accesses * 1e3 / (double) (System.nanoTime() - start);
                })
            .limit(5)
            .sorted()
            .toArray();
    System.out.printf(
        "%-20s capacity %,7d: %.1f million accesses a second (median of 5)%n",
        name, subject.capacity(), rates[2]);
  }
}
