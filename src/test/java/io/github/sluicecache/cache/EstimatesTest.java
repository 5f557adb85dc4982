package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.internal.util.Zipf;
import java.util.Collections;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The baseline and shadow mode, where the admitter does not have the last word on every write. */
class EstimatesTest {
  private static final int ENTRIES = 1000;
  private static final int REQUESTS = 100_000;

  /** A wrapper around an LRU cache, with synthetic Zipf traffic. */
  private static final class Service {
    final Admitter<Long> admitter;
    final CacheWrapper<Long, String> cache;
    final SplittableRandom random = new SplittableRandom(1);
    final Zipf popular;
    boolean failing;

    Service(
        AdmitterBuilder builder,
        WrapperKind kind,
        UnaryOperator<WrapperBuilder<Long, String, ?>> settings) {
      this(builder.seed(1), ENTRIES, kind, settings);
    }

    Service(
        AdmitterBuilder builder,
        int entries,
        WrapperKind kind,
        UnaryOperator<WrapperBuilder<Long, String, ?>> settings) {
      popular = new Zipf(20 * entries, 0.8);
      RuntimeException failure = FaultyStore.failure();
      Map<Long, String> lru =
          Collections.synchronizedMap(
              new LruMap<>(entries) {
                @Override
                public String put(Long key, String value) {
                  if (failing) {
                    throw failure;
                  }
                  return super.put(key, value);
                }
              });
      admitter = builder.capacity(entries).build();
      cache = kind.of(settings.apply(kind.builder(CacheStore.of(lru), admitter)));
    }

    Admitter<Long> serve(int requests, double writes) {
      for (int i = 0; i < requests; i++) {
        long key = popular.next(random);
        if (random.nextDouble() < writes) {
          cache.put(key, "written at " + i);
        } else {
          cache.get(key, unused -> "loaded");
        }
      }
      return admitter;
    }
  }

  private static AdmitterBuilder floored() {
    return Admitter.builder().maxHitLoss(0.005);
  }

  private static AdmitterBuilder always() {
    return Admitter.builder().policy(Policy.always());
  }

  private static void assertNear(AdmitterStats estimate, AdmitterStats truth) {
    assertThat(estimate.hitRatio()).isCloseTo(truth.hitRatio(), within(0.01));
    assertThat(estimate.bytesWritten()).isCloseTo(truth.bytesWritten(), withinPercentage(10));
  }

  @ParameterizedTest
  @EnumSource
  void forbiddenKeysAreLeftOutOfTheBaselineSoTheFloorStillSavesWrites(WrapperKind kind) {
    UnaryOperator<WrapperBuilder<Long, String, ?>> rule = b -> b.forbid(key -> key % 5 == 0);
    Admitter<Long> admitter = new Service(floored(), kind, rule).serve(REQUESTS, 0);
    AdmitterStats truth = new Service(always(), kind, rule).serve(REQUESTS, 0).stats();

    assertNear(admitter.baselineStats(), truth);
    assertThat(admitter.stats().bytesWritten()).isLessThan(truth.bytesWritten() / 4);
    assertThat(truth.refusedByPolicy()).isEqualTo(truth.misses() - truth.admitted());
    assertThat(admitter.baselineStats().refused()).isCloseTo(truth.refused(), withinPercentage(1));
  }

  @ParameterizedTest
  @CsvSource({
    "SINGLE,adaptive,0",
    "SINGLE,adaptive,0.3",
    "SINGLE,larc,0",
    "SINGLE,larc,0.3",
    "TIERED,adaptive,0"
  })
  void shadowModeCountsTheWritesOfForcedKeys(WrapperKind kind, String policy, double writes) {
    UnaryOperator<WrapperBuilder<Long, String, ?>> rule = b -> b.force(key -> key % 3 == 0);
    AdmitterBuilder builder = Admitter.builder().policy(Shared.policy(policy));
    AdmitterStats truth = new Service(builder, kind, rule).serve(REQUESTS, writes).stats();

    assertNear(
        new Service(builder.shadowMode(), kind, rule).serve(REQUESTS, writes).stats(), truth);
  }

  /** The key is in the sample with the second seed, and not with the first. */
  @ParameterizedTest
  @ValueSource(strings = {"absent", "forbidden"})
  void onePopularKeyThatThePolicyDoesNotDecideOnDoesNotSwayTheEstimates(String fate) {
    for (int seed : new int[] {1, 4}) {
      Admitter<Long> enforcing = serveWithPopularKey(floored().seed(seed), fate);
      Admitter<Long> shadow = serveWithPopularKey(floored().seed(seed).shadowMode(), fate);

      assertNear(enforcing.baselineStats(), shadow.actualStats());
      assertThat(shadow.stats().hitRatio()).isCloseTo(enforcing.stats().hitRatio(), within(0.01));
      assertThat(shadow.stats().bytesWritten())
          .isCloseTo(enforcing.stats().bytesWritten(), withinPercentage(25));
      assertThat(shadow.actualStats().admitted() - enforcing.stats().admitted())
          .isGreaterThan(REQUESTS / 4);
    }
  }

  private static Admitter<Long> serveWithPopularKey(AdmitterBuilder builder, String fate) {
    var service =
        new Service(builder, 5 * ENTRIES, WrapperKind.SINGLE, b -> b.forbid(key -> key < 0));
    for (int i = 0; i < REQUESTS / 2; i++) {
      service.serve(2, 0);
      service.cache.get(-1L, unused -> fate.equals("absent") ? null : "loaded");
    }
    return service.admitter;
  }

  @Test
  void aStoreThatAlwaysFailsIsEstimatedToWriteNextToNothing() {
    var service = new Service(floored(), WrapperKind.SINGLE, WrapperBuilder::tolerateStoreFailures);
    service.failing = true;

    assertThat(service.serve(REQUESTS, 0).baselineStats().admitted()).isLessThan(REQUESTS / 100);
  }
}
