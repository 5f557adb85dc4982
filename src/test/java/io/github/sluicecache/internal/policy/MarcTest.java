package io.github.sluicecache.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.history.ElasticHistory;
import io.github.sluicecache.internal.history.HistoryFactory;
import io.github.sluicecache.internal.state.StateSection;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Queue;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Drives mARC a sample at a time, through each transition and up to each threshold. */
class MarcTest {
  private static final int SAMPLE = 1000;

  private long fresh;

  private static PolicyContext setup(HistoryFactory histories) {
    CacheCapacity space =
        CacheCapacity.of(SAMPLE, /* inBytes= */ false, 1, /* itemBytesStated= */ true);
    space.markFull();
    return new PolicyContext(
        space,
        histories,
        1,
        new RuntimeSettings(CostModel.of(CostMode.WRITE_BACK, 0.5), () -> 0),
        () -> 0);
  }

  /** Plays hits, then pairs of misses on one key, and fills the sample up with new keys. */
  private void sample(Marc marc, int hits, int pairs) {
    for (int i = 0; i < hits; i++) {
      marc.onHit(0, 0, 1);
    }
    for (int i = 0; i < SAMPLE - hits; i++) {
      admits(marc, i < 2 * pairs && i % 2 == 1 ? fresh : ++fresh);
    }
  }

  private static boolean admits(Marc marc, long key) {
    return marc.onMiss(Hashing.mix(key), 0, 1);
  }

  /** Each sample is its hits in 1,000, and after a plus the misses that repeat the last one. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "one sample is too few to judge,        500,                 UNSTABLE",
    "even if it has no hits,                0,                   UNSTABLE",
    "a steady rate,                         500 500,             STABLE",
    "just over 90% of the mean     ,     545 455,             STABLE",
    "just under it,                         555 445,             UNSTABLE",
    "just under 110%,                       455 545,             STABLE",
    "just over it,                          445 555,             UNSTABLE",
    "just under 120%,                       405 595,             UNSTABLE",
    "just over it,                          395 605,             STABLE",
    "a rise that stays under a fifth,       50 195,              UNSTABLE",
    "a rise past a fifth,                   50 205,              STABLE",
    "just over half the mean       ,       745 255,             UNSTABLE",
    "just under it,                         755 245,             UNIQUE_ACCESS",
    "steady just over a tenth,              105 105,             STABLE",
    "steady just under it,                  95 95,               UNIQUE_ACCESS",
    "a dip to just over 70%,                500 500 310,         STABLE",
    "a dip to just under it,                500 500 300,         UNSTABLE",
    "unstable again waits for two samples,  500 500 200 200,     UNSTABLE",
    "and forgets the old rate,              500 500 200 200 200, STABLE",
    "unique with few hits,                  0 0 95,              UNIQUE_ACCESS",
    "unique with more,                      0 0 105,             UNSTABLE",
    "unique with few repeats,               0 0 0+95,            UNIQUE_ACCESS",
    "unique with more repeats,              0 0 0+105,           UNSTABLE",
  })
  void transitions(String why, String samples, Marc.State expected) {
    Marc marc = new Marc(setup(HistoryFactory.EXACT));
    for (String sample : samples.split(" ", -1)) {
      String[] counts = (sample + "+0").split("\\+", -1);
      sample(marc, Integer.parseInt(counts[0]), Integer.parseInt(counts[1]));
    }
    assertThat(marc.state()).isEqualTo(expected);
    assertThat(admits(marc, -1)).as("a new key").isEqualTo(expected == Marc.State.UNSTABLE);
    assertThat(admits(marc, -1)).as("its second miss").isTrue();
  }

  @ParameterizedTest
  @CsvSource({"true,500", "false,500", "true,0", "false,0"})
  void theFilterStartsEmptyEachTime(boolean exact, int hits) {
    Marc marc = new Marc(setup(exact ? HistoryFactory.EXACT : HistoryFactory.LOCK_FREE));
    sample(marc, 500, 0);
    sample(marc, 500, 0);
    sample(marc, 0, 0);
    long refused = fresh - 1;
    assertThat(marc.state()).isEqualTo(Marc.State.UNSTABLE);

    sample(marc, hits, 0);
    sample(marc, hits, 0);
    assertThat(marc.state()).isNotEqualTo(Marc.State.UNSTABLE);
    for (long key = refused; key > refused - 200; key--) {
      assertThat(admits(marc, key)).as("a key from before the reset").isFalse();
      marc.onHit(0, 0, 1);
      marc.onHit(0, 0, 1);
    }

    assertThat(admits(marc, refused - 199)).as("the newest of them, again").isTrue();
  }

  /**
   * Where the samples end decides which shifts of the workload mARC sees. A thread that loses its
   * time slice while it ends one sample must not move the ends of all the later ones.
   */
  @ParameterizedTest
  @ValueSource(ints = {1300, 1700, 2300})
  void aLateEndOfOneSampleLeavesTheLaterOnesInPlace(int delay) {
    var otherThreads = new ArrayDeque<Runnable>();
    Marc marc = new Marc(setup(length -> pausingInClear(length, otherThreads)));
    otherThreads.add(() -> halfHits(marc, delay));
    halfHits(marc, 6 * SAMPLE - delay);
    assertThat(otherThreads).isEmpty();
    assertThat(marc.state()).isEqualTo(Marc.State.STABLE);

    sample(marc, 300, 0);

    assertThat(marc.state()).isEqualTo(Marc.State.UNSTABLE);
  }

  /** Otherwise the low rate becomes the state's own, and mARC filters for good. */
  @ParameterizedTest
  @ValueSource(ints = {3, 20, 100})
  void aFallInHitsIsSeenHoweverLateItsSampleEnds(int samplesLate) {
    var otherThreads = new ArrayDeque<Runnable>();
    Marc marc = new Marc(setup(length -> pausingInClear(length, otherThreads)));
    otherThreads.add(() -> IntStream.range(0, samplesLate).forEach(i -> sample(marc, 250, 0)));
    halfHits(marc, 2 * SAMPLE);
    assertThat(otherThreads).isEmpty();
    assertThat(marc.state()).isEqualTo(Marc.State.STABLE);

    sample(marc, 250, 0);

    assertThat(marc.state()).isEqualTo(Marc.State.UNSTABLE);
  }

  /** Its requests were served partly in the old state, so they say nothing about the new one. */
  @ParameterizedTest
  @ValueSource(ints = {600, 1500, 20_000})
  void aSampleThatBeganDuringAChangeOfStateIsNotJudged(int misses) {
    var otherThreads = new ArrayDeque<Runnable>();
    Marc marc = new Marc(setup(length -> pausingInClear(length, otherThreads)));
    otherThreads.add(() -> IntStream.range(0, misses).forEach(i -> admits(marc, ++fresh)));
    halfHits(marc, 3 * SAMPLE);

    assertThat(otherThreads).isEmpty();
    assertThat(marc.state()).isEqualTo(Marc.State.STABLE);
  }

  private void halfHits(Marc marc, int requests) {
    for (int i = 0; i < requests; i += 2) {
      marc.onHit(0, 0, 1);
      admits(marc, ++fresh);
    }
  }

  /** Returns a history that runs the next of the steps whenever it is cleared. */
  private static ElasticHistory pausingInClear(long length, Queue<Runnable> steps) {
    ElasticHistory history = HistoryFactory.EXACT.elastic(length);
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (method.getName().equals("clear") && !steps.isEmpty()) {
            steps.remove().run();
          }
          return method.invoke(history, arguments);
        };
    return (ElasticHistory)
        Proxy.newProxyInstance(
            MarcTest.class.getClassLoader(), new Class<?>[] {ElasticHistory.class}, handler);
  }

  /** Returns the length that the filter would save, as a share of the capacity. */
  private static double length(Larc filter) {
    var sections = new ArrayList<StateSection>();
    filter.export(sections::add);
    return sections.get(1).nextDouble();
  }

  @Test
  void aRestartShortensTheFilter() {
    var filter = new Larc(setup(HistoryFactory.EXACT));
    LongStream.range(0, SAMPLE).forEach(key -> filter.onMiss(Hashing.mix(key), 0, 1));
    assertThat(length(filter)).isEqualTo(0.9);
    filter.restart();
    assertThat(length(filter)).isEqualTo(0.1);
  }
}
