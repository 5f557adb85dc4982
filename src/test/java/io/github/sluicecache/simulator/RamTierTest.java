package io.github.sluicecache.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cache.CacheStore;
import io.github.sluicecache.cache.LruMap;
import io.github.sluicecache.cache.TieredCache;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RamTierTest {
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.5);

  @ParameterizedTest
  @CsvSource({"aaaa,3,0", "abab,2,2", "aAAAb,0,1", "abaAba,3,3", "ab-aa,0,2", "a-ab,0,0"})
  void writesOnlyWhatMemoryEvictsAndTheDeviceLacks(String accesses, long hits, long inserts) {
    Tally tally =
        Simulation.ofEntries(Admitter.builder().policy(Policy.always()), Eviction.LRU, 10, COST)
            .behindRam(1)
            .play(Traces.of(accesses));
    assertThat(List.of(tally.hits(), tally.inserts())).containsExactly(hits, inserts);
  }

  /** With one value in memory, Caffeine's admission and LRU's cannot differ much. */
  @Test
  void decidesAsTheRealTiersDo() {
    Trace trace = Traces.synthetic("zipf,requests=100000,keys=10000,writes=0.1");
    Supplier<AdmitterBuilder> builder =
        () -> Admitter.builder().policy(Policy.rejectFirst()).exactHistory();
    Tally simulated =
        Simulation.ofEntries(builder.get(), Eviction.LRU, 1000, COST).behindRam(1).play(trace);

    var disk = new LruMap<Long, Long>(1000);
    Admitter<Long> admitter = builder.get().capacity(1000).build();
    TieredCache<Long, Long> real =
        TieredCache.builder(CacheStore.of(disk), admitter)
            .writeBehind(Runnable::run, 1 << 20)
            .ramEntries(1)
            .build();
    for (int i = 0; i < trace.length(); i++) {
      if (trace.operation(i) == Operation.WRITE) {
        real.put(trace.key(i), 0L);
      } else {
        real.get(trace.key(i), key -> key);
      }
    }
    assertThat(simulated.hits())
        .isCloseTo(real.stats().ramHits() + admitter.stats().hits(), withinPercentage(1));
    assertThat(simulated.inserts()).isCloseTo(admitter.stats().admitted(), withinPercentage(1));
  }

  @ParameterizedTest
  @ValueSource(longs = {1_200_000, 1L << 40})
  void anAdmitterThatGrowsWithTheTraceNeverSeemsFullTooSoon(long entries) {
    Tally tally =
        Simulation.ofEntries(
                Admitter.builder().policy(Policy.larc()).seed(1), Eviction.LRU, entries, COST)
            .play(Traces.synthetic("scan,requests=1300000"));
    assertThat(tally.inserts()).isCloseTo(Math.min(entries, 1_300_000), within(20L));
  }
}
