package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One test for each kind of trouble. {@code AdmitterLifeTest} mixes them at random. */
class RecoveryTest {
  private static final int ENTRIES = 1000;

  private static AdmitterBuilder admitter() {
    return Admitter.builder().capacity(ENTRIES).seed(1);
  }

  private static Trace zipf(int requests) {
    return Traces.synthetic("zipf,keys=3000,skew=0.7,requests=" + requests);
  }

  private static void assertLikeNew(LongAdmitter admitter, Testbed cache) {
    cache.play(admitter, zipf(20_000));
    double fresh = new Testbed(ENTRIES).hitRatio(admitter().buildLong(), zipf(50_000));
    assertThat(cache.hitRatio(admitter, zipf(50_000))).isGreaterThan(fresh - 0.02);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void admitsAgainAfterAnOutage(boolean reported) {
    var cache = new Testbed(ENTRIES);
    LongAdmitter admitter = admitter().buildLong();
    cache.play(admitter, zipf(30_000));
    cache.clear();
    Trace outage = zipf(50_000);
    for (int i = 0; i < outage.length(); i++) {
      if (admitter.shouldInsert(outage.key(i), false) && reported) {
        admitter.writeFailed(outage.key(i), admitter.itemBytes());
      }
    }

    assertLikeNew(admitter, cache);
  }

  /**
   * Every key returns at the same age, so the outage looks just like a lifetime a little shorter.
   */
  @ParameterizedTest
  @CsvSource({"false,false", "true,false", "false,true"})
  void admitsAgainSoonWhereKeysAreReadOnlyTwice(
      boolean floor, boolean restart, @TempDir Path directory) throws IOException {
    Trace twice =
        Trace.ofReads(LongStream.range(0, 80_000).map(i -> i / 2 - i % 2 * 250).toArray());
    AdmitterBuilder builder = floor ? admitter() : admitter().writePenalty(0.5);
    LongAdmitter admitter = builder.buildLong();
    new Testbed(ENTRIES).play(admitter, twice, 0, 40_000);
    for (int i = 40_000; i < 70_000; i++) {
      admitter.shouldInsert(twice.key(i), false);
    }
    if (restart) {
      admitter.save(directory.resolve("state"));
      admitter = builder.restoreFrom(directory.resolve("state")).buildLong();
    }
    var cache = new Testbed(ENTRIES);
    cache.play(admitter, twice, 70_000, 76_000);

    assertThat(cache.hitRatio(admitter, twice.slice(76_000, 80_000))).isGreaterThan(0.42);
  }

  /** Whoever starts to admit them first meets the keys that the last leader refused. */
  @ParameterizedTest
  @ValueSource(ints = {2, 20, 150})
  void admitsKeysThatAreReadTwiceSoonAfterALongScan(int gap) {
    Trace twice =
        Trace.ofReads(LongStream.range(0, 12_000).map(i -> i / 2 - i % 2 * gap).toArray());
    LongAdmitter admitter = admitter().buildLong();
    var cache = new Testbed(ENTRIES);
    cache.play(admitter, Trace.ofReads(LongStream.range(100_000, 200_000).toArray()));
    cache.play(admitter, twice, 0, 8000);

    assertThat(cache.hitRatio(admitter, twice.slice(8000, 12_000))).isGreaterThan(0.45);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fomo", "larc", "marc"})
  void aFixedPolicyIsLikeNewOnceToldOfAFlush(String policy) {
    Trace loops = loop(1200, 40);
    LongAdmitter admitter = admitter().policy(Shared.policy(policy)).buildLong();
    double before = new Testbed(ENTRIES).hitRatio(admitter, loops);
    admitter.cleared();

    assertThat(new Testbed(ENTRIES).hitRatio(admitter, loops)).isGreaterThan(before - 0.02);
  }

  /** No new key arrives to push what the outage left out of a policy's history. */
  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "fomo", "anx", "larc", "marc", "reject-first"})
  void everyPolicyAdmitsAgainWhenAllKeysFit(String policy) {
    LongAdmitter admitter = admitter().policy(Shared.policy(policy)).buildLong();
    long[] keys = new SplittableRandom(1).longs(50_000, 0, ENTRIES / 10).toArray();
    for (long key : keys) {
      admitter.shouldInsert(key, false);
      admitter.shouldInsert(key, false);
    }

    assertThat(new Testbed(ENTRIES).hitRatio(admitter, Trace.ofReads(keys))).isGreaterThan(0.9);
  }

  /** The file was saved by commit 773797f, after an outage from which it never recovered. */
  @Test
  void stateThatWasSavedWhileStuckRecovers(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("state");
    try (var stored =
        new GZIPInputStream(
            Files.newInputStream(Path.of("src/test/resources/stored/state-1-stuck.gz")))) {
      Files.copy(stored, file);
    }
    LongAdmitter admitter = admitter().restoreFrom(file).buildLong();

    assertThat(admitter.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
    assertLikeNew(admitter, new Testbed(ENTRIES));
  }

  @ParameterizedTest
  @CsvSource({"false,0.72", "true,0.8"})
  void refillsAfterEachFlush(boolean reported, double leastHitRatio) {
    var cache = new Testbed(20_000);
    LongAdmitter admitter = admitter().capacity(20_000).buildLong();
    var random = new SplittableRandom(1);
    for (int flush = 0; flush < 8; flush++) {
      cache.play(admitter, Trace.ofReads(random.longs(100_000, 0, 18_000).toArray()));
      cache.clear();
      if (reported) {
        admitter.cleared();
      }
    }

    // Admitting everything gets 0.82, and waiting for a second miss 0.65.
    assertThat(admitter.stats().hitRatio()).isGreaterThan(leastHitRatio);
  }

  /** While it fills, an admitter inserts at once, and any one item may have been evicted since. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void refillsAfterRestartsThatEachEmptyTheCache(long seed, @TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("state");
    var random = new SplittableRandom(seed);
    var popular = new Zipf(20_000, 0.9);
    Trace trace =
        Trace.ofReads(
            LongStream.range(0, 45_000)
                .map(i -> random.nextBoolean() ? popular.next(random) : -1 - i / 2 % 3000)
                .toArray());
    LongAdmitter admitter = admitter().buildLong();
    var cache = new Testbed(ENTRIES);
    cache.play(admitter, trace, 0, 30_000);
    for (int from = 30_000; from < 31_250; from += 250) {
      admitter.save(file);
      admitter = admitter().restoreFrom(file).buildLong();
      cache.clear();
      cache.play(admitter, trace, from, from + 250);
    }
    Trace rest = trace.slice(31_250, 45_000);

    assertThat(cache.hitRatio(admitter, rest))
        .isGreaterThan(new Testbed(ENTRIES).hitRatio(admitter().buildLong(), rest) - 0.02);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fomo", "larc"})
  void aScanDoesNotFlushAWarmCacheBehindANewFixedPolicy(String policy) {
    var random = new SplittableRandom(1);
    Trace mixed =
        Trace.ofReads(
            LongStream.rangeClosed(1, 100_000)
                .map(i -> i % 2 == 0 ? random.nextInt(20_000) : -i)
                .toArray());
    LongAdmitter admitter = admitter().capacity(20_000).policy(Shared.policy(policy)).buildLong();

    assertThat(new Testbed(20_000).warm().hitRatio(admitter, mixed)).isGreaterThan(0.48);
  }

  /** Its miniatures start empty, and the leader must not pay for filling one. */
  @Test
  void aNewAdmitterKeepsAFullCacheUpToDate() {
    var subject = new Shared.Case("web07.txt.xz", 2048);

    assertThat(Experiments.costOfRestarts(subject, Policy.adaptive(), /* saves= */ false))
        .isLessThan(3);
  }

  /** A candidate that admits nothing must not lead on the hits that another has paid for. */
  @Test
  void admitsNewKeysAgainAfterALongScan() {
    Trace twice =
        Trace.ofReads(LongStream.range(0, 400_000).map(i -> i / 2 - i % 2 * 2500).toArray());
    LongAdmitter admitter = admitter().capacity(10_000).buildLong();
    var cache = new Testbed(10_000);
    cache.play(admitter, twice, 0, 200_000);
    cache.play(admitter, Trace.ofReads(LongStream.range(1_000_000, 2_000_000).toArray()));
    cache.play(admitter, twice, 200_000, 320_000);

    assertThat(cache.hitRatio(admitter, twice.slice(320_000, 400_000))).isGreaterThan(0.48);
  }

  /** Only a learner can tell these new keys from the others, so its rates must forget the scan. */
  @Test
  void learnsOfNewKeysAgainAfterALongScan() {
    var random = new SplittableRandom(1);
    var age = new Zipf(100_000, 0.9);
    var newest = new AtomicLong();
    Trace news =
        Trace.ofReads(
            LongStream.generate(
                    () ->
                        random.nextInt(4) == 0
                            ? newest.incrementAndGet()
                            : newest.get() - age.next(random))
                .limit(400_000)
                .toArray());
    LongAdmitter admitter = admitter().capacity(10_000).buildLong();
    var cache = new Testbed(10_000);
    cache.play(admitter, news, 0, 100_000);
    double before = cache.hitRatio(admitter, news.slice(100_000, 200_000));
    cache.play(admitter, Trace.ofReads(LongStream.range(1_000_000, 2_000_000).toArray()));
    cache.play(admitter, news, 200_000, 300_000);

    assertThat(cache.hitRatio(admitter, news.slice(300_000, 400_000))).isGreaterThan(before - 0.02);
  }

  @Test
  void itemsFarSmallerThanStatedGetInOnTheirFirstRead() {
    Function<Long, Trace> millionFrom =
        first -> {
          Trace.Builder trace = Trace.builder();
          LongStream.range(first, first + 1_000_000)
              .forEach(i -> trace.add(i / 2 - i % 2 * 25_000, Operation.READ, 100));
          return trace.build();
        };
    Simulation cache =
        Simulation.ofBytes(
            Admitter.builder().itemBytes(4096).seed(1),
            Eviction.LRU,
            10_000_000,
            CostModel.of(CostMode.WRITE_BACK, 0.5));
    long before = cache.play(millionFrom.apply(0L)).hits();

    assertThat(cache.play(millionFrom.apply(1_000_000L)).hits() - before).isGreaterThan(480_000);
  }

  @Test
  void itemsFarSmallerThanStatedGetIn() {
    var random = new SplittableRandom(1);
    Function<Long, Trace> keysFrom =
        first -> {
          Trace.Builder trace = Trace.builder();
          random
              .longs(400_000, first, first + 80_000)
              .forEach(key -> trace.add(key, Operation.READ, 10_000));
          return trace.build();
        };
    Simulation cache =
        Simulation.ofBytes(
            Admitter.builder().itemBytes(1_000_000).seed(1),
            Eviction.LRU,
            1_000_000_000,
            CostModel.of(CostMode.WRITE_BACK, 0.5));
    cache.play(keysFrom.apply(0L));
    long before = cache.play(keysFrom.apply(1_000_000L)).hits();

    assertThat(cache.play(keysFrom.apply(1_000_000L)).hits() - before).isGreaterThan(360_000);
  }

  @Test
  void killsDoNotRefillTheBudget(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("state");
    var nanos = new AtomicLong();
    long daily = 3000 * 4096;
    long written = 0;
    for (int life = 0; life < 48; life++) {
      LongAdmitter admitter =
          admitter()
              .policy(Policy.always())
              .writeBudget(daily, Duration.ofDays(1))
              .ticker(nanos::get)
              .restoreFrom(file)
              .buildLong();
      admitter.checkpoint(file);
      for (int i = 0; i < 6000; i++) {
        nanos.addAndGet(300_000_000);
        admitter.shouldInsert(i, false);
      }
      written += admitter.stats().bytesWritten();
    }

    assertThat(written).isBetween(daily * 19 / 10, 2 * daily);
  }

  @Test
  void aLargerBurstDoesNotStopWrites() {
    var cache = new Testbed(ENTRIES);
    LongAdmitter admitter =
        admitter().ticker(cache::now).writeBudget(4096 * 600, Duration.ofNanos(1000)).buildLong();
    Trace eachTwice =
        Trace.ofReads(LongStream.range(0, 60_000).map(i -> i / 2 - i % 2 * 100).toArray());
    cache.play(admitter, eachTwice.slice(0, 50_000));
    admitter.setWriteBudget(4096 * 1_200_000L, Duration.ofMillis(1));

    assertThat(cache.hitRatio(admitter, eachTwice.slice(50_000, 60_000))).isGreaterThan(0.49);
  }

  @Test
  void aClockThatStepsBackKeepsTheBalanceAndEarnsOn() {
    var nanos = new AtomicLong();
    LongAdmitter admitter =
        admitter()
            .policy(Policy.always())
            .ticker(nanos::get)
            .writeBudget(24 * 4096, Duration.ofDays(1))
            .buildLong();
    admitter.shouldInsert(1, false, 20 * 4096);
    nanos.addAndGet(-Duration.ofHours(47).toNanos());
    assertThat(admitter.stats().budgetBalance()).hasValue(4 * 4096);

    nanos.addAndGet(Duration.ofHours(2).toNanos());
    assertThat(admitter.stats().budgetBalance().orElseThrow()).isCloseTo(6 * 4096L, within(1L));
  }

  @Test
  void aFailedUpdateIsTakenFromTheUpdates() {
    LongAdmitter admitter = admitter().policy(Policy.always()).buildLong();
    admitter.shouldInsert(1, false);
    admitter.shouldInsert(2, false);
    admitter.shouldKeep(1, true);
    admitter.writeFailed(1, 4096);

    assertThat(admitter.stats())
        .extracting(AdmitterStats::admitted, AdmitterStats::hits, AdmitterStats::bytesWritten)
        .containsExactly(2L, 0L, 8192L);
  }

  private static Trace loop(long length, int laps) {
    return Trace.ofReads(LongStream.range(0, laps * length).map(i -> i % length).toArray());
  }

  /** The loop is longer than these policies' histories, so only a refill can cache any of it. */
  @ParameterizedTest
  @CsvSource({"fomo,false", "larc,false", "marc,false", "fomo,true", "larc,true", "marc,true"})
  void aFixedPolicyRefillsAfterAnUnreportedLoss(String policy, boolean outage) {
    Trace loops = loop(2500, 20);
    var cache = new Testbed(ENTRIES);
    LongAdmitter admitter = admitter().policy(Shared.policy(policy)).buildLong();
    cache.play(admitter, loops);
    double before = cache.hitRatio(admitter, loops);
    cache.clear();
    for (int i = 0; outage && i < loops.length(); i++) {
      admitter.shouldInsert(loops.key(i), false);
    }
    cache.play(admitter, loops);

    assertThat(before).isGreaterThan(0.2);
    // An outage that ends during a refill takes part of that with it.
    assertThat(cache.hitRatio(admitter, loops)).isGreaterThan((outage ? 0.75 : 0.95) * before);
  }

  @Test
  void aFixedPolicyRefillsACacheThatDidNotSurviveARestart(@TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("state");
    LongAdmitter before = admitter().policy(Policy.larc()).buildLong();
    new Testbed(ENTRIES).play(before, loop(2500, 5));
    before.save(file);
    LongAdmitter after = admitter().policy(Policy.larc()).restoreFrom(file).buildLong();

    assertThat(new Testbed(ENTRIES).hitRatio(after, loop(2500, 20))).isGreaterThan(0.3);
  }

  @Test
  void aCacheThatIsEmptiedOftenIsNotTakenForASmallOne() {
    Trace laps = loop(800, 4);
    var cache = new Testbed(ENTRIES);
    LongAdmitter admitter = admitter().buildLong();
    for (int flush = 0; flush < 30; flush++) {
      cache.play(admitter, laps);
      cache.clear();
    }

    // Admitting everything gets 0.75.
    assertThat(admitter.stats().hitRatio()).isGreaterThan(0.7);
  }
}
