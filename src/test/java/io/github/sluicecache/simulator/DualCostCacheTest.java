package io.github.sluicecache.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.trace.Trace;
import org.junit.jupiter.api.Test;

class DualCostCacheTest {
  private static final ItemCosts COSTS = ItemCosts.uniform(3, 1);

  @Test
  void writesAreChargedUntilTheItemIsDropped() {
    var cache = DualCostCache.stateful(DualCostCache.Rule.SKI_RENTAL, Eviction.LRU, 2, COSTS);
    cache.play(Traces.of("aAAAAAaaB"));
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
}
