package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Trace;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AdmitterTest {
  static List<Policy> policies() {
    return Shared.policies();
  }

  private static AdmitterBuilder rejectFirst() {
    return Admitter.builder().capacity(1000).policy(Policy.rejectFirst()).seed(1);
  }

  @Test
  void badSettingsFailByNameValueAndRange() {
    var builder = Admitter.builder();
    assertThatThrownBy(() -> builder.capacity(0))
        .hasMessage("capacity is 0, but must be from 1 to 2147483648");
    assertThatThrownBy(() -> builder.capacity((1L << 31) + 1))
        .hasMessageContaining("capacity is 2147483649");
    assertThatThrownBy(() -> builder.writePenalty(Double.NaN))
        .hasMessage("writePenalty is NaN, but must be finite and at least 0");
    assertThatThrownBy(() -> builder.writePenalty(-1)).hasMessageContaining("writePenalty is -1.0");
    assertThatThrownBy(() -> builder.policy(null)).hasMessageContaining("policy is null");
    assertThatThrownBy(() -> WriteFilter.skiRental(1, -2))
        .hasMessageContaining("writeHitCost is -2.0");
    assertThatIllegalStateException()
        .isThrownBy(builder::build)
        .withMessageContaining("capacity is not set");
    assertThatNullPointerException()
        .isThrownBy(() -> rejectFirst().build().shouldInsert(null, false))
        .withMessageContaining("key");
    assertThatThrownBy(() -> rejectFirst().buildLong().shouldKeep(1, true, -1))
        .hasMessageContaining("bytes is -1");
  }

  @Test
  void theLargestCapacityWorksOrNamesTheMemoryThatItNeeds() {
    var builder = Admitter.builder().capacity(1L << 31);
    assertThat(builder.policy(Policy.always()).buildLong().shouldInsert(1, false)).isTrue();
    assertThat(builder.policy(Policy.larc()).exactHistory().buildLong().shouldInsert(1, false))
        .isTrue();
    assertThatThrownBy(Admitter.builder().capacity(1L << 31).policy(Policy.larc())::buildLong)
        .hasMessageContaining("-Xmx");
  }

  @Test
  void keysAreToldApartByContent() {
    Admitter<Object> admitter = rejectFirst().build();
    // Each pair has one hashCode.
    for (Object key :
        List.of(
            "Aa",
            "BB",
            1L,
            1L << 32,
            new UUID(1, 2),
            new UUID(2, 1),
            new byte[] {0},
            new byte[] {0, 0})) {
      assertThat(admitter.shouldInsert(key, false)).as("first sight of %s", key).isFalse();
    }
    assertThat(admitter.shouldInsert(new byte[] {0, 0}, false)).isTrue();
    assertThat(admitter.shouldInsert("B".repeat(2), false)).isTrue();
  }

  @Test
  void theCallersHashDecidesWhichKeysAreOne() {
    Admitter<String> admitter = rejectFirst().build(String::length);
    assertThat(admitter.shouldInsert("abc", false)).isFalse();
    assertThat(admitter.shouldInsert("xyz", false)).isTrue();
  }

  @Test
  void statsCountEachOutcomeAndSubtract() {
    LongAdmitter admitter = rejectFirst().writeFilter(WriteFilter.skiRental(2, 1)).buildLong();
    AdmitterStats empty = admitter.stats();
    admitter.shouldInsert(1, false, 10);
    AdmitterStats early = admitter.stats();
    admitter.shouldInsert(1, false, 10);
    admitter.shouldKeep(1, false);
    admitter.shouldKeep(1, true);
    admitter.shouldKeep(1, true, 7);

    assertThat(empty.hitRatio()).isEqualTo(1);
    assertThat(admitter.stats())
        .extracting(
            AdmitterStats::hits,
            AdmitterStats::writeHits,
            AdmitterStats::misses,
            AdmitterStats::admitted,
            AdmitterStats::refusedByPolicy,
            AdmitterStats::refusedByFilter,
            AdmitterStats::invalidations,
            AdmitterStats::bytesWritten,
            AdmitterStats::bytesRefused)
        .containsExactly(2L, 1L, 3L, 1L, 1L, 1L, 1L, 4106L, 17L);
    assertThat(admitter.stats().minus(early).requests()).isEqualTo(4);
    assertThat(early.minus(admitter.stats())).isEqualTo(empty);
  }

  @Test
  void byteCountsSaturate() {
    LongAdmitter admitter = Admitter.builder().capacity(1).policy(Policy.always()).buildLong();
    admitter.shouldInsert(1, false, Long.MAX_VALUE);
    admitter.shouldInsert(2, false, Long.MAX_VALUE);
    assertThat(admitter.stats().bytesWritten()).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void aLargeFomoFiltersAScanDespiteFalseHits() {
    LongAdmitter admitter =
        Admitter.builder().capacity(3_000_000).policy(Policy.fomo()).seed(1).buildLong();
    assertThat(
            LongStream.range(0, 6_000_000).filter(key -> admitter.shouldInsert(key, false)).count())
        .isBetween(3_000_000L, 3_100_000L);
  }

  @Test
  void aCacheThatStartsFullIsNotFilledForFree() {
    var builder = Admitter.builder().capacity(100).policy(Policy.larc());
    assertThat(builder.buildLong().shouldInsert(1, false)).isTrue();
    assertThat(builder.startsFull().buildLong().shouldInsert(1, false)).isFalse();
  }

  @ParameterizedTest
  @MethodSource("policies")
  void theCostModeOverrulesEveryPolicy(Policy policy) {
    var builder = Admitter.builder().capacity(10).policy(policy);
    LongAdmitter around = builder.costMode(CostMode.WRITE_AROUND).buildLong();
    LongAdmitter dual = builder.costMode(CostMode.DUAL_COST).buildLong();
    for (int i = 0; i < 3; i++) {
      assertThat(around.shouldInsert(1, true)).isFalse();
      assertThat(around.shouldKeep(2, true)).isFalse();
      assertThat(around.shouldKeep(2, false)).isTrue();
      assertThat(dual.shouldInsert(1, true)).isFalse();
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void tinyCachesHoldAHotKeyAndMoveOn(Policy policy) {
    for (int capacity = 1; capacity <= 3; capacity++) {
      var cache = lru(policy, capacity);
      Tally tally =
          cache.play(
              Traces.of("a".repeat(300) + "b".repeat(300) + "c".repeat(300) + "d".repeat(300)));
      assertThat(tally.misses()).as("capacity %d", capacity).isBetween(4L, 20L);
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void newHotKeysGetInWithinTenPasses(Policy policy) {
    for (int capacity : new int[] {200, 10_000}) {
      var cache = lru(policy, capacity);
      int hot = capacity / 2;
      cache.play(Traces.synthetic("zipf,requests=" + 50 * capacity + ",keys=" + 4 * capacity));
      Trace pass = Trace.ofReads(LongStream.range(0, hot).map(key -> -1 - key).toArray());
      long hits = 0;
      for (int i = 0; i < 10; i++) {
        hits = cache.play(pass).hits();
      }
      assertThat(cache.play(pass).hits() - hits)
          .as("capacity %d", capacity)
          .isGreaterThan(hot * 9L / 10);
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void aSeedRepeatsARunOnAnyThread(Policy policy) throws Exception {
    Trace trace = Traces.synthetic("mixed,requests=60000,keys=20000,writes=0.2");
    Set<String> results = ConcurrentHashMap.newKeySet();
    Threads.race(3, thread -> results.add(lru(policy, 5000).play(trace).toString()));
    assertThat(results).hasSize(1);
  }

  private static Simulation lru(Policy policy, int capacity) {
    return Simulation.ofEntries(
        Admitter.builder().policy(policy).seed(7),
        Eviction.LRU,
        capacity,
        CostModel.of(CostMode.WRITE_BACK, 0.5));
  }

  @Test
  void anItemCanBeForcedWithinTheBudgetOrForbidden() {
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(100)
            .policy(Policy.rejectFirst())
            .writeBudget(150, Duration.ofDays(1), 150)
            .ticker(() -> 0)
            .buildLong();
    for (long key = 1; key <= 3; key++) {
      assertThat(admitter.observeMiss(key, false, 100)).isEqualTo(Advice.REFUSE);
    }

    assertThat(admitter.force(1, 100)).isTrue();
    assertThat(admitter.force(2, 100)).isFalse();
    admitter.forbid(3, 100);
    assertThat(admitter.stats())
        .extracting(
            AdmitterStats::misses,
            AdmitterStats::bytesWritten,
            AdmitterStats::refusedByBudget,
            AdmitterStats::refusedByPolicy)
        .containsExactly(3L, 100L, 1L, 1L);
    assertThatThrownBy(() -> admitter.force(4, -1)).hasMessageContaining("bytes");
    assertThatThrownBy(() -> admitter.forbid(4, -1)).hasMessageContaining("bytes");
  }
}
