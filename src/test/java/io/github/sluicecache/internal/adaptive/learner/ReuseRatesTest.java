package io.github.sluicecache.internal.adaptive.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import io.github.sluicecache.internal.sampling.RecencyList;
import io.github.sluicecache.internal.state.StateSection;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReuseRatesTest {
  private static final int CLASS = 6;

  private final RecencyList list = new MiniatureCaches(CacheCapacity.ofEntries(100, 1), 0).list;
  private final ReuseRates rates = new ReuseRates(list);

  private int begin(long key, double now) {
    int node = list.add(key, now);
    rates.begin(node, CLASS, now);
    return node;
  }

  private double[] waits() {
    return IntStream.range(0, ReuseRates.BANDS)
        .mapToDouble(band -> rates.waited(CLASS, band))
        .toArray();
  }

  /** The first bands end at 2, 8 and 32 ticks. */
  @Test
  void aReturnCountsInItsBandAndItsWaitInEachBandOnTheWay() {
    rates.end(begin(1, 100), ReuseRates.WRITE, 110);
    rates.refresh(CLASS, 500, 1);

    assertThat(waits()).containsExactly(new double[] {2, 6, 2, 0, 0, 0, 0, 0, 0}, within(1e-6));
    assertThat(rates.returns(CLASS, 2, ReuseRates.WRITE)).isEqualTo(1);
    assertThat(rates.returns(CLASS, 2, ReuseRates.READ)).isCloseTo(0, within(1e-6f));
    assertThat(rates.waited(CLASS + 1, 0)).isZero();
  }

  @Test
  void keysThatNeverReturnCountAgainstTheirClassWhileTheyWait() {
    LongStream.range(0, 10).forEach(key -> begin(key, 0));
    IntStream.range(0, ReuseRates.BANDS).forEach(band -> rates.age(20));
    rates.refresh(CLASS, 20, 1);

    assertThat(waits()).containsExactly(new double[] {20, 60, 120, 0, 0, 0, 0, 0, 0}, within(1e-6));
  }

  /**
   * Keys that a prefetch or a resize put in the list wait for nothing, and a cursor must pass them.
   */
  @Test
  void aWaitCountsInItsOwnBandHoweverManyKeysComeBeforeIt() {
    LongStream.range(0, 5000).forEach(key -> list.add(key, 0));
    begin(-1, 0);
    IntStream.range(0, ReuseRates.BANDS).forEach(band -> rates.age(20));
    rates.refresh(CLASS, 20, 1);

    assertThat(waits()).containsExactly(new double[] {2, 6, 12, 0, 0, 0, 0, 0, 0}, within(1e-6));
  }

  /** An older file, or a resize, can give a key an age that is outside its saved band. */
  @ParameterizedTest
  @ValueSource(ints = {0, 2, 5})
  void aRestoredKeyWaitsOnInTheBandOfItsAge(int savedBand) {
    rates.restore(list.add(1, -10), CLASS * ReuseRates.BANDS + savedBand);
    IntStream.range(0, ReuseRates.BANDS).forEach(band -> rates.age(30));
    rates.refresh(CLASS, 30, 1);

    assertThat(waits()).containsExactly(new double[] {0, 0, 22, 8, 0, 0, 0, 0, 0}, within(1e-6));
  }

  @Test
  void anAbandonedKeyStopsWaitingAndIsNoReturn() {
    int node = begin(1, 0);
    rates.abandon(node, 1);
    rates.end(node, ReuseRates.READ, 1.5);
    rates.refresh(CLASS, 100, 1);

    assertThat(rates.waited(CLASS, 0)).isEqualTo(1);
    assertThat(rates.returns(CLASS, 0, ReuseRates.READ)).isCloseTo(0, within(1e-6f));
  }

  @Test
  void oldEvidenceFadesUntilTheClassIsForgotten() {
    rates.end(begin(1, 0), ReuseRates.READ, 1);

    assertThat(rates.refresh(CLASS, 1, 0.5f)).isTrue();
    assertThat(rates.returns(CLASS, 0, ReuseRates.READ)).isEqualTo(0.5f);
    assertThat(rates.refresh(CLASS, 1, 1e-7f)).isFalse();
  }

  @Test
  void savedRatesAreRestored() {
    rates.end(begin(1, 0), ReuseRates.DELETE, 5);
    rates.refresh(CLASS, 5, 1);
    var restored = new ReuseRates(list);
    restored.restore(StateSection.ofDoubles("", rates.snapshot()));

    assertThat(restored.returns(CLASS, 1, ReuseRates.DELETE)).isEqualTo(1);
    assertThat(restored.waited(CLASS, 1)).isEqualTo(3);
  }

  @Test
  void aClassThatWasSavedWithANegativeWaitIsLearnedAgain() {
    rates.end(begin(1, 0), ReuseRates.READ, 5);
    rates.begin(list.add(2, 0), CLASS + 1, 0);
    rates.refresh(CLASS, 5, 1);
    rates.refresh(CLASS + 1, 1, 1);
    double[] saved = rates.snapshot();
    saved[4 * CLASS * ReuseRates.BANDS + 3] = -200_000;
    var restored = new ReuseRates(list);
    restored.restore(StateSection.ofDoubles("", saved));

    assertThat(restored.returns(CLASS, 1, ReuseRates.READ)).isZero();
    assertThat(restored.waited(CLASS + 1, 0)).isEqualTo(1);
    restored.begin(list.add(3, 0), CLASS, 0);
    restored.refresh(CLASS, 1, 1);
    assertThat(restored.waited(CLASS, 0)).isEqualTo(1);
  }
}
