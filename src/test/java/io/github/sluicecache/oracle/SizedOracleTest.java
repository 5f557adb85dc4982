package io.github.sluicecache.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizedOracleTest {
  private static final double NOISE = 1e-7;

  @Property(seed = "9", tries = 2000)
  void theBoundsBracketBruteForce(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 30) int capacity,
      @ForAll @IntRange(max = 3) int priceStep) {
    var random = new SplittableRandom(seed);
    Trace trace = Traces.random(random, random.nextInt(40), 8, 12);
    double price = 0.06 * priceStep;
    double best =
        BruteForce.best(
            trace,
            capacity,
            true,
            false,
            (i, before, after) ->
                BruteForce.rule(trace, CostMode.WRITE_BACK, price * (double) trace.bytes(i))
                    .gain(i, before, after));
    SizedOracle oracle = SizedOracle.ofBytes(capacity).withBytePrice(price);
    Optimum foo = oracle.foo(trace);
    Optimum pfoo = oracle.pfooU(trace, random.nextInt(2, 20));

    // Fewer misses are more hits, so the paper's chain runs downwards.
    assertThat(oracle.pfooL(trace)).isGreaterThanOrEqualTo(foo.upperBound() - NOISE);
    assertThat(best)
        .isBetween(foo.utility() - NOISE, foo.upperBound() + NOISE)
        .isBetween(pfoo.utility() - NOISE, pfoo.upperBound() + NOISE);
    for (Schedule schedule :
        List.of(
            foo.schedule(),
            pfoo.schedule(),
            oracle.beladySize(trace),
            oracle.frequencyOverSize(trace))) {
      BruteForce.assertReplays(trace, schedule, capacity, true);
      assertThat(
              (double) schedule.tally().hits() - price * (double) schedule.tally().bytesWritten())
          .isLessThanOrEqualTo(best + NOISE);
    }
    assertThat(
            (double) foo.schedule().tally().hits()
                - price * (double) foo.schedule().tally().bytesWritten())
        .isCloseTo(foo.utility(), within(NOISE));
    assertThat((double) SizedOracle.infinite(trace).tally().hits())
        .isGreaterThanOrEqualTo(foo.upperBound() - NOISE);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4, 6, 8})
  void theCaseThatTheAuthorsPfooUGetsWrong(int segment) {
    Trace.Builder trace = Trace.builder();
    LongStream.of(1, 1, 2, 1, 2, 2, 2, 1).forEach(id -> trace.add(id, Operation.READ, 10));
    Schedule schedule = SizedOracle.ofBytes(11).pfooU(trace.build(), segment).schedule();
    BruteForce.assertReplays(trace.build(), schedule, 11, true);
    assertThat(schedule.tally().misses()).isGreaterThanOrEqualTo(4);
  }

  @Test
  void theBaselinesPreferSmallItems() {
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < 9; i++) {
      trace.add(i % 3, Operation.READ, i % 3 == 0 ? 10 : 5);
    }
    assertThat(SizedOracle.ofBytes(10).frequencyOverSize(trace.build()).tally().hits())
        .isEqualTo(4);
    assertThat(SizedOracle.ofBytes(10).beladySize(trace.build()).tally().hits()).isEqualTo(4);
  }

  /** Of a (8 bytes), b (3) and c (2), only a and c, or b and c, fit together. */
  @ParameterizedTest
  @CsvSource({"abaccb,ac", "abccab,cb", "aaabbb,aabb"})
  void beladySizeWeighsSizeAgainstDistance(String word, String hits) {
    Trace.Builder trace = Trace.builder();
    word.chars()
        .forEach(key -> trace.add(key, Operation.READ, key == 'a' ? 8 : key == 'b' ? 3 : 2));
    Schedule schedule = SizedOracle.ofBytes(10).beladySize(trace.build());
    assertThat(
            IntStream.range(0, word.length()).filter(schedule::isHit).map(word::charAt).toArray())
        .containsExactly(hits.chars().toArray());
  }

  @Test
  void theSimulatorAndTheOracleShareTheRulesOfSize() {
    Trace trace =
        Trace.builder()
            .add(1, Operation.READ, 0) // Unknown, so nothing is stored.
            .add(1, Operation.READ, 10)
            .add(1, Operation.READ, 0) // A hit.
            .add(1, Operation.READ, 20) // Another object.
            .add(1, Operation.WRITE, 30) // A hit that resizes.
            .add(1, Operation.READ, 30) // A hit.
            .add(1, Operation.WRITE, 101)
            .add(1, Operation.READ, 101) // Too large.
            .build();
    Tally simulated =
        Simulation.ofBytes(
                Admitter.builder().policy(Policy.always()),
                Eviction.LRU,
                100,
                CostModel.of(CostMode.WRITE_BACK, 0))
            .play(trace);
    assertThat(simulated)
        .extracting(Tally::hits, Tally::inserts, Tally::bytesWritten)
        .containsExactly(3L, 2L, 60L);
    assertThat(simulated.byteHitRatio()).isEqualTo(70.0 / 302);
    assertThat(SizedOracle.ofBytes(100).foo(trace).schedule().tally().hits()).isEqualTo(3);
  }

  @Test
  void matchesTheAuthorsProgram() {
    Shared.reference("foo.csv").parallelStream()
        .forEach(
            row -> {
              Trace trace = Shared.trace(row.text("trace"));
              Optimum foo = SizedOracle.ofBytes(row.count("capacity_bytes")).foo(trace);
              assertThat(foo.upperBound())
                  .isCloseTo(row.number("foo_l_hits"), withinPercentage(0.01));
              assertThat(foo.utility()).isGreaterThanOrEqualTo(0.995 * row.number("foo_u_hits"));
              BruteForce.assertReplays(trace, foo.schedule(), row.count("capacity_bytes"), true);
            });
  }
}
