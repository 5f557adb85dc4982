package io.github.sluicecache.cost;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.internal.util.TallyCounter;
import org.junit.jupiter.api.Test;

class TallyTest {
  /** Each outcome has a size of its own, so a total shows which were counted. */
  private static Tally oneOfEach() {
    var counter = new TallyCounter();
    counter.hit(false, 1);
    counter.hit(true, 2);
    counter.miss(true, 4);
    counter.miss(false, 8);
    counter.lateInsert(16);
    counter.invalidation(32);
    return new Tally(counter);
  }

  @Test
  void eachOutcomeCountsWhereItBelongs() {
    assertThat(oneOfEach())
        .extracting(
            Tally::requests,
            Tally::misses,
            Tally::deviceWrites,
            Tally::bytesWritten,
            Tally::hitRatio,
            Tally::byteHitRatio)
        .containsExactly(5L, 3L, 3L, 2L + 4 + 16, 0.4, 3.0 / 47);
  }

  @Test
  void dualCostsAreInTheCallersUnits() {
    CostModel cost = CostModel.dualCost(8, 2);
    assertThat(cost.writePenalty()).isEqualTo(0.25);
    assertThat(oneOfEach().utility(cost)).isEqualTo(8 - 2 - 2);
  }
}
