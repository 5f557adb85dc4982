package io.github.sluicecache;

import static io.github.sluicecache.Experiments.points;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The adaptive policy on public traces. {@code PolicyBenchmark} prints the figures in full. */
class AdaptiveSuiteTest {
  private static Tally adaptive(Shared.Case subject, Eviction eviction, double penalty) {
    return subject.play(Admitter.builder().seed(1), eviction, penalty);
  }

  /** One seed moves the mean by up to 0.15, so the bars are that far below the three-seed mean. */
  @ParameterizedTest
  @CsvSource({"0.1,0.45", "0.5,1.65"})
  void leadsEachCasesBestFixedPolicyOnAverageAndNeverTrailsFar(double penalty, double least) {
    DoubleSummaryStatistics leads =
        Shared.allCases().parallelStream()
            .mapToDouble(subject -> Experiments.lead(subject, penalty, 1))
            .summaryStatistics();
    assertThat(leads.getCount()).isEqualTo(42);
    assertThat(leads.getAverage()).isGreaterThan(least);
    assertThat(leads.getMin()).isGreaterThan(-3.5);
  }

  /** The slower tests take the shorter traces at 5%. */
  private static List<Shared.Case> affordableCases() {
    return Shared.middleCases().stream()
        .filter(subject -> subject.trace().length() < 2_000_000)
        .toList();
  }

  @ParameterizedTest
  @EnumSource(names = {"ARC", "LIRS", "FIFO"})
  void beatsEveryFixedPolicyOverOtherEvictions(Eviction eviction) {
    // A fixed policy ignores the penalty, so one run serves both.
    List<List<Tally>> fixed =
        Shared.fixedPolicies().stream()
            .map(
                policy ->
                    affordableCases().parallelStream()
                        .map(
                            subject ->
                                subject.play(
                                    Admitter.builder().policy(policy).seed(1), eviction, 0))
                        .toList())
            .toList();
    for (double penalty : new double[] {0.1, 0.5}) {
      double best =
          fixed.stream()
              .mapToDouble(
                  tallies ->
                      tallies.stream()
                          .mapToDouble(tally -> points(tally, penalty))
                          .average()
                          .orElseThrow())
              .max()
              .orElseThrow();
      double mean =
          affordableCases().parallelStream()
              .mapToDouble(subject -> points(adaptive(subject, eviction, penalty), penalty))
              .average()
              .orElseThrow();
      assertThat(mean).isGreaterThan(best);
    }
  }

  @Test
  void atPenaltyTwoNoCaseIsMuchBelowAdmittingNothing() {
    double worst =
        Shared.cases().stream()
            .filter(
                subject ->
                    affordableCases().stream()
                        .anyMatch(other -> other.name().equals(subject.name())))
            .toList()
            .parallelStream()
            .mapToDouble(subject -> points(adaptive(subject, Eviction.LRU, 2), 2))
            .min()
            .orElseThrow();
    assertThat(worst).isGreaterThan(-1);
  }

  @ParameterizedTest
  @CsvSource({
    "msn-fs.disksim.xz,arc-oltp.lis.xz",
    "arc-oltp.lis.xz,financial1.disksim.xz",
    "financial1.disksim.xz,web07.txt.xz"
  })
  void recoversWhenAnotherTraceFollows(String first, String second) {
    CostModel cost = CostModel.of(CostMode.WRITE_BACK, 0.1);
    Supplier<Simulation> cache =
        () -> Simulation.ofEntries(Admitter.builder().seed(1), Eviction.LRU, 2000, cost);
    Simulation used = cache.get();
    double before = used.play(Shared.trace(first)).utility(cost);
    double afterwards = used.play(Shared.trace(second)).utility(cost) - before;
    Tally fresh = cache.get().play(Shared.trace(second));
    assertThat(100 * afterwards / (double) fresh.requests()).isGreaterThan(points(fresh, 0.1) - 2);
  }
}
