package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Trace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WriteBudgetTest {
  private static final long SECOND = 1_000_000_000;
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private final AtomicLong clock = new AtomicLong();

  private AdmitterBuilder builder() {
    return Admitter.builder().capacity(100).policy(Policy.always()).ticker(clock::get);
  }

  /** Returns the bytes that can be written now, in tens. */
  private static long drain(LongAdmitter admitter) {
    long bytes = 0;
    while (admitter.shouldInsert(bytes, false, 10)) {
      bytes += 10;
    }
    return bytes;
  }

  @Test
  void insertsAndUpdatesShareTheBudgetAndReadsAreFree() {
    LongAdmitter admitter = builder().writeBudget(10_000, PERIOD).buildLong();
    assertThat(
            List.of(
                admitter.shouldInsert(1, false),
                admitter.shouldKeep(1, true),
                admitter.shouldKeep(1, true),
                admitter.shouldKeep(1, false)))
        .containsExactly(true, true, false, true);
    assertThat(admitter.stats().refusedByBudget()).isOne();
  }

  @Test
  void anItemLargerThanTheBurstIsRefusedAndCostsNothing() {
    LongAdmitter admitter = builder().writeBudget(1000, PERIOD, 100).buildLong();
    assertThat(admitter.shouldInsert(1, false, 101)).isFalse();
    assertThat(admitter.shouldInsert(1, false, Long.MAX_VALUE)).isFalse();
    assertThat(drain(admitter)).isEqualTo(100);
  }

  @Test
  void idleTimeSavesOnlyOneBurst() {
    LongAdmitter admitter = builder().writeBudget(1L << 40, PERIOD, 1000).buildLong();
    for (int century = 0; century < 9; century++) {
      clock.addAndGet(Duration.ofDays(36_500).toNanos());
      assertThat(drain(admitter)).isEqualTo(1000);
    }
  }

  @Test
  void aClockThatWrapsKeepsTheRate() {
    clock.set(Long.MAX_VALUE - SECOND / 4);
    LongAdmitter admitter = builder().writeBudget(1000, PERIOD).buildLong();
    drain(admitter);
    clock.addAndGet(SECOND / 2);
    assertThat(drain(admitter)).isEqualTo(500);
  }

  @Test
  void aClockThatStepsBackNeitherMintsNorStalls() {
    LongAdmitter admitter = builder().writeBudget(1000, PERIOD).buildLong();
    drain(admitter);
    clock.set(-3600 * SECOND);
    assertThat(drain(admitter)).isZero();
    clock.addAndGet(SECOND / 10);
    assertThat(drain(admitter)).isEqualTo(100);
    clock.set(SECOND / 10);
    assertThat(drain(admitter)).isZero();
    clock.addAndGet(SECOND / 10);
    assertThat(drain(admitter)).isEqualTo(100);
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aClockThatLeapsOnEveryReadingHoldsUpNoCall() {
    var forwards =
        builder()
            .ticker(() -> clock.addAndGet(SECOND))
            .writeBudget(Long.MAX_VALUE, PERIOD)
            .buildLong();
    assertThat(forwards.shouldInsert(1, false)).isTrue();
    var backwards =
        builder().ticker(() -> clock.addAndGet(-9 * SECOND)).writeBudget(1000, PERIOD).buildLong();
    assertThat(drain(backwards)).isLessThanOrEqualTo(1000);
  }

  @Test
  void aChangeKeepsSavingsAndNeverRefills() {
    LongAdmitter admitter = builder().buildLong();
    admitter.setWriteBudget(1000, PERIOD);
    admitter.setWriteBudget(200, PERIOD);
    assertThat(drain(admitter)).isEqualTo(200);
    clock.addAndGet(100 * SECOND);
    admitter.setWriteBudget(5000, PERIOD);
    assertThat(drain(admitter)).isEqualTo(200);
    clock.addAndGet(SECOND / 10);
    assertThat(drain(admitter)).isEqualTo(500);
  }

  @Test
  void aDrivesRatingIsABudget() {
    LongAdmitter admitter = builder().driveEndurance(48_000, 0.5).buildLong();
    assertThat(drain(admitter)).isEqualTo(24_000);
    clock.addAndGet(3600 * SECOND + 1);
    assertThat(drain(admitter)).isEqualTo(1000);
    assertThatIllegalStateException()
        .isThrownBy(() -> builder().driveEndurance(1, 1).writeBudget(1, PERIOD))
        .withMessageContaining("conflict");
    assertThatThrownBy(() -> builder().writeBudget(1, Duration.ZERO))
        .hasMessageContaining("writeBudget period is PT0S");
  }

  @Property(seed = "3", tries = 100)
  void noWindowExceedsTheRatePlusOneBurst(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    long rate = random.nextLong(1, 100_000);
    long burst = random.nextLong(1, 20_000);
    clock.set(random.nextLong());
    LongAdmitter admitter = builder().writeBudget(rate, PERIOD, burst).buildLong();
    // The worst window ending now is what a bucket that leaks at the rate would hold.
    double level = 0;
    for (int step = 0; step < 2000; step++) {
      long nanos = random.nextBoolean() ? 0 : random.nextLong(SECOND >> random.nextInt(20));
      long bytes = random.nextLong(burst / 2 + 2);
      clock.addAndGet(nanos);
      level =
          Math.max(0, level - (double) (rate * nanos) / SECOND)
              + (admitter.shouldInsert(step, false, bytes) ? bytes : 0);
      assertThat(level).isLessThan(burst + 1.0);
    }
  }

  @Test
  void threadsRacingAtTicksShareOneAllowance() throws Exception {
    LongAdmitter admitter = builder().writeBudget(1000, PERIOD).buildLong();
    var taken = new AtomicLong();
    var rounds = new ArrayList<Long>();
    var tick =
        new Phaser(8) {
          @Override
          protected boolean onAdvance(int phase, int parties) {
            rounds.add(taken.getAndSet(0));
            clock.addAndGet(phase % 2 == 0 ? SECOND / 2 : 50 * SECOND);
            return phase == 999;
          }
        };
    Threads.race(
        8,
        thread -> {
          do {
            taken.addAndGet(drain(admitter));
          } while (tick.arriveAndAwaitAdvance() >= 0 && !tick.isTerminated());
        });
    assertThat(rounds)
        .isEqualTo(
            IntStream.range(0, 1000).mapToObj(round -> round % 2 == 0 ? 1000L : 500L).toList());
  }

  @ParameterizedTest
  @MethodSource("io.github.sluicecache.AdmitterTest#policies")
  void overloadUsesTheBudget(Policy policy) {
    Trace trace = Traces.synthetic("zipf,requests=200000,keys=20000,writes=0.3");
    var admitter = Admitter.builder().policy(policy).seed(1).writeBudget(20 * 4096, PERIOD);
    Tally tally =
        Simulation.ofEntries(admitter, Eviction.LRU, 1000, CostModel.of(CostMode.WRITE_BACK, 0.5))
            .play(trace);
    assertThat(tally.deviceWrites()).isBetween((long) (0.95 * 20 * 200), 20 * 201L);
  }

  @Test
  void anItemOverADefaultBurstIsPaidForByWhatWentUnspent() {
    var nanos = new AtomicLong();
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(100)
            .policy(Policy.always())
            .writeBudget(50_000_000, Duration.ofSeconds(1))
            .ticker(nanos::get)
            .buildLong();
    for (int tenths = 0; tenths < 1000; tenths++, nanos.addAndGet(100_000_000)) {
      admitter.shouldInsert(tenths, false, 64_000_000);
      assertThat(admitter.stats().bytesWritten())
          .isLessThanOrEqualTo(50_000_000 + 5_000_000L * tenths);
    }
    assertThat(admitter.stats().admitted()).isBetween(75L, 78L);

    // A long pause buys one large item, and not a run of them.
    nanos.addAndGet(Duration.ofDays(1).toNanos());
    assertThat(admitter.shouldInsert(-1, false, 1_000_000_000)).isTrue();
    nanos.addAndGet(Duration.ofSeconds(2).toNanos());
    assertThat(admitter.shouldInsert(-2, false, 1_000_000_000)).isFalse();
  }
}
