package io.github.sluicecache.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.internal.state.StateSection;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AgeLimitTest {
  private final AgeLimit ages = new AgeLimit();
  private float misses;

  /** Counts a request at every age up to 2,000, and fits against a rival that expects no miss. */
  private void fit(IntPredicate hits) {
    for (int age = 1; age <= 2000; age++) {
      ages.count(age, hits.test(age));
      misses += hits.test(age) ? 0 : 1;
    }
    ages.fit(misses, misses);
    misses *= AgeLimit.KEPT;
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 300, 1500})
  void findsTheAgeAtWhichItemsExpire(int lifetime) {
    fit(age -> age < lifetime);

    assertThat(ages.limit).isCloseTo(lifetime, withinPercentage(2));
    assertThat(ages.error).isLessThan(0.15);
  }

  @Test
  void findsNoLimitWhereEverythingHits() {
    fit(age -> true);

    assertThat(ages.limit).isZero();
    assertThat(ages.error).isEqualTo(1);
  }

  @Test
  void missesAtEveryAgeAreNotExplained() {
    fit(age -> age % 3 != 0);

    assertThat(ages.error).isGreaterThan(0.95);
  }

  @Test
  void aFewMissesProveNothing() {
    fit(age -> age < 1999);

    assertThat(ages.error).isGreaterThan(0.8);
  }

  @Test
  void anOldLimitGivesWayToANewOne() {
    IntStream.range(0, 50).forEach(i -> fit(age -> age < 100));
    IntStream.range(0, 10).forEach(i -> fit(age -> age < 1000));

    assertThat(ages.limit).isCloseTo(1000, withinPercentage(5));
  }

  @Test
  void savedCountsGiveTheSameLimit() {
    fit(age -> age < 300);
    var restored = new AgeLimit();
    restored.restore(StateSection.ofDoubles("", ages.snapshot().toArray()));
    restored.fit(misses, misses);

    assertThat(restored.limit).isCloseTo(ages.limit, within(0.01));
  }
}
