package io.github.sluicecache.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BudgetPressureTest {
  private final BudgetPressure pressure = new BudgetPressure(25);
  private final TokenBucket.Terms terms = new TokenBucket.Terms(1, 1000);

  @Test
  void aNearlyFullBudgetAddsNoCost() {
    assertThat(BudgetPressure.surcharge(0)).isZero();
    assertThat(BudgetPressure.surcharge(0.1)).isZero();
  }

  @Test
  void theSurchargeRisesToAFiniteLimit() {
    double[] surcharges =
        IntStream.rangeClosed(11, 100)
            .mapToDouble(percent -> BudgetPressure.surcharge(percent / 100.0))
            .toArray();

    assertThat(surcharges).isSorted().doesNotHaveDuplicates();
    assertThat(BudgetPressure.surcharge(0.55)).isCloseTo(0.05, within(0.005));
    assertThat(BudgetPressure.surcharge(1)).isCloseTo(2.5, within(1e-9));
  }

  @Test
  void aBudgetThatIsNeverShortLeavesThePenaltyAlone() {
    assertThat(pressure.isLimiting(terms, 0.2, 0)).isFalse();
  }

  @Test
  void aShortageLowersThePenaltyALittleUntilTimePassesOrTheBudgetChanges() {
    pressure.isLimiting(terms, 0.9, 0);

    assertThat(pressure.isLimiting(terms, 0, 1599)).isTrue();
    assertThat(BudgetPressure.rebate(0.5)).isEqualTo(0.05);
    assertThat(BudgetPressure.rebate(0.02)).isEqualTo(0.01);
    assertThat(pressure.isLimiting(terms, 0, 1600)).isFalse();
    assertThat(pressure.isLimiting(new TokenBucket.Terms(2, 1000), 0, 1)).isFalse();
  }

  @Test
  void atMostTheLastTwoFifthsAreKeptForUpdates() {
    IntStream.range(0, 1000).forEach(i -> pressure.count(/* update= */ true));

    assertThat(pressure.isReserved(0.59)).isFalse();
    assertThat(pressure.isReserved(0.61)).isTrue();
  }

  @Test
  void theReserveFollowsTheShareOfUpdates() {
    IntStream.range(0, 1000).forEach(i -> pressure.count(/* update= */ i % 4 == 0));

    assertThat(pressure.isReserved(0.75)).isFalse();
    assertThat(pressure.isReserved(0.85)).isTrue();
  }

  @Test
  void theReserveEndsWhenTheUpdatesDo() {
    IntStream.range(0, 2000).forEach(i -> pressure.count(/* update= */ i < 1000));

    assertThat(pressure.isReserved(0.99)).isFalse();
  }
}
