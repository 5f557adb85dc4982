package io.github.sluicecache.learning;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.Slow;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.labeling.Labeler;
import io.github.sluicecache.model.Features;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.oracle.Schedule;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrainerTest {
  @Test
  void labelsHoldOnlyThePastAndStopShortOfTheEnd() {
    Trace trace = Traces.of("abAcadaeafag");
    var labels = new ArrayList<Label>();
    new Labeler(1)
        .label(
            trace,
            Oracle.ofEntries(1).optimum(trace, CostModel.of(CostMode.WRITE_BACK, 0.5)).schedule(),
            labels::add);
    assertThat(labels)
        .hasSize(10)
        .extracting(Label::hold)
        .containsExactly(true, false, true, false, true, false, true, false, true, false);
    assertThat(labels.get(0).features()).isEqualTo(new Features(false, 0, 0, false));
    assertThat(labels.get(4).features().wasWrite()).isTrue();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "the longest hold, abcdeafghijklmnopqrs, 1, 15",
    "the capacity, abcdeafghijklmnopqrs, 8, 12",
    "at most half, abcdefghijklmnopqrsa, 1, 10",
    "no holds, abcdefghijklmnopqrst, 1, 10"
  })
  void theUnlabelledEndFollowsTheHolds(String why, String word, int entries, int labelled) {
    Trace trace = Traces.of(word);
    var labels = new ArrayList<Label>();
    new Labeler(entries)
        .label(
            trace,
            Oracle.ofEntries(entries)
                .optimum(trace, CostModel.of(CostMode.WRITE_BACK, 0.5))
                .schedule(),
            labels::add);
    assertThat(labels).hasSize(labelled);
  }

  @Test
  @Slow
  void aModelOfTheFirstHalfBeatsFomoOnTheSecond() {
    CostModel cost = CostModel.of(CostMode.WRITE_BACK, 0.5);

    List<double[]> results =
        Shared.middleCases().parallelStream()
            .map(
                subject -> {
                  int half = subject.trace().length() / 2;
                  Trace first = subject.trace().slice(0, half);
                  Trace second = subject.trace().slice(half, 2 * half);
                  Schedule taught =
                      Oracle.ofEntries(subject.capacity()).optimum(first, cost).schedule();

                  double[] points =
                      Stream.of(
                              Policy.learned(
                                  Trainer.train(first, taught, subject.capacity(), cost)),
                              Policy.fomo(),
                              Policy.adaptive())
                          .mapToDouble(
                              policy -> {
                                Simulation cache =
                                    Simulation.ofEntries(
                                        Admitter.builder().policy(policy).seed(1),
                                        Eviction.LRU,
                                        subject.capacity(),
                                        cost);
                                double warm = cache.play(first).utility(cost);
                                return 100 * (cache.play(second).utility(cost) - warm) / half;
                              })
                          .toArray();
                  System.out.printf(
                      "%-22s learned %.1f, fomo %.1f, adaptive %.1f%n",
                      subject.name(), points[0], points[1], points[2]);
                  return points;
                })
            .toList();
    // Admitting nothing would beat FOMO on some traces, so each must also earn something.
    assertThat(
            results.stream().mapToDouble(points -> points[0] - points[1]).average().orElseThrow())
        .isGreaterThan(7);
    assertThat(results).allMatch(points -> points[0] > 3);
  }
}
