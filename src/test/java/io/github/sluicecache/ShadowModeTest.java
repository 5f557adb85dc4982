package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShadowModeTest {
  private static final Trace SCANNED =
      Traces.synthetic("mixed,requests=600000,keys=200000,writes=0.2");

  private static AdmitterBuilder rejectFirst() {
    return Admitter.builder().capacity(1000).policy(Policy.rejectFirst()).seed(1);
  }

  @Test
  void agreesToEverythingAndCountsBothWhatHappenedAndWhatWouldHave() {
    LongAdmitter admitter = rejectFirst().shadowMode().buildLong();
    assertThat(admitter.shouldInsert(1, false)).isTrue();
    assertThat(admitter.shouldKeep(1, false)).isTrue();
    assertThat(admitter.shouldKeep(1, true)).isTrue();
    assertThat(admitter.settle(2, admitter.observeMiss(2, false, 4096), 4096)).isTrue();

    assertThat(admitter.stats())
        .extracting(
            AdmitterStats::hits,
            AdmitterStats::admitted,
            AdmitterStats::refused,
            AdmitterStats::bytesWritten)
        .containsExactly(1L, 1L, 2L, 8192L);
    assertThat(admitter.actualStats())
        .extracting(
            AdmitterStats::hits,
            AdmitterStats::admitted,
            AdmitterStats::refused,
            AdmitterStats::bytesWritten)
        .containsExactly(2L, 2L, 0L, 12_288L);
  }

  @Test
  void showsTheChange() {
    Trace.Builder trace = Trace.builder();
    var popular = new Zipf(200_000, 0.9);
    var random = new SplittableRandom(1);
    IntStream.range(0, 900_000)
        .forEach(i -> trace.add(i % 3 == 0 ? -i : popular.next(random), Operation.READ));
    LongAdmitter trial = Experiments.admitter(20_000, 0.5).shadowMode().buildLong();
    Tally today = new Testbed(20_000).play(trial, trace.build());
    Tally real =
        new Testbed(20_000).play(Experiments.admitter(20_000, 0.5).buildLong(), trace.build());

    assertThat(trial.actualStats().hits()).isEqualTo(today.hits());
    assertThat(trial.stats().requests()).isEqualTo(today.requests());
    assertThat(Math.abs(real.hitRatio() - today.hitRatio())).isGreaterThan(0.015);
    assertThat(trial.stats().hitRatio()).isCloseTo(real.hitRatio(), within(0.015));
    assertThat(trial.stats().bytesWritten()).isCloseTo(real.bytesWritten(), withinPercentage(15));
  }

  @Test
  void holdsItsEstimateToABudgetWithoutSpendingIt() {
    var cache = new Testbed(30_000);
    LongAdmitter trial =
        Experiments.admitter(30_000, 0.1)
            .policy(Policy.always())
            .ticker(cache::now)
            .shadowMode()
            .buildLong();
    long burst = 10_000 * 4096L;
    trial.setWriteBudget(4 * burst, Duration.ofNanos(SCANNED.length()), burst);
    cache.play(trial, SCANNED);

    assertThat(trial.stats().bytesWritten()).isCloseTo(5 * burst, withinPercentage(10));
    assertThat(trial.stats().refusedByBudget()).isPositive();
    assertThat(trial.stats().budgetBalance().orElseThrow()).isLessThan(burst / 10);
    assertThat(trial.actualStats().budgetBalance()).hasValue(burst);
  }

  @Test
  void switchingKeepsTheHistoryAndBothSetsOfCounts() {
    LongAdmitter admitter = rejectFirst().shadowMode().buildLong();
    admitter.shouldInsert(1, false);
    admitter.setShadowMode(false);

    assertThat(admitter.isShadowMode()).isFalse();
    assertThat(admitter.shouldInsert(1, false)).isTrue();
    assertThat(admitter.shouldInsert(2, false)).isFalse();
    admitter.setShadowMode(true);
    assertThat(admitter.shouldInsert(3, false)).isTrue();
    assertThat(admitter.stats().refused()).isEqualTo(3);
    assertThat(admitter.actualStats().refused()).isEqualTo(1);
  }

  @Test
  void whatTheDefaultLearnedOnTrialServesAtOnceWhenEnforcing() {
    Trace loop = Trace.ofReads(LongStream.range(0, 200_000).map(i -> i % 4000).toArray());
    var cache = new Testbed(1000);
    LongAdmitter admitter = Experiments.admitter(1000, 0.5).shadowMode().buildLong();
    Tally tried = cache.play(admitter, loop);
    admitter.setShadowMode(false);
    assertThat(tried.hits()).isZero();
    assertThat(cache.play(admitter, loop, 0, 12_000).hits()).isGreaterThan(1000);
  }

  @Test
  void switchingAndResizingUnderTrafficLosesNoCall() throws Exception {
    LongAdmitter admitter = Experiments.admitter(20_000, 0.5).buildLong();
    var running = new AtomicInteger(3);
    Threads.race(
        4,
        thread -> {
          if (thread > 0) {
            new Testbed(5000).play(admitter, SCANNED);
            running.decrementAndGet();
          }
          for (int i = 0; thread == 0 && running.get() > 0; i++) {
            admitter.setShadowMode(i % 2 == 0);
            admitter.setCapacity(1000 + 9000 * (i % 3));
            assertThat(admitter.stats().hitRatio()).isBetween(0.0, 1.0);
          }
        });
    assertThat(admitter.actualStats().requests()).isEqualTo(3L * SCANNED.length());
    assertThat(admitter.stats().requests()).isEqualTo(3L * SCANNED.length());
  }

  @Test
  void aFixedPolicyIsToldOfEachFlush() {
    Trace requests = Traces.synthetic("zipf,keys=6000,skew=0.8,requests=20000");
    AdmitterBuilder builder = Admitter.builder().capacity(2000).policy(Policy.larc()).seed(1);
    LongAdmitter enforcing = builder.buildLong();
    LongAdmitter trial = builder.shadowMode().buildLong();
    for (LongAdmitter each : List.of(enforcing, trial)) {
      for (int flush = 0; flush < 10; flush++) {
        new Testbed(2000).play(each, requests);
        each.cleared();
      }
    }

    assertThat(trial.stats().hitRatio()).isCloseTo(enforcing.stats().hitRatio(), within(0.005));
  }

  /** The learners price room by the items that are let in, which shadow mode must not inflate. */
  @Test
  void foretellsTheHitsWhereAFewHugeItemsCouldFillTheCache() {
    var popular = new Zipf(300_000, 0.8);
    var random = new SplittableRandom(1);
    Trace.Builder requests = Trace.builder();
    for (int i = 0; i < 1_000_000; i++) {
      long key = popular.next(random);
      requests.add(key, Operation.READ, key % 2000 == 1999 ? 100_000_000 : 4096);
    }
    var subject = new SizedExperiment(requests.build(), 0.1);
    AdmitterBuilder builder = Admitter.builder().seed(1);
    double enforced = subject.play(builder).hitRatio();
    LongAdmitter trial = builder.shadowMode().buildLong();
    subject.play(trial);

    assertThat(trial.stats().hitRatio()).isCloseTo(enforced, within(0.02));
  }

  @Test
  void staysTrueWithRareHugeItems() {
    var popular = new Zipf(1_000_000, 0.8);
    ToLongFunction<AdmitterBuilder> written =
        builder -> {
          LongAdmitter admitter =
              builder
                  .capacityBytes(10_000_000_000L)
                  .itemBytes(104_000)
                  .writeBudget(200_000_000, Duration.ofMillis(1))
                  .seed(1)
                  .buildLong();
          var cache = new LongOpenHashSet();
          var random = new SplittableRandom(1);
          for (int i = 0; i < 120_000; i++) {
            long key = popular.next(random);
            long bytes = key % 1000 == 999 ? 100_000_000 : 4000;
            if (cache.contains(key)) {
              admitter.shouldKeep(key, false, bytes);
            } else if (admitter.shouldInsert(key, false, bytes)) {
              cache.add(key);
            }
          }
          return admitter.stats().bytesWritten();
        };
    Supplier<AdmitterBuilder> builder =
        () -> {
          var nanos = new AtomicLong();
          return Admitter.builder().ticker(() -> nanos.addAndGet(1_000_000));
        };

    assertThat(written.applyAsLong(builder.get().shadowMode()))
        .isCloseTo(written.applyAsLong(builder.get()), withinPercentage(25));
  }

  @Test
  void staysTrueAcrossResizes() {
    Trace trace = Traces.synthetic("zipf,requests=500000,keys=200000,skew=0.9");
    LongAdmitter shadow = Experiments.admitter(10_000, 0.5).shadowMode().buildLong();
    var cache = new Testbed(10_000);
    for (int part = 0; part < 10; part++) {
      shadow.setCapacity(10_000 + part % 2);
      cache.play(shadow, trace, 50_000 * part, 50_000 * (part + 1));
    }
    double enforced =
        new Testbed(10_000).hitRatio(Experiments.admitter(10_000, 0.5).buildLong(), trace);

    assertThat(enforced).isGreaterThan(shadow.actualStats().hitRatio() + 0.03);
    assertThat(shadow.stats().hitRatio()).isCloseTo(enforced, within(0.015));
  }

  @ParameterizedTest
  @CsvSource({"FIFO,5000,0.06", "LRU,2500,0.03"})
  void promisesNoMoreThanAQueueOrLessRoomWillGive(
      Eviction eviction, int entries, double shortfall) {
    Trace trace = Traces.synthetic("zipf,requests=600000,keys=100000,skew=0.8");
    Function<AdmitterBuilder, LongAdmitter> played =
        builder -> {
          LongAdmitter admitter = builder.buildLong();
          var cache = new Testbed(entries);
          (eviction == Eviction.FIFO ? cache.firstInFirstOut() : cache).play(admitter, trace);
          return admitter;
        };
    LongAdmitter shadow = played.apply(Experiments.admitter(5000, 0.5).shadowMode());
    double enforced = played.apply(Experiments.admitter(5000, 0.5)).stats().hitRatio();

    assertThat(enforced).isGreaterThan(shadow.actualStats().hitRatio() + 0.06);

    assertThat(shadow.stats().hitRatio()).isBetween(enforced - shortfall, enforced + 0.03);
  }

  /** A few keys make most of the writes, and the sample of one key in ten seldom has them. */
  @ParameterizedTest
  @CsvSource({"0.3, 5", "0.3, 12", "0.5, 5"})
  void showsThatABudgetCostsHitsWhenHotKeysAreWritten(double writes, int requestsPerWrite) {
    int entries = 20_000;
    Trace trace = Traces.synthetic("zipf,keys=200000,skew=1.1,requests=400000,writes=" + writes);
    for (int seed = 1; seed <= 4; seed++) {
      var admitters = new ArrayList<LongAdmitter>();
      for (boolean shadowMode : new boolean[] {true, false}) {
        var cache = new Testbed(entries);
        LongAdmitter admitter =
            Admitter.builder()
                .capacity(entries)
                .maxHitLoss(0.005)
                .writeBudget(4096, Duration.ofNanos(requestsPerWrite), 40_000_000)
                .ticker(cache::now)
                .seed(seed)
                .buildLong();
        admitter.setShadowMode(shadowMode);
        cache.play(admitter, trace);
        admitters.add(admitter);
      }
      LongAdmitter shadow = admitters.get(0);
      LongAdmitter enforcing = admitters.get(1);

      assertThat(enforcing.stats().hitRatio()).isLessThan(shadow.actualStats().hitRatio() - 0.1);
      assertThat(shadow.stats().hitRatio())
          .isBetween(enforcing.stats().hitRatio() - 0.3, shadow.actualStats().hitRatio() - 0.05);
    }
  }
}
