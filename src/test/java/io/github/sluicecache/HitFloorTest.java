package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.cache.LruMap;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HitFloorTest {
  private static final int ENTRIES = 4000;

  /** Most hits are on a key's second access, so a dear write costs many of them. */
  private static final Trace READ_TWICE = readTwice();

  private static final double ALWAYS =
      new Testbed(ENTRIES).hitRatio(unfloored().policy(Policy.always()).buildLong(), READ_TWICE);

  /** A tenth of the new keys return once. */
  private static Trace readTwice() {
    var random = new SplittableRandom(1);
    var popular = new Zipf(500, 0.8);
    return Trace.ofReads(
        LongStream.range(1000, 401_000)
            .map(
                i -> {
                  int draw = random.nextInt(20);
                  return draw < 6
                      ? -popular.next(random)
                      : draw < 8 ? i - 1 - random.nextInt(1000) : i;
                })
            .toArray());
  }

  private static AdmitterBuilder unfloored() {
    return floored().writePenalty(0.5);
  }

  private static AdmitterBuilder floored() {
    return Admitter.builder().capacity(ENTRIES).seed(1);
  }

  private static void assertHeld(double hitRatio) {
    assertThat(hitRatio).isGreaterThan(ALWAYS - 0.007);
  }

  @Test
  void holdsWhereThePenaltyAloneLosesHitsAndStillSavesWrites() {
    LongAdmitter admitter = floored().buildLong();

    assertThat(new Testbed(ENTRIES).hitRatio(unfloored().buildLong(), READ_TWICE))
        .isLessThan(ALWAYS - 0.03);
    assertHeld(new Testbed(ENTRIES).hitRatio(admitter, READ_TWICE));
    assertThat((double) admitter.stats().bytesWritten())
        .isLessThan(0.97 * (double) admitter.baselineStats().bytesWritten());
    assertThat(admitter.baselineStats().hitRatio()).isCloseTo(ALWAYS, within(0.005));
  }

  @Test
  void aLargerAllowanceBuysFewerWrites() {
    List<Long> written =
        Stream.of(0.0, 0.02, 0.05)
            .map(
                loss ->
                    new Testbed(ENTRIES)
                        .play(unfloored().maxHitLoss(loss).buildLong(), READ_TWICE)
                        .bytesWritten())
            .toList();

    assertThat(written).isSortedAccordingTo(Comparator.reverseOrder()).doesNotHaveDuplicates();
  }

  @Test
  void comesFromTextWhichMustHaveThePercentSign() {
    assertThat(unfloored().configure(Map.of("max-hit-loss", "0.5%")).buildLong().maxHitLoss())
        .hasValue(0.005);
    assertThat(unfloored().buildLong().maxHitLoss()).isEmpty();
    assertThatThrownBy(() -> unfloored().configure(Map.of("max-hit-loss", "0.5")))
        .hasMessageContainingAll("max-hit-loss", "% sign");
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.001, 1.001, Double.NaN})
  void aValueOutsideZeroToOneIsRefused(double loss) {
    assertThatThrownBy(() -> unfloored().maxHitLoss(loss)).hasMessageContaining("maxHitLoss");
    assertThatThrownBy(() -> floored().buildLong().setMaxHitLoss(loss))
        .hasMessageContaining("maxHitLoss");
  }

  @Test
  void aFixedPolicyIsRefusedInAnyOrder() {
    LongAdmitter fixed = unfloored().policy(Policy.fomo()).buildLong();

    assertThatThrownBy(() -> floored().maxHitLoss(0.01).policy(Policy.fomo()).buildLong())
        .hasMessageContainingAll("adaptive", "fomo");
    assertThatThrownBy(() -> fixed.setMaxHitLoss(0.01)).hasMessageContainingAll("adaptive", "fomo");
    assertThatThrownBy(fixed::baselineStats).hasMessageContaining("no baseline");
  }

  @Test
  void canBeStartedAndLoosenedWhileRunning() {
    var cache = new Testbed(ENTRIES);
    LongAdmitter admitter = unfloored().buildLong();
    cache.play(admitter, READ_TWICE.slice(0, 100_000));

    admitter.setMaxHitLoss(0.005);
    assertThat(cache.hitRatio(admitter, READ_TWICE.slice(100_000, 300_000)))
        .isGreaterThan(ALWAYS - 0.01);
    admitter.setMaxHitLoss(1);
    assertThat(cache.hitRatio(admitter, READ_TWICE.slice(300_000, 400_000)))
        .isLessThan(ALWAYS - 0.03);
  }

  @Test
  void shadowModeForetellsIt() {
    LongAdmitter admitter = floored().shadowMode().buildLong();
    Tally real = new Testbed(ENTRIES).play(admitter, READ_TWICE);

    assertThat(admitter.baselineStats().hits()).isEqualTo(real.hits());
    assertHeld(admitter.stats().hitRatio());
    assertThat(admitter.stats().bytesWritten()).isLessThan(real.bytesWritten());
  }

  @Test
  void holdsAcrossRestartsAndResizes(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("state");
    var cache = new Testbed(ENTRIES);
    double hitRatio = 0;
    for (int part = 0; part < 20; part++) {
      LongAdmitter admitter = floored().restoreFrom(file).buildLong();
      admitter.setCapacity(ENTRIES + part % 3);
      hitRatio = cache.play(admitter, READ_TWICE, 20_000 * part, 20_000 * (part + 1)).hitRatio();
      admitter.save(file);
    }

    assertHeld(hitRatio);
  }

  @Test
  void aScanDoesNotFlushACacheThatStartsFull() {
    LongAdmitter admitter = floored().startsFull().buildLong();
    var cache = new Testbed(ENTRIES).warm();
    cache.play(admitter, Trace.ofReads(LongStream.range(ENTRIES, 4 * ENTRIES).toArray()));

    assertThat(cache.hitRatio(admitter, Trace.ofReads(LongStream.range(0, ENTRIES).toArray())))
        .isGreaterThan(0.75);
  }

  @Test
  void aCapacityAloneSetsHalfAPoint() {
    assertThat(floored().buildLong().maxHitLoss()).hasValue(0.005);
    assertThat(floored().policy(Policy.larc()).buildLong().maxHitLoss()).isEmpty();
  }

  @Test
  void aMissInTwoStepsGivesTheSameResult() {
    Trace trace = Traces.synthetic("mixed,requests=200000,keys=60000,writes=0.2");

    assertThat(new Testbed(ENTRIES).inTwoSteps().play(floored().buildLong(), trace))
        .usingRecursiveComparison()
        .isEqualTo(new Testbed(ENTRIES).play(floored().buildLong(), trace));
  }

  /** Some keys are only ever written, and caching them would earn write hits that save nothing. */
  @Test
  void inWriteThroughItGuardsOnlyReads() {
    var random = new SplittableRandom(1);
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < 400_000; i++) {
      int key = random.nextInt(2000);
      trace.add(key, key < 1000 ? Operation.WRITE : Operation.READ);
    }
    LongAdmitter admitter = floored().costMode(CostMode.WRITE_THROUGH).buildLong();
    Tally tally = new Testbed(ENTRIES).play(admitter, trace.build());

    assertThat(tally.hits() - tally.writeHits()).isGreaterThan(196_000);
    assertThat(tally.deviceWrites()).isLessThan(20_000);
  }

  /** One key has 30% of the requests, and is seldom in the sample. Most of them are writes. */
  @ParameterizedTest
  @CsvSource({"WRITE_THROUGH,false", "WRITE_BACK,false", "WRITE_BACK,true"})
  void holdsWhenOnePopularKeyIsOftenWritten(CostMode mode, boolean filtered) {
    int entries = 20_000;
    var random = new SplittableRandom(1);
    var popular = new Zipf(20 * entries, 0.9);
    Trace.Builder requests = Trace.builder();
    for (int i = 0; i < 600_000; i++) {
      double draw = random.nextDouble();
      requests.add(
          draw < 0.3 ? -1 : popular.next(random), draw < 0.24 ? Operation.WRITE : Operation.READ);
    }
    Trace trace = requests.build();
    ToDoubleFunction<AdmitterBuilder> guardedHits =
        builder -> {
          Tally tally = new Testbed(entries).play(builder.costMode(mode).buildLong(), trace);
          long hits = tally.hits() - (mode == CostMode.WRITE_BACK ? 0 : tally.writeHits());
          return (double) hits / trace.length();
        };
    double always = guardedHits.applyAsDouble(unfloored().policy(Policy.always()));

    for (int seed = 1; seed <= 3; seed++) {
      AdmitterBuilder builder = floored().capacity(entries).seed(seed);
      if (filtered) {
        builder.writeFilter(WriteFilter.skiRental(2, 1));
      }
      assertThat(guardedHits.applyAsDouble(builder)).isGreaterThan(always - 0.01);
    }
  }

  /** Every key is read twice, so each refusal of what looks like a scan costs a hit. */
  @Test
  void guardingAWarmCacheCostsUnderOneCapacityOfHits() {
    int lag = ENTRIES * 4 / 10;
    Trace twice =
        Trace.ofReads(LongStream.range(0, 20 * ENTRIES).map(i -> i / 2 - i % 2 * lag).toArray());
    ToDoubleFunction<AdmitterBuilder> hits =
        builder ->
            (double)
                new Testbed(ENTRIES).warm().play(builder.startsFull().buildLong(), twice).hits();

    assertThat(hits.applyAsDouble(floored()))
        .isGreaterThan(hits.applyAsDouble(unfloored().policy(Policy.always())) - ENTRIES);
  }

  /**
   * Every process is killed before its second checkpoint, so each starts from the same file. That
   * is a new admitter's, or one that gained hits on a loop.
   */
  @ParameterizedTest
  @CsvSource({"0,6000", "30,6000", "30,24000"})
  void repeatedKillsDoNotSpendTheSameHitsAgain(int laps, int life, @TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("state");
    int loop = 3 * ENTRIES / 2;
    int lives = 900_000 / life;
    var cache = new Testbed(ENTRIES).warm();
    LongAdmitter first = floored().buildLong();
    long loopHits =
        cache
            .play(
                first,
                Trace.ofReads(
                    LongStream.range(0, (long) laps * loop).map(i -> ~(i % loop)).toArray()))
            .hits();
    first.checkpoint(file);
    Trace twice =
        Trace.ofReads(
            LongStream.range(0, (long) lives * life)
                .map(i -> loop + i / 2 - i % 2 * (ENTRIES / 4))
                .toArray());
    long hits = 0;
    for (int i = 0; i < lives; i++) {
      LongAdmitter admitter = floored().restoreFrom(file).buildLong();
      admitter.checkpoint(file);
      hits = cache.play(admitter, twice, i * life, (i + 1) * life).hits() - loopHits;
    }

    assertThat((double) hits / (lives * life))
        .isGreaterThan(
            new Testbed(ENTRIES).hitRatio(unfloored().policy(Policy.always()).buildLong(), twice)
                - 0.01);
  }

  /**
   * The file says that new keys are never read again, and now each one is. A process must not act
   * on that, whether it lives long enough to refuse writes again, is resized as it starts, or has
   * served requests before its checkpoint.
   */
  @ParameterizedTest
  @CsvSource({"1,true,0", "3,false,0", "6,false,0", "2,false,1", "2,false,1000"})
  void repeatedKillsDoNotRepeatTheSameMistake(
      int capacities, boolean resized, int served, @TempDir Path directory) throws IOException {
    Path file = directory.resolve("state");
    var random = new SplittableRandom(1);
    var cache = new Testbed(ENTRIES);
    LongAdmitter first = floored().buildLong();
    cache.play(
        first,
        Trace.ofReads(
            LongStream.range(1, 60 * ENTRIES)
                .map(i -> random.nextBoolean() ? random.nextInt(ENTRIES * 9 / 10) : -i)
                .toArray()));
    first.checkpoint(file);
    var fresh = new AtomicLong(10 * ENTRIES);
    LongUnaryOperator twice = i -> i / 2 - i % 2 * (ENTRIES / 8);
    Trace later =
        Trace.ofReads(
            LongStream.generate(
                    () ->
                        random.nextBoolean()
                            ? random.nextInt(ENTRIES / 5)
                            : twice.applyAsLong(fresh.getAndIncrement()))
                .limit(180 * ENTRIES)
                .toArray());
    long before = cache.play(first, later, 0, 0).hits();
    long hits = 0;
    for (int from = 0; from < later.length(); from += capacities * ENTRIES) {
      LongAdmitter admitter = floored().restoreFrom(file).buildLong();
      cache.play(admitter, later, from, from + served);
      admitter.checkpoint(file);
      if (resized) {
        admitter.setCapacity(ENTRIES + 1);
      }
      hits =
          cache.play(admitter, later, from + served, from + capacities * ENTRIES).hits() - before;
    }

    assertThat((double) hits / later.length())
        .isGreaterThan(
            new Testbed(ENTRIES).hitRatio(unfloored().policy(Policy.always()).buildLong(), later)
                - 0.025);
  }

  /**
   * Each process refuses a scan, and the next one is asked for the end of that scan again. It must
   * count those misses as lost hits, although the refusals were not its own.
   */
  @ParameterizedTest
  @ValueSource(ints = {4, 10})
  void refusalsBeforeACheckpointAreStillChargedAfterAKill(int capacities, @TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("state");
    int life = capacities * ENTRIES;
    int repeated = ENTRIES * 8 / 10;
    Trace trace =
        Trace.ofReads(
            LongStream.range(0, 60L * life)
                .map(i -> i % life < repeated ? i - repeated : i)
                .toArray());
    var cache = new Testbed(ENTRIES);
    long hits = 0;
    for (int from = 0; from < trace.length(); from += life) {
      LongAdmitter admitter = floored().restoreFrom(file).buildLong();
      // The docs advise a checkpoint every quarter of the capacity in requests. The kill comes when
      // one is due.
      int lastCheckpoint = from + life - ENTRIES / 4;
      cache.play(admitter, trace, from, lastCheckpoint);
      admitter.checkpoint(file);
      hits = cache.play(admitter, trace, lastCheckpoint, from + life).hits();
    }

    assertThat((double) hits / trace.length())
        .isGreaterThan(
            new Testbed(ENTRIES).hitRatio(unfloored().policy(Policy.always()).buildLong(), trace)
                - 0.015);
  }

  /** Each life reads the end of the last one's scan again, and no checkpoint shows that it will. */
  @Test
  void holdsWhenKillsHideWhatTheRefusalsCost(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("state");
    int life = 4 * ENTRIES;
    int repeated = ENTRIES * 9 / 10;
    Trace trace =
        Trace.ofReads(
            LongStream.range(0, 40L * life)
                .map(i -> i % life < repeated ? i - repeated : i)
                .toArray());
    var cache = new Testbed(ENTRIES);
    for (int from = 0; from < trace.length(); from += life) {
      LongAdmitter admitter = floored().restoreFrom(file).buildLong();
      admitter.checkpoint(file);
      cache.play(admitter, trace, from, from + life);
    }

    assertThat(cache.tally().hitRatio())
        .isGreaterThan(
            new Testbed(ENTRIES).hitRatio(unfloored().policy(Policy.always()).buildLong(), trace)
                - 0.01);
  }

  /** A gain in the small cache must not pay for four times the loss in the large one. */
  @Test
  void holdsWhenTheCacheShrinksAndGrowsAgainAndAgain() {
    Trace loops =
        Trace.ofReads(
            LongStream.range(0, 2_000_000).map(i -> i / 12_000 * 10_000 + i % 3600).toArray());
    ToDoubleFunction<AdmitterBuilder> hitRatio =
        builder -> {
          LongAdmitter admitter = builder.buildLong();
          var cache = new Testbed(ENTRIES);
          double overall = 0;
          for (int part = 0; part < 50; part++) {
            int entries = part % 2 == 0 ? ENTRIES : ENTRIES / 4;
            cache.resize(entries);
            admitter.setCapacity(entries);
            overall = cache.play(admitter, loops, 40_000 * part, 40_000 * (part + 1)).hitRatio();
          }
          return overall;
        };

    assertThat(hitRatio.applyAsDouble(floored()))
        .isGreaterThan(hitRatio.applyAsDouble(unfloored().policy(Policy.always())) - 0.015);
  }

  @Test
  void holdsUnderThreads() throws Exception {
    LongAdmitter admitter = floored().buildLong();
    Map<Long, Long> cache = Collections.synchronizedMap(new LruMap<>(ENTRIES));
    var next = new AtomicInteger();
    Threads.race(
        4,
        thread -> {
          for (int i = next.getAndIncrement();
              i < READ_TWICE.length();
              i = next.getAndIncrement()) {
            long key = READ_TWICE.key(i);
            if (cache.get(key) != null) {
              admitter.shouldKeep(key, false);
            } else if (admitter.shouldInsert(key, false)) {
              cache.put(key, key);
            }
          }
        });

    assertThat(admitter.stats().hitRatio()).isGreaterThan(ALWAYS - 0.015);
  }

  @Test
  void aBudgetOutranksItAndSaysSo() {
    var cache = new Testbed(ENTRIES);
    LongAdmitter admitter =
        floored().ticker(cache::now).writeBudget(4096, Duration.ofNanos(20), 4_096_000).buildLong();
    cache.play(admitter, READ_TWICE.slice(0, 200_000));
    assertThat(admitter.stats().bytesWritten()).isLessThanOrEqualTo(4096L * (200_000 / 20 + 1000));
    assertThat(admitter.isBudgetOverridingFloor()).isTrue();

    admitter.setWriteBudget(8192, Duration.ofNanos(1), 4_096_000);
    assertThat(cache.hitRatio(admitter, READ_TWICE.slice(200_000, 400_000)))
        .isGreaterThan(ALWAYS - 0.01);
    assertThat(admitter.isBudgetOverridingFloor()).isFalse();
  }

  @Test
  void stopsSayingSoSoonAfterTheBudgetIsRaised() {
    var cache = new Testbed(ENTRIES);
    LongAdmitter admitter =
        floored().ticker(cache::now).writeBudget(4096, Duration.ofNanos(20), 4_096_000).buildLong();
    cache.play(admitter, READ_TWICE.slice(0, 200_000));
    admitter.setWriteBudget(100 * 4096, Duration.ofNanos(1), 4_096_000);
    cache.play(admitter, READ_TWICE.slice(200_000, 200_000 + ENTRIES / 10));

    assertThat(admitter.isBudgetOverridingFloor()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "100,twice,false",
    "2000,twice,false",
    "2000,twice,true",
    "100,loop,false",
    "2000,loop,false",
    "100,zipf,false"
  })
  void holdsWhenTheCacheIsEmptiedAgainAndAgain(int entries, String workload, boolean reported) {
    var random = new SplittableRandom(1);
    var popular = new Zipf(3 * entries, 0.8);
    LongUnaryOperator keys =
        switch (workload) {
          case "twice" -> i -> i / 2 - i % 2 * (entries / 3);
          case "loop" -> i -> i % (entries * 8 / 10);
          default -> i -> popular.next(random);
        };
    Trace trace = Trace.ofReads(LongStream.range(0, 200_000).map(keys).toArray());
    int period = entries * (workload.equals("zipf") ? 8 : 22) / 7;
    LongAdmitter admitter = floored().capacity(entries).buildLong();
    LongAdmitter always = unfloored().policy(Policy.always()).buildLong();
    for (LongAdmitter each : List.of(admitter, always)) {
      var cache = new Testbed(entries);
      for (int from = 0; from + period <= trace.length(); from += period) {
        cache.play(each, trace, from, from + period);
        cache.clear();
        if (reported) {
          each.cleared();
        }
      }
    }

    assertThat(admitter.stats().hitRatio()).isGreaterThan(always.stats().hitRatio() - 0.008);
    assertThat(admitter.baselineStats().hitRatio())
        .isCloseTo(always.stats().hitRatio(), within(0.01));
  }

  @Test
  void holdsBehindAWriteFilter() {
    Trace trace = Traces.synthetic("zipf,keys=12000,skew=0.8,requests=400000,writes=0.7");
    LongAdmitter filtered = floored().writeFilter(WriteFilter.skiRental(2, 1)).buildLong();
    LongAdmitter always = unfloored().policy(Policy.always()).buildLong();

    assertThat(new Testbed(ENTRIES).hitRatio(filtered, trace))
        .isGreaterThan(new Testbed(ENTRIES).hitRatio(always, trace) - 0.008);
  }

  /** Such a cache holds fewer items the more are refused, which must not pass for less room. */
  @ParameterizedTest
  @CsvSource({"1000,1000", "1000,3000", "10000,5000"})
  void holdsWhenItemsExpireAfterIdle(int entries, int idle) {
    Trace trace = Traces.synthetic("zipf,skew=0.8,requests=400000,keys=" + 10 * entries);
    LongAdmitter admitter = floored().capacity(entries).buildLong();
    LongAdmitter always = unfloored().policy(Policy.always()).buildLong();
    double baseline = new Testbed(entries).expiringAfterIdle(idle).hitRatio(always, trace);

    assertThat(new Testbed(entries).expiringAfterIdle(idle).hitRatio(admitter, trace))
        .isGreaterThan(baseline - 0.015);
    assertThat(admitter.baselineStats().hitRatio()).isCloseTo(baseline, within(0.015));
  }

  /** Items expire only once refusals keep them long, and a small LRU would lose the loop. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void holdsWhenItemsExpireOnlyAfterALongIdleTime(long seed) {
    var random = new SplittableRandom(seed);
    var popular = new Zipf(40_000, 0.9);
    var looped = new AtomicLong();
    Trace trace =
        Trace.ofReads(
            LongStream.generate(
                    () ->
                        random.nextBoolean()
                            ? popular.next(random)
                            : -1 - looped.getAndIncrement() % 600)
                .limit(200_000)
                .toArray());
    LongAdmitter admitter = floored().capacity(2000).seed(seed).buildLong();
    LongAdmitter always = unfloored().policy(Policy.always()).buildLong();

    assertThat(new Testbed(2000).expiringAfterIdle(6000).hitRatio(admitter, trace))
        .isGreaterThan(new Testbed(2000).expiringAfterIdle(6000).hitRatio(always, trace) - 0.015);
  }

  @Test
  void holdsAcrossRestartsWhenItemsExpireAfterIdle(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("state");
    Trace trace = Traces.synthetic("zipf,skew=0.9,requests=400000,keys=80000");
    var cache = new Testbed(ENTRIES).expiringAfterIdle(ENTRIES);
    long hits = 0;
    for (int from = 0; from < trace.length(); from += 20_000) {
      LongAdmitter admitter = floored().restoreFrom(file).buildLong();
      hits = cache.play(admitter, trace, from, from + 20_000).hits();
      admitter.save(file);
    }
    LongAdmitter always = unfloored().policy(Policy.always()).buildLong();

    assertThat((double) hits / trace.length())
        .isGreaterThan(
            new Testbed(ENTRIES).expiringAfterIdle(ENTRIES).hitRatio(always, trace) - 0.01);
  }

  /** Nothing lives long enough to expire while all is admitted, so shadow mode promises a gain. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aGainThatShadowModeOnlyForetoldIsNotSpent(boolean restart, @TempDir Path directory)
      throws IOException {
    Trace trace = Traces.synthetic("zipf,skew=0.7,requests=200000,keys=40000");
    var everything = new Testbed(2000).expiringAfterIdle(4000);
    LongAdmitter always = unfloored().policy(Policy.always()).buildLong();
    everything.play(always, trace, 0, 120_000);
    var cache = new Testbed(2000).expiringAfterIdle(4000);
    LongAdmitter admitter = floored().capacity(2000).shadowMode().buildLong();
    cache.play(admitter, trace, 0, 120_000);
    if (restart) {
      admitter.save(directory.resolve("state"));
      admitter = floored().capacity(2000).restoreFrom(directory.resolve("state")).buildLong();
    } else {
      admitter.setShadowMode(false);
    }
    Trace rest = trace.slice(120_000, 200_000);

    assertThat(cache.hitRatio(admitter, rest))
        .isGreaterThan(everything.hitRatio(always, rest) - 0.01);
  }

  /** The miniatures of a queue keep keys that have left it, which must not pass for small items. */
  @ParameterizedTest
  @ValueSource(longs = {2, 4, 5})
  void goesOnSavingWritesToAQueueOnceItHasBegun(long seed) {
    var random = new SplittableRandom(seed);
    var popular = new Zipf(20_000, 0.9);
    Trace trace =
        Trace.ofReads(
            LongStream.range(100_000, 130_000)
                .map(i -> random.nextInt(10) < 4 ? i : popular.next(random))
                .toArray());
    LongAdmitter admitter = floored().capacity(1000).seed(seed).buildLong();
    var cache = new Testbed(1000).firstInFirstOut();
    long before = cache.play(admitter, trace, 0, 10_000).inserts();

    assertThat(cache.play(admitter, trace, 10_000, 30_000).inserts() - before).isLessThan(2000);
  }

  /** Each size has a working set that just fits, and moves on now and then. */
  @ParameterizedTest
  @CsvSource({"64,4096", "4096,64"})
  void holdsWhenTheItemsChangeSize(long before, long after) {
    long room = 2000 * 4096;
    var random = new SplittableRandom(1);
    LongFunction<Trace> itemsOf =
        bytes -> {
          long fit = room / bytes;
          Trace.Builder trace = Trace.builder();
          for (int i = 0; i < 400_000; i++) {
            long key = (bytes << 40) + ((i / (7 * fit)) << 20) + random.nextLong(fit * 6 / 10);
            trace.add(key, Operation.READ, bytes);
          }
          return trace.build();
        };
    Trace first = itemsOf.apply(before);
    Trace second = itemsOf.apply(after);
    ToDoubleFunction<AdmitterBuilder> hitRatio =
        builder -> {
          var cost = CostModel.of(CostMode.WRITE_BACK, 0.5);
          Simulation cache = Simulation.ofBytes(builder.seed(1), Eviction.LRU, room, cost);
          long earlier = cache.play(first).hits();
          return (double) (cache.play(second).hits() - earlier) / second.length();
        };

    assertThat(hitRatio.applyAsDouble(Admitter.builder().maxHitLoss(0.005)))
        .isGreaterThan(hitRatio.applyAsDouble(Admitter.builder().policy(Policy.always())) - 0.03);
  }

  /** Refusing leads by far on the popular keys, and then loses all of that and more on the scan. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void holdsOverAQueueWhenScansThatAreReadAgainKeepComing(long seed) {
    var random = new SplittableRandom(seed);
    var popular = new Zipf(5 * ENTRIES, 0.9);
    int scan = ENTRIES * 4 / 5;
    var keys = LongStream.builder();
    for (int phase = 1; phase <= 10; phase++) {
      for (int i = 0; i < 10 * ENTRIES; i++) {
        keys.add(popular.next(random));
      }
      for (int i = 0; i < 3 * ENTRIES; i++) {
        keys.add(-(2L * phase + i / (2 * scan)) * scan - i % scan);
      }
    }
    Trace trace = Trace.ofReads(keys.build().toArray());
    LongAdmitter always = unfloored().policy(Policy.always()).buildLong();
    double baseline = new Testbed(ENTRIES).firstInFirstOut().hitRatio(always, trace);

    LongAdmitter admitter = floored().seed(seed).buildLong();

    assertThat(new Testbed(ENTRIES).firstInFirstOut().hitRatio(admitter, trace))
        .isGreaterThan(baseline - 0.015);
  }
}
