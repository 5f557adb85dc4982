package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.metrics.AdmitterMetrics;
import io.github.sluicecache.trace.Trace;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ResizeTest {
  static List<Policy> policies() {
    return Shared.policies();
  }

  @ParameterizedTest
  @MethodSource("policies")
  void afterGrowingFourfoldItEarnsAsIfItAlwaysHadThatSize(Policy policy) {
    Trace trace = Traces.synthetic("zipf,requests=800000,keys=100000,skew=0.8");
    assertThat(Experiments.costOfGrowing(trace, 10_000, 0.25, policy)).isLessThan(1);
  }

  @Test
  void growingEarlyCostsLittleOnPublicTraces() {
    assertThat(
            Experiments.shortCases()
                .mapToDouble(
                    each ->
                        Experiments.costOfGrowing(
                            each.trace(), each.capacity(), 0.05, Policy.adaptive()))
                .average()
                .orElseThrow())
        .isLessThan(1);
  }

  /** FOMO's history changes its kind at 4,096 entries. */
  @ParameterizedTest
  @CsvSource({
    "reject-first,2000,8000",
    "reject-first,8000,2000",
    "fomo,2000,8000",
    "fomo,8000,30000",
    "fomo,30000,8000",
    "larc,8000,7000"
  })
  void recentKeysAreStillKnownAndOthersStillStrange(String policy, long before, long after) {
    for (boolean exact : new boolean[] {false, true}) {
      LongAdmitter admitter =
          Admitter.builder()
              .capacity(before)
              .policy(Shared.policy(policy))
              .startsFull()
              .seed(1)
              .configure(Map.of("exact-history", Boolean.toString(exact)))
              .buildLong();
      LongStream.range(0, 10_000).forEach(key -> admitter.shouldInsert(key, false));
      admitter.setCapacity(after);
      // Strangers between the known keys keep FOMO filtering.
      long[] admitted = new long[2];
      for (long key = 9_900; key < 10_000; key++) {
        admitted[0] += admitter.shouldInsert(key, false) ? 1 : 0;
        for (int i = 0; i < 2; i++) {
          admitter.shouldKeep(-1, false);
        }
        admitted[1] += admitter.shouldInsert(-key, false) ? 1 : 0;
      }
      assertThat(admitted[0]).isGreaterThan(90);
      assertThat(admitted[1]).isLessThan(10);
    }
  }

  @Test
  void keepsStatisticsListenersMetersAndTheBudget() {
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(100)
            .writeBudget(8192, Duration.ofDays(1))
            .ticker(() -> 0)
            .buildLong();
    var heard = new AtomicInteger();
    var registry = new SimpleMeterRegistry();
    admitter.addListener((key, hit, write, bytes, allowed) -> heard.incrementAndGet());
    new AdmitterMetrics(admitter, "ssd", List.of()).bindTo(registry);
    admitter.shouldInsert(1, false);
    admitter.setCapacity(400);
    admitter.shouldKeep(1, false);

    assertThat(admitter.capacity()).isEqualTo(400);
    assertThat(heard).hasValue(2);
    assertThat(admitter.stats().requests()).isEqualTo(2);
    assertThat(admitter.stats().budgetBalance()).hasValue(4096);
    assertThat(registry.get("sluice.requests").tag("result", "hit").functionCounter().count())
        .isEqualTo(1);
  }

  @Test
  void newRoomIsFilledAndLostRoomIsNot() {
    LongAdmitter admitter =
        Admitter.builder().capacityBytes(100 * 4096).policy(Policy.larc()).seed(1).buildLong();
    LongUnaryOperator admitted =
        from ->
            LongStream.range(from, from + 1000)
                .filter(key -> admitter.shouldInsert(key, false))
                .count();
    assertThat(admitted.applyAsLong(0)).isEqualTo(100);
    assertThat(admitter.shouldInsert(-1, false, 200 * 4096)).isFalse();
    admitter.setCapacity(400 * 4096);
    assertThat(admitter.shouldInsert(-2, false, 200 * 4096)).isTrue();
    assertThat(admitted.applyAsLong(1000)).isEqualTo(100);
    admitter.setCapacity(50 * 4096);
    assertThat(admitted.applyAsLong(2000)).isZero();
  }

  @Test
  void aBadSizeFailsByNameAndChangesNothing() {
    LongAdmitter admitter = Admitter.builder().capacity(100).buildLong();
    assertThatThrownBy(() -> admitter.setCapacity(0)).hasMessageContaining("capacity is 0");
    assertThatThrownBy(() -> admitter.setCapacity(1L << 31)).hasMessageContaining("-Xmx");
    assertThat(admitter.capacity()).isEqualTo(100);
  }
}
