package io.github.sluicecache.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulationTest {
  private static Simulation always(Eviction eviction, int entries, CostMode mode) {
    return Simulation.ofEntries(
        Admitter.builder().policy(Policy.always()), eviction, entries, CostModel.of(mode, 0.25));
  }

  @ParameterizedTest
  @CsvSource({
    "WRITE_BACK,4,2,3.25",
    "WRITE_THROUGH,4,2,2.25",
    "WRITE_AROUND,1,3,0.25",
    "DUAL_COST,3,2,1.75"
  })
  void eachModeScoresAsDesigned(CostMode mode, long hits, long inserts, double utility) {
    Simulation cache = always(Eviction.LRU, 2, mode);
    assertThat(cache.play(Traces.of("aaAaBb")))
        .extracting(Tally::hits, Tally::inserts)
        .containsExactly(hits, inserts);
    assertThat(cache.utility()).isEqualTo(utility);
  }

  @Test
  void fifoIgnoresHits() {
    assertThat(always(Eviction.LRU, 2, CostMode.WRITE_BACK).play(Traces.of("abaca")).hits())
        .isEqualTo(2);
    assertThat(always(Eviction.FIFO, 2, CostMode.WRITE_BACK).play(Traces.of("abaca")).hits())
        .isEqualTo(1);
  }

  @Test
  void aDeleteInvalidatesAndIsNoRequest() {
    assertThat(always(Eviction.LRU, 2, CostMode.WRITE_BACK).play(Traces.of("a-aa")))
        .extracting(Tally::requests, Tally::hits)
        .containsExactly(2L, 0L);
  }

  @Property(seed = "2", tries = 300)
  void noCacheExceedsItsRoom(
      @ForAll Eviction eviction, @ForAll @IntRange(min = 1, max = 30) int room, @ForAll long seed) {
    var random = new SplittableRandom(seed);
    SimulatedCache cache = eviction.newCache(room);
    int[] weights = random.ints(40, 1, random.nextBoolean() ? 2 : room + 1).toArray();
    for (int step = 0; step < 400; step++) {
      int key = random.nextInt(weights.length);
      if (random.nextInt(8) == 0) {
        cache.remove(key);
      } else if (cache.touch(key) == 0) {
        cache.insert(key, weights[key]);
        assertThat(cache.contains(key)).isTrue();
      }
      assertThat(
              IntStream.range(0, weights.length)
                  .filter(cache::contains)
                  .map(held -> weights[held])
                  .sum())
          .isLessThanOrEqualTo(room);
    }
  }

  @ParameterizedTest
  @CsvSource({"LRU,2", "FIFO,2", "ARC,4", "LIRS,4"})
  void onlyArcAndLirsKeepReusedItemsThroughAScan(Eviction eviction, long hits) {
    assertThat(always(eviction, 4, CostMode.WRITE_BACK).play(Traces.of("ababcdefghijab")).hits())
        .isEqualTo(hits);
  }

  @Test
  void greedyDualEvictsTheLargerOfTwoEqualCosts() {
    SimulatedCache cache = Eviction.GREEDY_DUAL.newCache(10);
    cache.insert('a', 2);
    cache.insert('b', 8);
    cache.insert('c', 2);
    assertThat("abc".chars().filter(cache::contains).toArray()).containsExactly('a', 'c');
  }
}
