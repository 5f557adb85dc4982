package io.github.sluicecache.benchmark;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Experiments;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Rationed;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Prints what the default policy earns on the public traces, over caches of several kinds. */
public final class PolicyBenchmark {
  private PolicyBenchmark() {}

  public static void main(String[] args) {
    for (double penalty : new double[] {0.1, 0.5}) {
      System.out.println("Penalty " + penalty);
      report(
          "lead, 48 cases", Shared.fortyEightCases(), each -> Experiments.lead(each, penalty, 3));
      report(
          "lead under expiry",
          Experiments.atATenth(),
          each -> Experiments.leadUnderExpiry(each, penalty));
      report(
          "writes under deletes",
          Experiments.atATenth(),
          each -> Experiments.writesUnderDeletes(each, penalty));
      report(
          "cost of stating twice the size",
          Experiments.atATenth(),
          each -> Experiments.costOfOverstating(each, penalty));
      report(
          "share of a loop held",
          List.of(1.5, 2.0, 2.5, 4.0, 4.1, 7.5),
          length -> Experiments.shareOfLoopHeld(20_000, length, penalty));
      for (Policy policy : Shared.policies()) {
        compare(policy, penalty);
      }
    }
    report(
        "shadow mode's error in hit ratio",
        Experiments.atATenth(),
        each -> Experiments.shadowError(each, builder -> builder).hitPoints());
    report(
        "shadow mode's error in writes",
        Experiments.atATenth(),
        each -> Experiments.shadowError(each, builder -> builder).shareOfWrites());
    for (boolean saves : new boolean[] {true, false}) {
      report(
          "cost of 20 restarts, saving: " + saves,
          Experiments.atATenth(),
          each -> Experiments.costOfRestarts(each, Policy.adaptive(), saves));
    }
    for (double after : new double[] {0.05, 0.25}) {
      report(
          "cost of growing after " + after,
          Experiments.atATenth(),
          each ->
              Experiments.costOfGrowing(each.trace(), each.capacity(), after, Policy.adaptive()));
    }
    List<Map.Entry<String, Double>> budgets =
        Shared.fortyEightCases().stream()
            .map(Shared.Case::name)
            .distinct()
            .flatMap(name -> Stream.of(0.03, 0.1, 0.25).map(share -> Map.entry(name, share)))
            .toList();
    double[] ratios =
        report(
            "hits under a budget, over a thinned filter's",
            budgets,
            each -> {
              var rationed = new Rationed(each.getKey(), each.getValue());
              return (double) rationed.adaptive().hits() / (double) rationed.thinnedHits();
            });
    System.out.printf(
        "  geometric mean %.3f, with %d under 0.85%n",
        Math.exp(DoubleStream.of(ratios).map(Math::log).average().orElseThrow()),
        DoubleStream.of(ratios).filter(ratio -> ratio < 0.85).count());
  }

  private static void compare(Policy policy, double penalty) {
    System.out.printf("%-13s", policy);
    for (Eviction eviction : List.of(Eviction.LRU, Eviction.FIFO, Eviction.ARC, Eviction.LIRS)) {
      List<Tally> tallies =
          Shared.cases().parallelStream()
              .map(each -> each.play(Admitter.builder().policy(policy).seed(1), eviction, penalty))
              .toList();
      System.out.printf(
          " %s %.2f (hits %.3f, writes %.3f)",
          eviction,
          mean(tallies, tally -> Experiments.points(tally, penalty)),
          mean(tallies, Tally::hitRatio),
          mean(tallies, tally -> (double) tally.deviceWrites() / (double) tally.requests()));
    }
    List<Shared.Case> sized =
        Stream.of("1326", "3300", "6579")
            .flatMap(
                volume ->
                    Stream.of(1, 5, 20)
                        .map(percent -> new Shared.Case("tencent-" + volume + ".tr.xz", percent)))
            .toList();
    System.out.printf(
        " bytes %.2f%n",
        mean(sized, each -> inBytes(each.trace(), each.capacity(), policy, penalty)));
  }

  private static double inBytes(Trace trace, long percent, Policy policy, double penalty) {
    Profile profile = Profile.of(trace);
    var admitter =
        Admitter.builder()
            .policy(policy)
            .seed(1)
            .itemBytes(profile.footprintBytes() / profile.footprint());
    CostModel cost = CostModel.of(CostMode.WRITE_BACK, penalty);
    return Experiments.points(
        Simulation.ofBytes(admitter, Eviction.LRU, profile.footprintBytes() * percent / 100, cost)
            .play(trace),
        penalty);
  }

  private static <T> double mean(List<T> subjects, ToDoubleFunction<T> measure) {
    return subjects.stream().mapToDouble(measure).average().orElseThrow();
  }

  /** Prints the mean of a measure, and the subjects at each extreme. */
  static <T> double[] report(String name, List<T> subjects, ToDoubleFunction<T> measure) {
    double[] values = subjects.parallelStream().mapToDouble(measure).toArray();
    DoubleSummaryStatistics summary = DoubleStream.of(values).summaryStatistics();
    List<Double> listed = DoubleStream.of(values).boxed().toList();
    System.out.printf(
        "%s: mean %.2f, from %.2f on %s to %.2f on %s%n",
        name,
        summary.getAverage(),
        summary.getMin(),
        subjects.get(listed.indexOf(summary.getMin())),
        summary.getMax(),
        subjects.get(listed.indexOf(summary.getMax())));
    return values;
  }
}
