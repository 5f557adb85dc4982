package io.github.sluicecache.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetentionTest {
  private static final Damage QUADRATIC = Damage.polynomial(0, 1);

  @Property(seed = "10", tries = 300)
  void dareHasBeladysMissesAndNoMoreDamage(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 10) int capacity) {
    Trace trace = Traces.random(new SplittableRandom(seed), 200, 20, 1);
    RetentionSchedule belady = RetentionSchedule.belady(trace, capacity);
    RetentionSchedule dare = RetentionSchedule.dare(trace, capacity);
    RetentionSchedule star = RetentionSchedule.dareStar(trace, capacity);
    assertThat(dare.misses())
        .isEqualTo(belady.misses())
        .isEqualTo(Oracle.ofEntries(capacity).min(trace, CostMode.WRITE_BACK).tally().misses());
    assertThat(dare.damage(QUADRATIC)).isLessThanOrEqualTo(belady.damage(QUADRATIC));
    assertThat(star.misses()).isLessThanOrEqualTo(dare.misses());
    for (RetentionSchedule schedule : List.of(dare, star)) {
      var expiries = new HashMap<Long, Integer>();
      long misses = 0;
      for (int i = 0; i < trace.length(); i++) {
        int now = i;
        expiries.values().removeIf(expiry -> expiry <= now);
        if (trace.operation(i) != Operation.DELETE
            && expiries.putIfAbsent(trace.key(i), i + schedule.retention(i)) == null) {
          misses++;
        }
        assertThat(expiries.values().stream().filter(expiry -> expiry > now).count())
            .isLessThanOrEqualTo(capacity);
      }
      assertThat(misses).isEqualTo(schedule.misses());
    }
  }

  /** The paper's Theorem 1 says that no schedule with Belady's misses has less damage than DARE. */
  @Test
  void bruteForceRefutesTheoremOne() {
    Trace trace = Traces.of("abbbcab");
    RetentionSchedule dare = RetentionSchedule.dare(trace, 2);
    double[] best = leastDamage(trace, 0, Map.of());
    assertThat(best[0]).isEqualTo((double) dare.misses());
    assertThat(best[1]).isLessThan(dare.damage(QUADRATIC));
  }

  /**
   * Returns the fewest misses and then the least damage, given each cached key's write and last
   * use.
   */
  private static double[] leastDamage(Trace trace, int now, Map<Long, int[]> cache) {
    ToDoubleFunction<int[]> wear = stay -> stay == null ? 0 : QUADRATIC.of(stay[1] - stay[0] + 1);
    if (now == trace.length()) {
      return new double[] {0, cache.values().stream().mapToDouble(wear).sum()};
    }
    long key = trace.key(now);
    boolean hit = cache.containsKey(key);
    return (hit || cache.size() < 2 ? Stream.of(-1L) : cache.keySet().stream())
        .map(
            victim -> {
              var after = new HashMap<>(cache);
              after.put(key, new int[] {hit ? cache.get(key)[0] : now, now});
              double evicted = wear.applyAsDouble(after.remove(victim));
              double[] rest = leastDamage(trace, now + 1, after);
              return new double[] {rest[0] + (hit ? 0 : 1), rest[1] + evicted};
            })
        .min(Arrays::compare)
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "FIXED,1,0,0,0.5",
    "FIXED,0,1,0,0.3",
    "FIXED,1,0.5,0.01,0.5",
    "EXPONENTIAL,1,0,0,0.5",
    "EXPONENTIAL,0,1,0,0.7",
    "EXPONENTIAL,1,0.5,0.01,0.5"
  })
  void aPlanMeetsItsBoundAndAgreesWithSimulation(
      RetentionPlan.Draw draw, double a1, double a2, double a3, double bound) {
    // Under linear damage the longest retention is too rare a draw to simulate, so add a little
    // more.
    Damage damage = Damage.polynomial(a1, Math.max(a2, 0.01), a3);
    RetentionPlan plan = RetentionSimulator.plan(30, 0.85, bound, damage, draw);
    var random = new SplittableRandom(2);
    var simulated =
        RetentionSimulator.run(
            30,
            0.85,
            30,
            600_000,
            file -> plan.drawRetention(file, random),
            plan::victim,
            false,
            damage);
    assertThat(plan.expectedDelay()).isCloseTo(bound, within(1e-9));
    assertThat(simulated.missRatio()).isCloseTo(bound, within(0.005));
    assertThat(simulated.damageRate()).isCloseTo(plan.expectedDamageRate(), withinPercentage(4));
    assertThat(RetentionSimulator.plan(30, 0.85, bound, Damage.polynomial(1)).expectedDelay())
        .isCloseTo(bound, within(1e-9));
  }

  @Test
  void noOtherSplitOfTheDelayWearsLess() {
    double[] rates = {2, 0.3};
    double[] delays = {1, 4};
    RetentionPlan plan = RetentionPlan.optimise(rates, delays, 0.6, QUADRATIC, Duration.ofDays(1));
    double least =
        IntStream.range(1, 10_000)
            .mapToDouble(
                step -> {
                  double[] missRatios = {step / 1e4, (0.6 * 2.3 - 2 * step / 1e4) / 1.2};
                  return missRatios[1] <= 0 || missRatios[1] > 1
                      ? Double.MAX_VALUE
                      : IntStream.range(0, 2)
                          .mapToDouble(
                              file ->
                                  rates[file]
                                      * missRatios[file]
                                      * Math.pow((1 / missRatios[file] - 1) / rates[file], 2))
                          .sum();
                })
            .min()
            .orElseThrow();
    assertThat(plan.expectedDamageRate()).isCloseTo(least, withinPercentage(0.001));
  }

  @Test
  void exponentialRetentionDoublesQuadraticWearForTheSameDelay() {
    RetentionPlan fixed = RetentionSimulator.plan(50, 0.95, 0.4, QUADRATIC);
    RetentionPlan drawn =
        RetentionSimulator.plan(50, 0.95, 0.4, QUADRATIC, RetentionPlan.Draw.EXPONENTIAL);
    assertThat(drawn.expectedDelay()).isCloseTo(fixed.expectedDelay(), within(1e-9));
    assertThat(drawn.expectedDamageRate() / fixed.expectedDamageRate()).isCloseTo(2, within(1e-6));
  }

  @Test
  void dareTrimsAnItemThatIsNeverEvicted() {
    Trace trace = Traces.of("aabbbb");
    assertThat(RetentionSchedule.belady(trace, 2).retention(0)).isEqualTo(6);
    assertThat(RetentionSchedule.dare(trace, 2).retention(0)).isEqualTo(2);
  }

  @Test
  void anInfeasibleBoundSaysWhatIsPossible() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                RetentionPlan.optimise(
                    new double[] {1}, new double[] {1}, 0.1, QUADRATIC, Duration.ofSeconds(3)))
        .withMessageContainingAll("delay bound is 0.1", "infeasible", "0.25");
  }

  @Test
  void theLeastValuableFileGoesEvenIfItIsTheRequest() {
    RetentionPlan plan = RetentionSimulator.plan(50, 0.95, 0.66, QUADRATIC);
    assertThat(plan.victim(new int[] {0, 30, 2}, 5)).isEqualTo(30);
    assertThat(plan.victim(new int[] {0, 30, 2}, 40)).isEqualTo(40);
  }

  @Test
  void anAdmissionComesWithATimeToLive() {
    RetentionPlan plan =
        RetentionPlan.optimise(
            new double[] {1, 1}, new double[] {1, 0}, 0.05, QUADRATIC, Duration.ofDays(1));
    Admitter<String> admitter = Admitter.builder().capacity(10).policy(Policy.always()).build();
    for (int i = 0; i < 10; i++) {
      assertThat(plan.admit(admitter, "hot", false, 0).orElseThrow().toMillis())
          .isBetween(8999L, 9000L);
    }
    assertThat(plan.admit(admitter, "free to fetch", false, 1)).isEmpty();
  }
}
