package io.github.sluicecache.suite;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.suite.Case.Result;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A quick form of {@code SuiteBenchmark}: the default policy, with only a capacity set. */
class SuiteTest {
  private static final List<Case> SYNTHETIC = Case.synthetic(1000, 200_000);

  private static <T> double mean(List<T> all, ToDoubleFunction<T> measure) {
    return all.stream().mapToDouble(measure).average().orElseThrow();
  }

  @ParameterizedTest
  @EnumSource
  void keepsItsHitsOnSyntheticShapes(CacheKind kind) {
    List<Result> results = Case.compareAll(SYNTHETIC, kind, 1);

    assertThat(results)
        .allSatisfy(result -> assertThat(result.gain()).as("%s", result).isGreaterThan(-2.5));
    assertThat(mean(results, Result::share)).isLessThan(0.85);
  }

  @ParameterizedTest
  @EnumSource
  void keepsItsHitsOnPublicTraces(CacheKind kind) {
    List<Result> results = Case.compareAll(Case.of(Case.SHORT_TRACES), kind, 2);
    // Caffeine tunes itself, and on corda does so more slowly behind any refusals.
    double worst = kind == CacheKind.CAFFEINE ? -6 : kind.resistsScans() ? -3.5 : -1.5;

    assertThat(results)
        .allSatisfy(result -> assertThat(result.gain()).as("%s", result).isGreaterThan(worst));
    assertThat(mean(results, Result::gain)).isGreaterThan(kind == CacheKind.CAFFEINE ? -1.2 : -0.5);
    assertThat(mean(results, Result::share)).isLessThan(kind == CacheKind.LRU ? 0.65 : 0.95);
  }

  @Test
  void keepsBothRatiosWhereItemsDifferInSize() {
    List<Result> results = Case.compareAll(Case.sized(), CacheKind.LRU, 1);

    assertThat(results)
        .hasSize(21)
        .allSatisfy(
            result ->
                assertThat(Math.min(result.gain(), result.byteGain()))
                    .as("%s", result)
                    .isGreaterThan(-1.5));
    assertThat(mean(results, Result::share)).isLessThan(0.45);
  }

  @Test
  void estimatesAreNearTheRunsThatTheyStandFor() {
    List<EstimateErrors> errors =
        Case.of(Case.SHORT_TRACES).parallelStream().map(EstimateErrors::of).toList();

    assertThat(mean(errors, each -> each.shadow().points())).isLessThan(1.5);
    assertThat(mean(errors, each -> each.shadow().percent())).isLessThan(20);
    assertThat(mean(errors, each -> each.baseline().points())).isLessThan(0.5);
    assertThat(mean(errors, each -> each.baseline().percent())).isLessThan(10);
  }
}
