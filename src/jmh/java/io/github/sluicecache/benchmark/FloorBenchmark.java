package io.github.sluicecache.benchmark;

import io.github.sluicecache.FloorExperiment;
import io.github.sluicecache.Shared;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Prints what a floor of half a point gives, beside admitting everything. Its argument is a seed.
 */
public final class FloorBenchmark {
  private FloorBenchmark() {}

  public static void main(String[] args) {
    long seed = args.length == 0 ? 1 : Long.parseLong(args[0]);
    for (FloorExperiment.Kind kind : FloorExperiment.Kind.values()) {
      report(kind.name(), FloorExperiment.cases(), each -> FloorExperiment.run(each, kind, seed));
    }
    report(
        "many sizes",
        Shared.sizedTraces().stream()
            .flatMap(name -> Stream.of(0.01, 0.05, 0.2).map(share -> Map.entry(name, share)))
            .toList(),
        each -> FloorExperiment.runSized(each.getKey(), each.getValue(), seed));
    Map<Shared.Case, FloorExperiment.BaselineError> errors =
        FloorExperiment.cases().parallelStream()
            .collect(
                Collectors.toMap(each -> each, each -> FloorExperiment.baselineError(each, seed)));
    PolicyBenchmark.report(
        "baseline's error in points",
        List.copyOf(errors.keySet()),
        each -> errors.get(each).points());
    PolicyBenchmark.report(
        "baseline's error in percent of bytes",
        List.copyOf(errors.keySet()),
        each -> errors.get(each).percent());
  }

  private static <T> void report(
      String name, List<T> subjects, Function<T, FloorExperiment.Result> run) {
    Map<T, FloorExperiment.Result> results =
        subjects.parallelStream().collect(Collectors.toMap(each -> each, run));
    double[] gains =
        PolicyBenchmark.report(name + ", gain", subjects, each -> results.get(each).gain());
    System.out.printf(
        "  %d of %d lose over 1 point, and %d over 1.5; mean share of the writes %.3f%n",
        DoubleStream.of(gains).filter(gain -> gain < -1).count(),
        gains.length,
        DoubleStream.of(gains).filter(gain -> gain < -1.5).count(),
        results.values().stream()
            .mapToDouble(FloorExperiment.Result::share)
            .average()
            .orElseThrow());
  }
}
