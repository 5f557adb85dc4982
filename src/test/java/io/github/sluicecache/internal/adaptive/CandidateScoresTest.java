package io.github.sluicecache.internal.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.internal.state.StateSection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CandidateScoresTest {
  private static final int GENEROUS = 0;
  private static final int FRUGAL = 1;
  private static final int BOTH = 0b11;

  /** A round is a hundredth of a cacheful. */
  private final CandidateScores scores = new CandidateScores(2, 0.01);

  private void play(int rounds, int candidate, double hits) {
    for (int i = 0; i < rounds; i++) {
      scores.earn(1 << candidate, hits);
      scores.endRound(/* steady= */ false, /* rationed= */ false);
    }
  }

  /** The generous candidate makes four more writes, of twice the typical size, for one more hit. */
  private void playATradeOff() {
    for (int i = 0; i < 100; i++) {
      scores.earn(1 << GENEROUS, 1);
      scores.write(1 << GENEROUS, 4, 8, 0);
      scores.endRound(/* steady= */ false, /* rationed= */ false);
    }
  }

  @Test
  void aNewPriceChangesTheLeaderAtOnce() {
    playATradeOff();

    assertThat(scores.best(FRUGAL, BOTH, 0.24, 0)).isEqualTo(GENEROUS);
    assertThat(scores.best(GENEROUS, BOTH, 0.26, 0)).isEqualTo(FRUGAL);
  }

  @Test
  void theSurchargeIsByTheByte() {
    playATradeOff();

    assertThat(scores.best(FRUGAL, BOTH, 0, 0.12)).isEqualTo(GENEROUS);
    assertThat(scores.best(GENEROUS, BOTH, 0, 0.13)).isEqualTo(FRUGAL);
  }

  @Test
  void theLeaderWinsATieAndOnlyTheEligibleMayLead() {
    assertThat(scores.best(FRUGAL, BOTH, 0.5, 0)).isEqualTo(FRUGAL);
    play(10, GENEROUS, 1);
    assertThat(scores.best(GENEROUS, 1 << FRUGAL, 0.5, 0)).isEqualTo(FRUGAL);
  }

  @Test
  void aLongRecordSurvivesABadSpellButNotALastingChange() {
    play(100_000, GENEROUS, 1);
    play(50, FRUGAL, 1);
    assertThat(scores.best(GENEROUS, BOTH, 0, 0)).isEqualTo(GENEROUS);
    play(500, FRUGAL, 1);
    assertThat(scores.best(GENEROUS, BOTH, 0, 0)).isEqualTo(FRUGAL);
  }

  @Test
  void aBurstOfInsertsCostsTheLeadEvenWhenWritesAreFree() {
    play(1000, GENEROUS, 0.1);
    scores.write(1 << GENEROUS, 30, 30, 30);
    scores.endRound(/* steady= */ false, /* rationed= */ false);

    assertThat(scores.best(GENEROUS, BOTH, 0, 0)).isEqualTo(FRUGAL);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSmallBurstCostsASteadyLeadOnlyUnderALimitingBudget(boolean rationed) {
    play(1000, GENEROUS, 0.1);
    scores.write(1 << GENEROUS, 3, 3, 3);
    scores.endRound(/* steady= */ true, rationed);

    assertThat(scores.best(GENEROUS, BOTH, 0, 0)).isEqualTo(rationed ? FRUGAL : GENEROUS);
  }

  @Test
  void aYoungLeadIsNotUnderratedAndClearingEndsIt() {
    play(3, GENEROUS, 2);
    assertThat(scores.steadyLead(GENEROUS, FRUGAL)).isCloseTo(2, within(1e-9));
    scores.clear();
    assertThat(scores.steadyLead(GENEROUS, FRUGAL)).isZero();
  }

  @Test
  void savedScoresServeAnotherPenalty() {
    playATradeOff();
    var restored = new CandidateScores(2, 0.01);
    for (int candidate = 0; candidate < 2; candidate++) {
      restored.restore(candidate, StateSection.ofDoubles("", scores.snapshot(candidate, 2)), 0.1);
    }
    restored.endRound(/* steady= */ false, /* rationed= */ false);

    assertThat(restored.best(FRUGAL, BOTH, 0.24, 0)).isEqualTo(GENEROUS);
    assertThat(restored.best(GENEROUS, BOTH, 0.26, 0)).isEqualTo(FRUGAL);
  }
}
