package io.github.sluicecache.benchmark;

import io.github.sluicecache.Shared;
import io.github.sluicecache.SizedExperiment;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.oracle.SizedOracle;
import java.util.stream.Stream;

/** Prints the points that each objective earns on the traces with sizes, beside its peers. */
public final class SizeBenchmark {
  private SizeBenchmark() {}

  public static void main(String[] args) {
    System.out.println(
        "trace share | hits: ours, best rule, AdaptSize, FOO bound | byte hits: ours, best rule,"
            + " AdaptSize");
    for (String name : Shared.sizedTraces()) {
      Stream.of(0.02, 0.1)
          .parallel()
          .map(share -> row(name, share))
          .forEachOrdered(System.out::println);
    }
  }

  private static String row(String name, double share) {
    var subject = new SizedExperiment(name, share);
    Tally adaptSize = subject.play(new AdaptSize(subject.trace, subject.room));
    double bound =
        SizedOracle.ofBytes(subject.room)
            .withCosts(subject.cost(Objective.HITS))
            .foo(subject.trace)
            .upperBound();
    return String.format(
        "%s %.2f | %.2f %.2f %.2f %.2f | %.2f %.2f %.2f",
        name,
        share,
        subject.adaptive(Objective.HITS, 7),
        subject.bestRule(Objective.HITS),
        subject.points(adaptSize, Objective.HITS),
        100 * bound / subject.trace.length(),
        subject.adaptive(Objective.BYTE_HITS, 7),
        subject.bestRule(Objective.BYTE_HITS),
        subject.points(adaptSize, Objective.BYTE_HITS));
  }
}
