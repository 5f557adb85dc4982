package io.github.sluicecache.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Shared;
import io.github.sluicecache.cost.Tally;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The adaptive policy beside the best thinned filter, when both may write the same bytes. */
class HitsUnderBudgetTest {
  @Test
  void choosingBeatsThinningAtRandom() {
    double[] ratios =
        Shared.middleCases().parallelStream()
            .filter(subject -> subject.trace().length() < 1_000_000)
            .flatMap(
                subject -> Stream.of(0.03, 0.25).map(share -> new Rationed(subject.name(), share)))
            .mapToDouble(
                rationed -> {
                  Tally adaptive = rationed.adaptive();
                  assertThat(adaptive.bytesWritten()).isLessThanOrEqualTo(rationed.allowance());
                  return (double) adaptive.hits() / (double) rationed.thinnedHits();
                })
            .toArray();
    assertThat(DoubleStream.of(ratios).min().orElseThrow()).isGreaterThan(0.8);
    assertThat(Math.exp(DoubleStream.of(ratios).map(Math::log).average().orElseThrow()))
        .isGreaterThan(1.1);
  }

  /** Keys return late here, so a short spell of admitting everything flushes what would hit. */
  @Test
  void theWorstCaseHoldsOnAverageOverSeeds() {
    var rationed = new Rationed("cloudphysics.csv.xz", 0.25);
    double thinned = (double) rationed.thinnedHits();

    assertThat(
            LongStream.rangeClosed(1, 6)
                .parallel()
                .mapToDouble(seed -> (double) rationed.adaptive(seed).hits() / thinned)
                .average()
                .orElseThrow())
        .isGreaterThan(0.85);
  }

  @Test
  void aBudgetGoesToItemsThatAreReadAndNotToThoseThatAreUpdated() {
    var mostlyWrites = new Rationed("financial1.disksim.xz", 0.03);
    assertThat(mostlyWrites.adaptive().hits()).isGreaterThan(3 * mostlyWrites.thinnedHits());
  }
}
