package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.simulator.Eviction;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReferencePoliciesTest {
  private static final Map<List<Object>, Tally> EXACT = new ConcurrentHashMap<>();

  private static Tally exact(Shared.Case subject, String policy, Eviction eviction) {
    return EXACT.computeIfAbsent(
        List.of(subject, policy, eviction),
        unused ->
            subject.play(
                Admitter.builder().policy(Shared.policy(policy)).exactHistory().seed(1),
                eviction,
                0.5));
  }

  private static Tally exact(Shared.Row row) {
    return exact(
        row.toCase(), row.text("policy"), Names.parse(Eviction.class, row.text("eviction")));
  }

  private static double pointsAway(Shared.Row row) {
    return 100.0 * Math.abs(exact(row).hits() - row.count("hits")) / row.count("requests");
  }

  private static List<Shared.Row> rows(Predicate<Shared.Row> wanted) {
    return Shared.reference("policies.csv").stream().filter(wanted).toList();
  }

  @Test
  void exactHistoriesEqualTheAuthorsSimulatorOverLru() {
    List<Shared.Row> rows = rows(row -> row.text("eviction").equals("lru"));
    assertThat(rows).hasSize(90);
    rows.parallelStream()
        .forEach(
            row ->
                assertThat(exact(row))
                    .as("%s", row)
                    .extracting(Tally::requests, Tally::hits, Tally::inserts)
                    .containsExactly(
                        row.count("requests"), row.count("hits"), row.count("inserts")));
  }

  @Test
  void arcAndLirsAreWithinAPoint() {
    List<Shared.Row> rows =
        rows(row -> !row.text("eviction").equals("lru") && !row.text("policy").equals("marc"));
    assertThat(rows).hasSize(120);
    rows.parallelStream().forEach(row -> assertThat(pointsAway(row)).as("%s", row).isLessThan(1));
  }

  /** The authors' simulator departs from their thesis, as docs/papers.md explains. */
  @Test
  void marcStaysAtItsMeasuredDistance() {
    var gaps =
        rows(row -> row.text("policy").equals("marc")).parallelStream()
            .mapToDouble(ReferencePoliciesTest::pointsAway)
            .summaryStatistics();
    System.out.printf(
        "marc: %.2f points from the authors' rows on average, and %.2f at worst%n",
        gaps.getAverage(), gaps.getMax());
    assertThat(gaps.getCount()).isEqualTo(30);
    assertThat(gaps.getAverage()).isLessThan(0.7);
    assertThat(gaps.getMax()).isLessThan(4.7);
  }

  /** The reference is one random run of an independent simulator, so no run can equal it. */
  @Test
  void anxAgreesWithAnIndependentSimulator() {
    List<Shared.Row> rows =
        Shared.reference("baselines.csv").stream()
            .filter(row -> row.text("policy").equals("anx"))
            .toList();
    assertThat(rows).hasSize(30);
    Map.<String, ToLongFunction<Tally>>of("hits", Tally::hits, "inserts", Tally::inserts)
        .forEach(
            (column, ours) -> {
              var gaps =
                  rows.parallelStream()
                      .mapToDouble(
                          row ->
                              100.0
                                  * Math.abs(
                                      ours.applyAsLong(exact(row.toCase(), "anx", Eviction.LRU))
                                          - row.count(column))
                                  / row.count("requests"))
                      .summaryStatistics();
              System.out.printf(
                  "anx: %s are %.2f in 100 requests from the reference on average, and %.2f at"
                      + " worst%n",
                  column, gaps.getAverage(), gaps.getMax());
              assertThat(gaps.getAverage()).isLessThan(0.1);
              assertThat(gaps.getMax()).isLessThan(0.6);
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"fomo", "anx", "larc", "marc", "reject-first"})
  @Slow
  void lockFreeHistoriesTrackExactOnes(String policy) {
    var gaps =
        Shared.cases().parallelStream()
            .mapToDouble(
                subject ->
                    100
                        * Math.abs(
                            exact(subject, policy, Eviction.LRU).hitRatio()
                                - subject
                                    .play(
                                        Admitter.builder().policy(Shared.policy(policy)).seed(1),
                                        Eviction.LRU,
                                        0.5)
                                    .hitRatio()))
            .summaryStatistics();
    System.out.printf(
        "%s: lock-free is %.2f points from exact on average, and %.2f at worst%n",
        policy, gaps.getAverage(), gaps.getMax());
    assertThat(gaps.getCount()).isEqualTo(30);
    assertThat(gaps.getAverage()).isLessThan(0.5);
    assertThat(gaps.getMax()).isLessThan(2.5);
  }
}
