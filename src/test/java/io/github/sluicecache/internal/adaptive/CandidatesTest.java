package io.github.sluicecache.internal.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.adaptive.candidate.Candidate;
import io.github.sluicecache.internal.adaptive.candidate.DecisionTable;
import io.github.sluicecache.internal.adaptive.candidate.NeverAdmit;
import io.github.sluicecache.internal.adaptive.learner.Learner;
import io.github.sluicecache.internal.adaptive.learner.LearnerUpdater;
import io.github.sluicecache.internal.adaptive.learner.ReuseRates;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The limits that the bit masks and the saved state rely on. */
class CandidatesTest {
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.5);
  private static final CacheCapacity CAPACITY = CacheCapacity.ofEntries(100, 1);

  @Test
  void theCandidatesMustFitInABitMask() {
    assertThat(new MiniatureCaches(CAPACITY, 28).candidates).isEqualTo((1 << 28) - 1);
    assertThatThrownBy(() -> new MiniatureCaches(CAPACITY, 29))
        .hasMessageContaining("candidates is 29");
    assertThatThrownBy(() -> new DecisionTable(new Candidate[33], 1))
        .hasMessageContaining("candidates is 33");
  }

  @Test
  void aFixedRuleAfterALearnerIsRefused() {
    Candidate[] candidates = {new Learner("learner", 0, 1), new NeverAdmit()};
    var caches = new MiniatureCaches(CAPACITY, candidates.length);

    assertThatThrownBy(
            () ->
                new LearnerUpdater(
                    candidates,
                    new DecisionTable(candidates, 1),
                    caches,
                    new ReuseRates(caches.list),
                    COST,
                    false,
                    1024))
        .hasMessage("the fixed rule never must come before the learners");
  }

  @Test
  void aMissingOrRepeatedNameIsRefused() {
    assertThat(Candidates.indexOf("b", List.of("a", "b"))).isEqualTo(1);
    assertThatThrownBy(() -> Candidates.indexOf("c", List.of("a", "b")))
        .hasMessageContaining("must include c");
    assertThatThrownBy(() -> Candidates.indexOf("a", List.of("a", "a")))
        .hasMessageContaining("no name twice");
  }
}
