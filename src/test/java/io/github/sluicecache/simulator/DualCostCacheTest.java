package io.github.sluicecache.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class DualCostCacheTest {
  private static final ItemCosts COSTS = ItemCosts.uniform(3, 1);

  @Test
  void writesAreChargedUntilTheItemIsDropped() {
    var cache = DualCostCache.stateful(DualCostCache.Rule.SKI_RENTAL, Eviction.LRU, 2, COSTS);
    Tally tally = cache.play(Traces.of("aAAAAAaaB"));
    assertThat(tally)
        .extracting(Tally::requests, Tally::hits, Tally::writeHits, Tally::inserts)
        .containsExactly(9L, 3L, 2L, 2L);
    assertThat(tally.utility(CostModel.dualCost(10, 1)))
        .as("with the dropping write")
        .isEqualTo(10 - 3);
    assertThat(cache.cost()).isEqualTo(3 + 3 + 3);
    assertThat(cache.utility()).isZero();
  }

  @Test
  void onlyTheStatefulFormRemembersAnEvictedItem() {
    Trace trace = Traces.of("aAAAAbaa");
    assertThat(
            DualCostCache.stateful(DualCostCache.Rule.WORK_FUNCTION, Eviction.LRU, 1, COSTS)
                .play(trace)
                .hits())
        .isEqualTo(3);
    assertThat(
            DualCostCache.stateless(DualCostCache.Rule.WORK_FUNCTION, Eviction.LRU, 1, COSTS)
                .play(trace)
                .hits())
        .isEqualTo(4);
  }

  @Test
  void eachItemPaysItsOwnCosts() {
    var costs =
        new ItemCosts() {
          @Override
          public double readMissCost(long key, long bytes) {
            return key == 'a' ? 10 : 1;
          }

          @Override
          public double writeHitCost(long key, long bytes) {
            return 2;
          }
        };
    var cache = DualCostCache.stateless(DualCostCache.Rule.SKI_RENTAL, Eviction.LRU, 2, costs);
    cache.play(Traces.of("abAABBab"));
    assertThat(cache.cost()).isEqualTo(10 + 1 + 2 + 2 + 2 + 1);
  }

  /** Small letters from m on cost ten times as much. */
  private static ItemCosts twoPrices(double writeOverRead) {
    return new ItemCosts() {
      @Override
      public double readMissCost(long key, long bytes) {
        return key >= 'm' ? 10 : 1;
      }

      @Override
      public double writeHitCost(long key, long bytes) {
        return writeOverRead * readMissCost(key, bytes);
      }
    };
  }

  private static double cost(DualCostCache cache, Trace trace) {
    cache.play(trace);
    return cache.cost();
  }

  private static double optimalCost(Trace trace, long entries, ItemCosts costs) {
    return IntStream.range(0, trace.length())
            .filter(i -> trace.operation(i) == Operation.READ)
            .mapToDouble(i -> costs.readMissCost(trace.key(i), 0))
            .sum()
        - Oracle.ofEntries(entries).dualCostOptimum(trace, costs).utility();
  }

  @ParameterizedTest
  @CsvSource({"SKI_RENTAL,10,aA,11", "WORK_FUNCTION,2,aaaAA,6.98", "WORK_FUNCTION,0.9,aaAAA,4.69"})
  void shortPatternsBreakThePapersBounds(
      DualCostCache.Rule rule, double writeCost, String pattern, double ratio) {
    Trace trace = Traces.of(pattern.repeat(100));
    ItemCosts costs = ItemCosts.uniform(1, writeCost);
    assertThat(
            cost(DualCostCache.stateful(rule, Eviction.LRU, 1, costs), trace)
                / optimalCost(trace, 1, costs))
        .isCloseTo(ratio, within(0.005));
  }

  /** Long runs of reads defeat a cache that holds nothing, and of writes one that drops nothing. */
  @Property(seed = "5", tries = 200)
  void skiRentalMeetsTheBoundThatHolds(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 4) int k,
      @ForAll @IntRange(min = -3, max = 1) int power) {
    var random = new SplittableRandom(seed);
    var word = new StringBuilder();
    for (int run = 0; run < 8; run++) {
      String key = String.valueOf("abmno".charAt(random.nextInt(5)));
      word.append(key.repeat(200))
          .append(key.toUpperCase(Locale.ROOT).repeat(run % 2 == 0 ? 1500 : random.nextInt(12)));
    }
    Trace trace = Traces.of(word.toString());
    double write = Math.pow(2.1, power);
    ItemCosts costs = twoPrices(write);
    double optimal = optimalCost(trace, k, costs);
    double bound = (k + 1 + Math.ceil(1 / write) * write) * optimal;

    var rule = DualCostCache.Rule.SKI_RENTAL;
    var stateless = DualCostCache.stateless(rule, Eviction.GREEDY_DUAL, k, costs);
    assertThat(cost(stateless, trace))
        .isBetween(optimal, bound)
        .isEqualTo(cost(DualCostCache.stateful(rule, Eviction.GREEDY_DUAL, k, costs), trace));
    assertThat(stateless.cost() + stateless.utility()).as("with no cache").isGreaterThan(bound);
  }

  @Test
  void aCostBlindGhostCacheBreaksThatBound() {
    Trace trace = Traces.of("mab".repeat(300));
    ItemCosts costs =
        new ItemCosts() {
          @Override
          public double readMissCost(long key, long bytes) {
            return key == 'm' ? 100 : 1;
          }

          @Override
          public double writeHitCost(long key, long bytes) {
            return readMissCost(key, bytes);
          }
        };
    double bound = (2 + 2) * optimalCost(trace, 2, costs);
    var rule = DualCostCache.Rule.SKI_RENTAL;
    assertThat(cost(DualCostCache.stateless(rule, Eviction.LRU, 2, costs), trace))
        .isGreaterThan(bound);
    assertThat(cost(DualCostCache.stateless(rule, Eviction.GREEDY_DUAL, 2, costs), trace))
        .isLessThan(bound);
  }

  @Property(seed = "7", tries = 100)
  void greedyDualIsLruAtEqualCosts(@ForAll long seed, @ForAll @IntRange(min = 1, max = 12) int k) {
    Trace trace = Traces.random(new SplittableRandom(seed), 500, 30, 1);
    var rule = DualCostCache.Rule.WORK_FUNCTION;
    assertThat(DualCostCache.stateful(rule, Eviction.GREEDY_DUAL, k, COSTS).play(trace))
        .hasToString("" + DualCostCache.stateful(rule, Eviction.LRU, k, COSTS).play(trace));
  }

  @ParameterizedTest
  @EnumSource
  void theStatelessFormKeepsNoStateForEvictedItems(Eviction eviction) {
    Trace.Builder trace = Trace.builder();
    for (int key = 0; key < 10_000; key++) {
      trace.add(key, Operation.READ).add(key, Operation.WRITE);
    }
    var cache = DualCostCache.stateless(DualCostCache.Rule.SKI_RENTAL, eviction, 10, COSTS);
    cache.play(trace.build());
    assertThat(cache.statesKept()).isBetween(10, 20);
  }
}
