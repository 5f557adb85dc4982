package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The adaptive policy on the 30 cases, in utility per 100 requests. */
class AdaptiveSuiteTest {
  private static Tally adaptive(Shared.Case subject, Eviction eviction, double penalty) {
    return subject.play(Admitter.builder().seed(1), eviction, penalty);
  }

  private static double points(Tally tally, double penalty) {
    return 100
        * tally.utility(CostModel.of(CostMode.WRITE_BACK, penalty))
        / (double) tally.requests();
  }

  private static double bestBaseline(Shared.Case subject, double penalty) {
    return Shared.reference("baselines.csv").stream()
        .filter(row -> row.toCase().equals(subject))
        .mapToDouble(
            row ->
                100
                    * (row.number("hits")
                        - penalty * (row.number("inserts") + row.number("write_hits")))
                    / row.number("requests"))
        .max()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"0.1,42.6", "0.5,34.6"})
  void beatsEachCasesBestPolicyOnAverage(double penalty, double target) {
    List<Shared.Case> cases = Shared.cases();
    List<Tally> tallies =
        cases.parallelStream().map(subject -> adaptive(subject, Eviction.LRU, penalty)).toList();
    double mean =
        tallies.stream().mapToDouble(tally -> points(tally, penalty)).average().orElseThrow();
    double worst =
        IntStream.range(0, 30)
            .mapToDouble(i -> bestBaseline(cases.get(i), penalty) - points(tallies.get(i), penalty))
            .max()
            .orElseThrow();
    double hitRatio = tallies.stream().mapToDouble(Tally::hitRatio).average().orElseThrow();
    double writes =
        tallies.stream()
            .mapToDouble(tally -> (double) tally.deviceWrites() / (double) tally.requests())
            .average()
            .orElseThrow();
    System.out.printf(
        "penalty %.1f: utility %.2f, worst shortfall %.2f, hit ratio %.3f, writes per request"
            + " %.3f%n",
        penalty, mean, worst, hitRatio, writes);

    assertThat(mean).isGreaterThanOrEqualTo(target);
    assertThat(worst).isLessThanOrEqualTo(5);
    List<Shared.Row> always =
        Shared.reference("baselines.csv").stream()
            .filter(row -> row.text("policy").equals("always"))
            .toList();
    assertThat(hitRatio)
        .isGreaterThanOrEqualTo(
            penalty > 0.1
                ? 0
                : always.stream()
                    .mapToDouble(row -> row.number("hits") / row.number("requests"))
                    .average()
                    .orElseThrow());
    assertThat(writes)
        .isLessThan(
            always.stream()
                    .mapToDouble(
                        row ->
                            (row.number("inserts") + row.number("write_hits"))
                                / row.number("requests"))
                    .average()
                    .orElseThrow()
                / 2);
  }

  /** The slower tests take the shorter traces at 5%, or all 30 cases with {@code -Dsuite=full}. */
  private static List<Shared.Case> affordableCases() {
    return "full".equals(System.getProperty("suite"))
        ? Shared.cases()
        : Shared.middleCases().stream()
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
      System.out.printf(
          "%s at penalty %.1f: adaptive %.2f, best fixed policy %.2f%n",
          eviction, penalty, mean, best);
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
    System.out.printf("penalty 2: worst case %.2f%n", worst);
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
