package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ObjectiveTest {
  private static final long ROOM = 20_000_000_000L;
  private static final long ITEM_BYTES = 7_000_000;
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.5);

  /** Sizes run from 100 B to 100 MB, whatever a key's popularity. */
  private static final Trace MANY_SIZES = manySizes();

  private static Trace manySizes() {
    var random = new SplittableRandom(1);
    var popular = new Zipf(50_000, 0.8);
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < 300_000; i++) {
      long key = popular.next(random);
      trace.add(
          key, Operation.READ, (long) Math.pow(10, 2 + 6 * Hashing.uniform(Hashing.mix(key + 1))));
    }
    return trace.build();
  }

  private static AdmitterBuilder admitter(Objective objective) {
    return Admitter.builder()
        .objective(objective)
        .capacityBytes(ROOM)
        .itemBytes(ITEM_BYTES)
        .seed(1);
  }

  private static Tally play(AdmitterBuilder admitter, double penalty) {
    return Simulation.ofBytes(admitter, Eviction.LRU, ROOM, COST.withWritePenalty(penalty))
        .play(MANY_SIZES);
  }

  @Test
  void theCostModelWeighsWritesAndForByteHitsAlsoHits() {
    var counter = new TallyCounter();
    counter.miss(true, 400);
    counter.hit(false, 400);
    counter.hit(true, 50);
    Tally tally = new Tally(counter);

    assertThat(tally.utility(COST)).isEqualTo(2 - 0.5 * 2);
    assertThat(tally.utility(COST.withObjective(Objective.HITS, 100))).isEqualTo(2 - 0.5 * 4.5);
    assertThat(tally.utility(COST.withObjective(Objective.BYTE_HITS, 100)))
        .isEqualTo(4.5 - 0.5 * 4.5);
  }

  @Test
  void comesFromTextAndOutlastsANewPenalty() {
    LongAdmitter admitter =
        Admitter.builder().capacity(10).configure(Map.of("objective", "byte-hits")).buildLong();
    admitter.setWritePenalty(2);

    assertThat(admitter.costModel().objective()).hasValue(Objective.BYTE_HITS);
    assertThat(Admitter.builder().capacity(10).buildLong().costModel().objective()).isEmpty();
    assertThatThrownBy(() -> Admitter.builder().configure(Map.of("objective", "bytes")))
        .hasMessageContaining("hits, byte-hits");
  }

  @Test
  void eachObjectiveWinsOnItsOwnRatio() {
    Tally hits = play(admitter(Objective.HITS), 0.5);
    Tally byteHits = play(admitter(Objective.BYTE_HITS), 0.5);

    assertThat(hits.hitRatio()).isGreaterThan(byteHits.hitRatio() + 0.1);
    assertThat(byteHits.byteHitRatio()).isGreaterThan(hits.byteHitRatio() + 0.02);
  }

  @ParameterizedTest
  @EnumSource
  void bytesWrittenDoNotRiseWithThePenalty(Objective objective) {
    double[] written =
        DoubleStream.of(0, 0.1, 0.25, 0.5, 1, 2, 8)
            .map(penalty -> (double) play(admitter(objective), penalty).bytesWritten())
            .toArray();

    for (int i = 1; i < written.length; i++) {
      assertThat(written[i]).isLessThan(1.1 * written[i - 1]);
    }
    assertThat(written[6]).isLessThan(written[0] / 2);
  }

  /** Only a learner that admits the hottest large items can lead, and keep the others out. */
  @Test
  void aDearerWriteDoesNotCostHitsWhereSmallItemsFillTheCache() {
    assertThat(play(admitter(Objective.HITS), 1).hitRatio())
        .isGreaterThan(play(admitter(Objective.HITS), 0.1).hitRatio());
  }

  @Test
  void theFloorGuardsTheByteHitRatio() {
    double always = play(admitter(Objective.BYTE_HITS).policy(Policy.always()), 200).byteHitRatio();

    assertThat(play(admitter(Objective.BYTE_HITS).writePenalty(200), 200).byteHitRatio())
        .isLessThan(always - 0.05);
    assertThat(play(admitter(Objective.BYTE_HITS).maxHitLoss(0.005), 200).byteHitRatio())
        .isGreaterThan(always - 0.01);
  }

  @Test
  void theSimulatorScoresByTheObjectiveFromEitherPlace() {
    CostModel bySize = COST.withObjective(Objective.HITS, ITEM_BYTES);
    Simulation fromBuilder = Simulation.ofBytes(admitter(Objective.HITS), Eviction.LRU, ROOM, COST);
    Simulation fromModel =
        Simulation.ofBytes(Admitter.builder().seed(1), Eviction.LRU, ROOM, bySize);
    double utility = fromBuilder.play(MANY_SIZES).utility(bySize);
    fromModel.play(MANY_SIZES);

    assertThat(List.of(fromBuilder.utility(), fromModel.utility())).containsOnly(utility);
  }

  @Test
  void anEmptyItemIsJudgedAsOneOfASingleByte() {
    LongUnaryOperator admitted =
        bytes -> {
          LongAdmitter admitter =
              admitter(Objective.BYTE_HITS).capacityBytes(1_000_000).itemBytes(1000).buildLong();
          return LongStream.range(0, 250)
              .filter(i -> admitter.shouldInsert(i % 50, false, bytes))
              .count();
        };

    assertThat(admitted.applyAsLong(0)).isEqualTo(admitted.applyAsLong(1));
  }

  @ParameterizedTest
  @EnumSource
  void anEmptyItemIsFreeAndOneOverTheCacheOrTheBurstIsRefused(Objective objective) {
    LongAdmitter admitter =
        admitter(objective).writeBudget(1000, Duration.ofDays(1)).ticker(() -> 0).buildLong();

    assertThat(admitter.shouldInsert(1, false, 0)).isTrue();
    assertThat(admitter.stats().budgetBalance()).hasValue(1000);
    for (int i = 0; i < 10; i++) {
      assertThat(admitter.shouldInsert(2, false, 1001)).isFalse();
      assertThat(admitter(objective).buildLong().shouldInsert(3, false, ROOM + 1)).isFalse();
    }
  }

  @Test
  void scoresThatWereSavedUnderAnotherObjectiveAreNotTakenUp(@TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("state");
    admitter(Objective.HITS).buildLong().save(file);

    assertThat(admitter(Objective.HITS).restoreFrom(file).buildLong().restoreOutcome())
        .isEqualTo(RestoreOutcome.RESTORED);
    assertThat(admitter(Objective.BYTE_HITS).restoreFrom(file).buildLong().restoreOutcome())
        .isEqualTo(RestoreOutcome.PARTLY_RESTORED);
  }

  @ParameterizedTest
  @CsvSource({
    "HITS,WRITE_BACK",
    "HITS,WRITE_THROUGH",
    "BYTE_HITS,WRITE_BACK",
    "BYTE_HITS,WRITE_AROUND"
  })
  void theOraclesBoundUtilityAndRefuseWhatTheyCannotBound(Objective objective, CostMode mode) {
    Trace start = Traces.synthetic("zipf,requests=10000,keys=3000,writes=0.2,max-bytes=50000000");
    CostModel hits = CostModel.of(mode, 0.5).withObjective(objective, ITEM_BYTES);
    SizedOracle oracle = SizedOracle.ofBytes(ROOM / 10);
    Optimum best = oracle.withCosts(hits).foo(start);

    assertThat(best.schedule().tally().utility(hits))
        .isCloseTo(best.utility(), withinPercentage(0.1));
    assertThat(
            Simulation.ofBytes(Admitter.builder(), Eviction.LRU, ROOM / 10, hits)
                .play(start)
                .utility(hits))
        .isLessThan(best.upperBound());
    assertThatThrownBy(() -> oracle.withCosts(CostModel.dualCost(1, 1)))
        .hasMessageContaining("cannot bound");
    assertThatThrownBy(() -> Oracle.ofEntries(10).optimum(start, hits))
        .hasMessageContaining("cannot bound");
  }

  @ParameterizedTest
  @CsvSource({"HITS,-5,1", "BYTE_HITS,-2.5,0.3"})
  void neverTrailsTheBestRuleBySizeByMuch(Objective objective, double worst, double median) {
    double[] leads =
        Shared.sizedTraces().parallelStream()
            .flatMap(name -> Stream.of(0.02, 0.1).map(share -> new SizedExperiment(name, share)))
            .mapToDouble(each -> each.adaptive(objective, 7) - each.bestRule(objective))
            .sorted()
            .toArray();

    assertThat(leads[0]).isGreaterThan(worst);
    assertThat((leads[6] + leads[7]) / 2).isGreaterThan(median);
  }

  @Test
  void itemsLargerThanTheCacheSwayNoDecision() {
    Trace trace = Traces.synthetic("zipf,requests=200000,keys=40000");
    LongAdmitter admitter =
        Admitter.builder()
            .capacityBytes(2000 * 4096)
            .objective(Objective.BYTE_HITS)
            .maxHitLoss(0.005)
            .seed(1)
            .buildLong();
    var cache = new Testbed(2000);
    for (int from = 0; from < trace.length(); from += 1000) {
      cache.play(admitter, trace, from, from + 1000);
      for (int i = 0; i < 3; i++) {
        admitter.shouldInsert(-from - 1, false, 1L << 30);
      }
    }

    assertThat(admitter.stats().bytesWritten())
        .isLessThan(admitter.baselineStats().bytesWritten() / 5);
  }
}
