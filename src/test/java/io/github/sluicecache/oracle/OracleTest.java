package io.github.sluicecache.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.DualCostCache;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.ToLongFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class OracleTest {
  private static final double[] PENALTIES = {
    0, 0.1, 1.0 / 3, 0.5, 0.61803398875, 1, 1.5, 2, Math.PI, 1e-12, 1e30
  };

  private static CostModel writeBack(double penalty) {
    return CostModel.of(CostMode.WRITE_BACK, penalty);
  }

  @ParameterizedTest
  @EnumSource
  void equalsBruteForceOnSmallCases(CostMode mode) {
    var random = new SplittableRandom(1);
    for (int round = 0; round < 2500; round++) {
      Trace trace = Traces.random(random, random.nextInt(40), random.nextInt(1, 9), 1);
      int capacity = random.nextInt(1, 5);
      double penalty = PENALTIES[random.nextInt(PENALTIES.length)];
      Optimum optimum = Oracle.ofEntries(capacity).optimum(trace, CostModel.of(mode, penalty));
      assertThat(optimum.utility())
          .as("round %d", round)
          .isCloseTo(
              BruteForce.best(trace, capacity, false, false, BruteForce.rule(trace, mode, penalty)),
              within(1e-9));
      assertThat(optimum.isExact()).isTrue();
      BruteForce.assertReplays(trace, optimum.schedule(), capacity, false);
    }
  }

  @Property(seed = "4", tries = 2000)
  void perItemDualCostsEqualBruteForce(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int capacity) {
    var random = new SplittableRandom(seed);
    Trace trace = Traces.random(random, 35, 7, 1);
    ItemCosts costs = randomCosts(random);
    BruteForce.Rule rule =
        (i, before, after) ->
            trace.operation(i) == Operation.READ
                ? (before ? costs.readMissCost(trace.key(i), 1) : 0)
                : before ? -costs.writeHitCost(trace.key(i), 1) : after ? Double.NaN : 0;
    Oracle oracle = Oracle.ofEntries(capacity);
    Optimum paper = oracle.dualCostOptimum(trace, costs);
    Optimum refusing = oracle.optimum(trace, costs);
    assertThat(paper.utility())
        .isCloseTo(BruteForce.best(trace, capacity, false, true, rule), within(1e-9))
        .isCloseTo(paper.schedule().savings(trace, costs), within(1e-9));
    assertThat(refusing.utility())
        .isCloseTo(BruteForce.best(trace, capacity, false, false, rule), within(1e-9));
    assertThat(oracle.knapsack(trace, costs).savings(trace, costs))
        .isLessThanOrEqualTo(refusing.utility() + 1e-9);
    BruteForce.assertReplays(trace, paper.schedule(), capacity, false);
    BruteForce.assertReplays(trace, oracle.knapsack(trace, costs), capacity, false);
    for (DualCostCache.Rule kind : DualCostCache.Rule.values()) {
      var online = DualCostCache.stateful(kind, Eviction.LRU, capacity, costs);
      online.play(trace);
      assertThat(online.utility()).isLessThanOrEqualTo(paper.utility() + 1e-9);
    }
  }

  private static ItemCosts randomCosts(SplittableRandom random) {
    double[] costs = random.ints(16, 1, 60).mapToDouble(tenths -> tenths / 10.0).toArray();
    return new ItemCosts() {
      @Override
      public double readMissCost(long key, long bytes) {
        return costs[(int) key];
      }

      @Override
      public double writeHitCost(long key, long bytes) {
        return costs[8 + (int) key];
      }
    };
  }

  @Test
  void mPlusGainsHitsInItsSecondRun() {
    assertThat(Oracle.ofEntries(1).mPlus(Traces.of("aaba"), CostMode.WRITE_BACK).tally())
        .extracting(Tally::hits, Tally::inserts)
        .containsExactly(2L, 1L);
  }

  @Test
  void mPlusOnMulti2() {
    assertThat(
            Oracle.ofEntries(56).mPlus(Shared.trace("multi2.txt.gz"), CostMode.WRITE_BACK).tally())
        .extracting(Tally::hits, Tally::inserts)
        .containsExactly(7340L, 924L);
  }

  @Test
  void theThesisTable71() {
    Trace trace = Traces.of("AbAb");
    Oracle oracle = Oracle.ofEntries(1);
    assertThat(oracle.min(trace, CostMode.WRITE_BACK).tally())
        .extracting(Tally::hits, Tally::deviceWrites)
        .containsExactly(0L, 4L);
    assertThat(oracle.mPlus(trace, CostMode.WRITE_BACK).tally())
        .extracting(Tally::hits, Tally::deviceWrites)
        .containsExactly(0L, 0L);
    Schedule best = oracle.hitsFirst(trace, CostMode.WRITE_BACK).schedule();
    assertThat(best.tally()).extracting(Tally::hits, Tally::deviceWrites).containsExactly(1L, 1L);
    assertThat(best.inserts(1)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"0.5,3,2", "1.5,2,1", "2.5,0,0"})
  void theJournalsExample(double penalty, long hits, long inserts) {
    assertThat(
            Oracle.ofEntries(2).optimum(Traces.of("abcaab"), writeBack(penalty)).schedule().tally())
        .extracting(Tally::hits, Tally::inserts)
        .containsExactly(hits, inserts);
  }

  @Property(seed = "6", tries = 300)
  void freeWritesLieBetweenMinAtTwoCapacities(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 12) int capacity) {
    Trace trace = Traces.random(new SplittableRandom(seed), 300, 25, 1);
    Oracle oracle = Oracle.ofEntries(capacity);
    Tally min = oracle.min(trace, CostMode.WRITE_BACK).tally();
    Tally first = oracle.hitsFirst(trace, CostMode.WRITE_BACK).schedule().tally();
    Tally free = oracle.optimum(trace, writeBack(0)).schedule().tally();
    assertThat(free.hits())
        .isBetween(
            min.hits(),
            Oracle.ofEntries(capacity + 1).min(trace, CostMode.WRITE_BACK).tally().hits())
        .isEqualTo(oracle.minWithBypass(trace, CostMode.WRITE_BACK).tally().hits())
        .isEqualTo(first.hits());
    assertThat(first.deviceWrites()).isLessThanOrEqualTo(free.deviceWrites());
    Schedule mPlus = oracle.mPlus(trace, CostMode.WRITE_BACK);
    assertThat(mPlus.tally().hits()).isBetween(min.hits(), free.hits());
    assertThat(mPlus.tally().inserts()).isLessThanOrEqualTo(min.inserts());
    BruteForce.assertReplays(trace, mPlus, capacity, false);
    BruteForce.assertReplays(trace, oracle.min(trace, CostMode.WRITE_BACK), capacity, false);
  }

  @ParameterizedTest
  @EnumSource
  void noSimulatedPolicyBeatsIt(CostMode mode) {
    Trace trace = Traces.random(new SplittableRandom(2), 4000, 60, 1);
    for (double penalty : new double[] {0, 0.5, 2}) {
      CostModel cost = CostModel.of(mode, penalty);
      double optimal = Oracle.ofEntries(40).optimum(trace, cost).utility();
      for (Policy policy : Shared.policies()) {
        for (Eviction eviction : Eviction.values()) {
          assertThat(
                  Simulation.ofEntries(
                          Admitter.builder().policy(policy).seed(1), eviction, 40, cost)
                      .play(trace)
                      .utility(cost))
              .isLessThanOrEqualTo(optimal);
        }
      }
    }
  }

  @Property(seed = "7", tries = 400)
  void segmentsBracketTheOptimum(
      @ForAll long seed, @ForAll CostMode mode, @ForAll @IntRange(min = 2, max = 150) int segment) {
    var random = new SplittableRandom(seed);
    Trace trace = Traces.random(random, 400, 30, 1);
    CostModel cost = CostModel.of(mode, PENALTIES[random.nextInt(PENALTIES.length - 1)]);
    Optimum bounds = Oracle.ofEntries(6).segmented(segment).optimum(trace, cost);
    assertThat(Oracle.ofEntries(6).optimum(trace, cost).utility())
        .isBetween(bounds.utility() - 1e-9, bounds.upperBound() + 1e-9);
    BruteForce.assertReplays(trace, bounds.schedule(), 6, false);
  }

  @Property(seed = "8", tries = 100)
  void findsTheLowestPenaltyThatMeetsAWriteBudget(
      @ForAll long seed, @ForAll CostMode mode, @ForAll @IntRange(max = 120) int budget) {
    Trace trace = Traces.random(new SplittableRandom(seed), 300, 25, 1);
    Oracle oracle = Oracle.ofEntries(5);
    ToLongFunction<Double> writes =
        penalty -> {
          Tally tally = oracle.optimum(trace, CostModel.of(mode, penalty)).schedule().tally();
          return mode == CostMode.DUAL_COST ? tally.writeHits() : tally.deviceWrites();
        };
    double penalty = oracle.penaltyFor(trace, mode, budget);
    assertThat(writes.applyAsLong(penalty)).isLessThanOrEqualTo(budget);
    if (penalty > 0.01) {
      assertThat(
              writes.applyAsLong(
                  0.99 * penalty - 0.5 / (budget + 1.0) / (budget + 1.0) * Math.min(1, penalty)))
          .isGreaterThan(budget);
    }
  }

  @Test
  void aSolveReportsProgressAndCanBeInterrupted() {
    var reported = new ArrayList<Double>();
    Oracle oracle =
        Oracle.ofEntries(100)
            .reporting(
                done -> {
                  reported.add(done);
                  if (done > 0.3) {
                    Thread.currentThread().interrupt();
                  }
                });
    assertThatThrownBy(
            () -> oracle.optimum(Traces.synthetic("zipf,requests=50000,keys=2000"), writeBack(0.5)))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(reported).isSorted().allMatch(done -> done < 0.5);
  }

  @Test
  void equalsTheReferenceRowsThatAGeneralSolverCanDo() {
    List<Shared.Row> rows =
        Shared.reference("optimum.csv").stream()
            .filter(row -> row.text("solved_by").equals("lemon"))
            .toList();
    assertThat(rows).hasSize(20);
    rows.parallelStream()
        .forEach(
            row -> {
              Trace trace = Shared.trace(row.text("trace")).slice(0, (int) row.count("requests"));
              Optimum optimum =
                  Oracle.ofEntries(row.count("capacity"))
                      .optimum(trace, writeBack(row.number("write_penalty")));
              assertThat(optimum.utility())
                  .as("%s", row)
                  .isCloseTo(row.number("utility"), within(1e-6));
              BruteForce.assertReplays(trace, optimum.schedule(), row.count("capacity"), false);
            });
  }

  /** The reads of a, b, c and d outweigh their writes by 12, 9, 5 and -1. */
  @ParameterizedTest
  @CsvSource({"1,9", "2,15", "3,17", "4,17"})
  void knapsackPicksTheItemsOfMostWorth(int capacity, double savings) {
    Trace trace = Traces.of("dDDDDDDDd" + "cCCCCCCCCCCcccc" + "aaaa" + "bbb");
    ItemCosts costs = ItemCosts.uniform(3, 1);
    assertThat(Oracle.ofEntries(capacity).knapsack(trace, costs).savings(trace, costs))
        .isEqualTo(savings);
  }
}
