package io.github.sluicecache.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.trace.Trace;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The adaptive policy beside random admission, when both may write the same bytes. */
class BudgetPressureTest {
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.1);
  private static final int PERIODS = 50;

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.25})
  void choosingBeatsDroppingAtRandom(double share) {

    long wins =
        Shared.middleCases().parallelStream()
            .filter(
                subject -> {
                  Trace trace = atAnEvenPace(subject.trace());
                  long allowance =
                      (long)
                          (share
                              * (double)
                                  subject
                                      .play(
                                          Admitter.builder().policy(Policy.always()),
                                          Eviction.LRU,
                                          0.1)
                                      .bytesWritten());
                  // The bucket starts full, so one period's bytes come on top of the rate.
                  var admitter =
                      Admitter.builder()
                          .seed(1)
                          .writeBudget(
                              allowance / (PERIODS + 1),
                              Duration.ofMillis(trace.length()).dividedBy(PERIODS));
                  Tally adaptive =
                      Simulation.ofEntries(admitter, Eviction.LRU, subject.capacity(), COST)
                          .play(trace);
                  Tally random = randomWithin(allowance, trace, subject.capacity());
                  System.out.printf(
                      "%-22s at %.0f%%: adaptive hits %.1f%% with %.0f%% of the budget, random"
                          + " %.1f%% with %.0f%%%n",
                      subject.name(),
                      100 * share,
                      100 * adaptive.hitRatio(),
                      100.0 * (double) adaptive.bytesWritten() / (double) allowance,
                      100 * random.hitRatio(),
                      100.0 * (double) random.bytesWritten() / (double) allowance);
                  assertThat(adaptive.bytesWritten()).isLessThanOrEqualTo(allowance);
                  return adaptive.hits() > random.hits();
                })
            .count();
    assertThat(wins).isGreaterThanOrEqualTo(9);
  }

  private static Trace atAnEvenPace(Trace trace) {
    Trace.Builder untimed = Trace.builder();
    IntStream.range(0, trace.length()).forEach(i -> untimed.add(trace.key(i), trace.operation(i)));
    return untimed.build();
  }

  /**
   * Allows each insert and update with one probability, tuned with hindsight to use the allowance.
   */
  private static Tally randomWithin(long allowance, Trace trace, long capacity) {
    double chance = (double) allowance / (4096.0 * trace.length());
    Tally tally = null;
    for (int step = 0;
        step < 12
            && (tally == null || Math.abs(tally.bytesWritten() - allowance) > allowance / 100);
        step++) {
      chance *= tally == null ? 1 : (double) allowance / (double) tally.bytesWritten();
      double admitted = chance;
      var random = new SplittableRandom(1);
      tally =
          new Simulation(
                  ticker ->
                      (key, hit, write, bytes) -> (hit && !write) || random.nextDouble() < admitted,
                  Eviction.LRU,
                  capacity,
                  false,
                  COST)
              .play(trace);
    }
    return tally;
  }
}
