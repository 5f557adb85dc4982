package io.github.sluicecache.benchmark;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Rationed;
import io.github.sluicecache.suite.CacheKind;
import io.github.sluicecache.suite.Case;
import io.github.sluicecache.suite.Case.Result;
import io.github.sluicecache.suite.EstimateErrors;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints what the default policy gives beside admitting everything, as the mean of three seeds. */
public final class SuiteBenchmark {
  private static final int SEEDS = 3;

  private SuiteBenchmark() {}

  public static void main(String[] args) {
    List<Case> cases = Case.of(Case.TRACES);
    List<Case> synthetic = Case.synthetic(5000, 1_000_000);
    System.out.println(
        "cache: mean gain, cases that lose over a point, worst, share of the writes");
    for (CacheKind kind : CacheKind.values()) {
      report(kind.name(), Case.compareAll(cases, kind, SEEDS), Result::gain);
      report("  synthetic", Case.compareAll(synthetic, kind, SEEDS), Result::gain);
    }
    List<Result> sized = Case.compareAll(Case.sized(), CacheKind.LRU, SEEDS);
    report("sizes, hits", sized, Result::gain);
    report("sizes, byte hits", sized, Result::byteGain);

    List<EstimateErrors> errors = cases.parallelStream().map(EstimateErrors::of).toList();
    summarize("shadow mode's error, points", errors, each -> each.shadow().points());
    summarize("shadow mode's error, % of bytes", errors, each -> each.shadow().percent());
    summarize("baseline's error, points", errors, each -> each.baseline().points());
    summarize("baseline's error, % of bytes", errors, each -> each.baseline().percent());

    List<ModelTrial> trials = cases.parallelStream().map(ModelTrial::of).toList();
    summarize("cases in which a model ever leads", trials, each -> each.timeLeading() > 0 ? 1 : 0);
    summarize("the share of the time that it leads", trials, ModelTrial::timeLeading);
    summarize("what it adds to the hit ratio, points", trials, ModelTrial::gain);
    summarize("what it adds to the share of the writes", trials, ModelTrial::addedWrites);

    List<String> sixteen = Case.TRACES.subList(0, 16);
    for (double penalty : new double[] {0.1, 0.5}) {
      summarize("utility at penalty " + penalty, Case.of(sixteen), each -> utility(each, penalty));
    }
    DoubleSummaryStatistics logs =
        sixteen.parallelStream()
            .flatMap(name -> Stream.of(0.03, 0.1, 0.25).map(share -> new Rationed(name, share)))
            .mapToDouble(
                each ->
                    Math.log(
                        overSeeds(seed -> (double) each.adaptive(seed).hits())
                            / (double) each.thinnedHits()))
            .summaryStatistics();
    System.out.printf(
        "hits under a budget, over a thinned filter's: geometric mean %.2f, worst %.2f%n",
        Math.exp(logs.getAverage()), Math.exp(logs.getMin()));
  }

  private static double utility(Case subject, double penalty) {
    return overSeeds(
        seed -> {
          Tally tally =
              subject.play(
                  CacheKind.LRU, subject.builder().writePenalty(penalty).seed(seed).buildLong());
          return 100
              * ((double) tally.hits() - penalty * (double) tally.deviceWrites())
              / (double) tally.requests();
        });
  }

  private static double overSeeds(ToDoubleFunction<Integer> measure) {
    return IntStream.rangeClosed(1, SEEDS).boxed().mapToDouble(measure).average().orElseThrow();
  }

  private static void report(String name, List<Result> results, ToDoubleFunction<Result> gain) {
    Result worst = Collections.min(results, Comparator.comparingDouble(gain));
    System.out.printf(
        "%s: %+.2f, %d of %d, %+.2f on %s, %.3f%n",
        name,
        results.stream().mapToDouble(gain).average().orElseThrow(),
        results.stream().mapToDouble(gain).filter(points -> points < -1).count(),
        results.size(),
        gain.applyAsDouble(worst),
        worst.subject(),
        results.stream().mapToDouble(Result::share).average().orElseThrow());
  }

  private static <T> void summarize(String name, List<T> subjects, ToDoubleFunction<T> measure) {
    DoubleSummaryStatistics all =
        subjects.parallelStream().mapToDouble(measure).summaryStatistics();
    System.out.printf(
        "%s: mean %.3f, from %.2f to %.2f%n", name, all.getAverage(), all.getMin(), all.getMax());
  }
}
