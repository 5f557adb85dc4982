package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default policy in front of caches that are not the LRU that it was told of. */
class RealCacheTest {
  /** Half the requests poll keys more slowly than they expire, so caching those only wears. */
  @Test
  void learnsThatItemsExpireBeforeTheirReuse() {
    var cache = new Testbed(20_000).expiringAfter(5000);
    var popular = new Zipf(100_000, 0.9);
    var random = new SplittableRandom(1);
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < 1_000_000; i++) {
      trace.add(i % 2 == 0 ? popular.next(random) : -1 - i / 2 % 8000, Operation.READ);
    }
    Tally tally = cache.play(Experiments.admitter(20_000, 0.5).buildLong(), trace.build());
    assertThat(Experiments.points(tally, 0.5)).isGreaterThan(6);
  }

  /** The first filling comes before anything has expired, and may be wasted whole. */
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.5})
  void underExpiryTrailsTheBestFixedPolicyByLittleMoreThanOneFilling(double penalty) {
    Map<Shared.Case, Double> leads =
        Experiments.shortCases()
            .collect(
                Collectors.toMap(
                    subject -> subject, subject -> Experiments.leadUnderExpiry(subject, penalty)));
    leads.forEach(
        (subject, lead) ->
            assertThat(lead)
                .as("%s", subject)
                .isGreaterThan(
                    -1.5 - 100 * penalty * (double) subject.capacity() / subject.trace().length()));
    assertThat(leads.values().stream().mapToDouble(lead -> lead).average().orElseThrow())
        .isPositive();
  }

  @Test
  void stopsWritingKeysThatAreDeletedAfterEveryRead() {
    assertThat(
            Experiments.shortCases()
                .mapToDouble(subject -> Experiments.writesUnderDeletes(subject, 0.5))
                .average()
                .orElseThrow())
        .isLessThan(1.5);
  }

  @Test
  void theSimulatorReportsDeletes() {
    Trace.Builder trace = Trace.builder();
    new SplittableRandom(1)
        .ints(50_000, 0, 500)
        .forEach(key -> trace.add(key, Operation.READ).add(key, Operation.DELETE));
    Tally tally =
        Simulation.ofEntries(
                Admitter.builder().seed(1),
                Eviction.LRU,
                1000,
                CostModel.of(CostMode.WRITE_BACK, 0.5))
            .play(trace.build());
    assertThat(tally.inserts()).isLessThan(2000);
  }
}
