package io.github.sluicecache.tool.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.tool.output.ResultTable;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OfflineCommandsTest {
  private static final String ZIPF = "synthetic:zipf,requests=20000,keys=2000,writes=0.2";
  private static final String SIZED = "synthetic:zipf,requests=5000,keys=800,max-bytes=10000";

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"simulate", "optimal", "advise", "label", "train", "retain"})
  void everyCommandHasHelpWithAnExampleAndAVersion(String command) {
    assertThat(Tool.run(command + " --help"))
        .matches(tool -> tool.code() == 0 && tool.out().contains("Example:\n  sluice " + command));
    assertThat(Tool.run(command + " --version").out()).startsWith("sluice ");
    assertThat(Tool.run(command).code()).isEqualTo(2);
  }

  @Test
  void optimalPrintsTheContractedColumns() {
    Tool tool =
        Tool.feed(
            "a\nb\nc\na\na\nb\n".getBytes(UTF_8),
            "optimal - --algorithm mopt,min,foo --capacity 2 --output csv");
    assertThat(tool.out())
        .startsWith("algorithm,capacity,requests,hits,inserts,write_hits,utility,")
        .contains("mopt,2,6,3,2,0,2,", "min,2,6,2,4,0,0,");
    assertThat(tool.column("algorithm")).containsExactly("mopt", "min", "foo-l", "foo-u");
  }

  @Test
  void theOutputSaysHowItWasSolved() {
    String line = "optimal " + ZIPF + " --output csv";
    Tool exact = Tool.run(line);
    Tool segmented = Tool.run(line + " --segment 3000");
    assertThat(
            Stream.of(exact, segmented, Tool.run(line + " --sample 0.5"))
                .map(tool -> tool.column("method").get(0)))
        .containsExactly("exact", "segmented", "sampled-exact");
    assertThat(exact.numbers("utility").get(0))
        .isBetween(segmented.numbers("utility").get(0), segmented.numbers("upper_bound").get(0));
  }

  @Test
  void aSweepTradesHitsForWritesAndABudgetPicksAPenalty() {
    Tool sweep = Tool.run("optimal " + ZIPF + " --sweep --output csv");
    assertThat(sweep.numbers("bytes_written"))
        .hasSizeGreaterThan(4)
        .isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(sweep.numbers("hits")).isSortedAccordingTo(Comparator.reverseOrder());
    Tool budget = Tool.run("optimal " + ZIPF + " --max-writes 2000 --output csv");
    assertThat(budget.numbers("bytes_written").get(0) / 4096).isBetween(1000.0, 2000.0);
    assertThat(
            Tool.run(
                    "optimal "
                        + ZIPF
                        + " --output csv --write-penalty "
                        + budget.column("write_penalty").get(0))
                .out())
        .isEqualTo(budget.out());
  }

  @Test
  void theDualCostsBaselinesRun() {
    List<Double> utility =
        Tool.run(
                "optimal "
                    + SIZED
                    + ",writes=0.4 --cost-mode dual-cost --costs-by-size --algorithm"
                    + " mopt,dual-opt,knapsack --output csv")
            .numbers("utility");
    assertThat(utility).hasSize(3).allMatch(value -> value > 0 && value <= utility.get(0));
  }

  @Test
  void theSizedAlgorithmsComeInOrder() {
    Tool tool =
        Tool.run(
            "optimal "
                + SIZED
                + " --algorithm infinite,pfoo-l,foo,freq-size --capacity 40KiB --output csv");
    assertThat(tool.numbers("hits")).hasSize(5).isSortedAccordingTo(Comparator.reverseOrder());
    Tool chosen = Tool.run("optimal " + SIZED + " --capacity 40KiB --write-penalty 0 --output csv");
    assertThat(chosen.numbers("hits")).containsExactly(tool.numbers("hits").get(3));
  }

  @ParameterizedTest
  @ValueSource(strings = {ZIPF + " --capacity 5%", SIZED + " --capacity 100kB"})
  void simulateShowsTheShareOfTheOptimum(String trace) {
    assertThat(
            Tool.run("simulate " + trace + " --policy adaptive,larc --optimum --output csv")
                .numbers("share_of_optimum"))
        .hasSize(2)
        .allMatch(share -> share > 0.3 && share < 1);
  }

  @Test
  void simulateKeepsToABudget() {
    Tool tool =
        Tool.run(
            "simulate "
                + ZIPF
                + " --policy always --capacity 100 --write-budget 400KiB/s --rate 2000 --output"
                + " csv");
    assertThat(tool.numbers("bytes_written").get(0)).isBetween(0.95 * 11 * 409_600, 11 * 409_600.0);
  }

  @Test
  void labelsAndTracesBothTrainModelsThatRun() {
    Path labels = directory.resolve("labels.csv");
    Path model = directory.resolve("model");
    assertThat(Tool.run("label " + ZIPF + " --out", labels).err()).contains("too near the end");
    for (Tool training :
        List.of(
            Tool.run("train --from-labels --out", model, labels),
            Tool.run("train " + ZIPF + " --out", model))) {
      assertThat(training.code()).as(training.err()).isZero();
    }
    List<Double> utility =
        Tool.run(
                "simulate "
                    + ZIPF
                    + ",seed=2 --capacity 5% --policy learned,always --output csv --model",
                model)
            .numbers("utility");
    assertThat(utility.get(0)).isGreaterThan(utility.get(1));
    assertThat(Tool.run("simulate " + ZIPF + " --model", labels))
        .matches(tool -> tool.code() == 1 && tool.err().contains("labels.csv: not a Sluice model"));
    assertThat(Tool.run("label " + SIZED + " --algorithm foo --capacity 40KiB").column("hold"))
        .contains("0", "1");
  }

  @Test
  void anOutputNeverReplacesATrace() throws IOException {
    Path trace = Files.writeString(directory.resolve("trace"), "1\n1\n");
    assertThat(Tool.run("label --out", trace, trace).err()).contains("will not be overwritten");
    assertThat(trace).hasContent("1\n1\n");
  }

  @Test
  void retainComparesSchedulesOrPlansOnline() {
    assertThat(Tool.run("retain " + ZIPF + " --output csv").numbers("damage"))
        .hasSize(3)
        .matches(damage -> damage.get(0) > damage.get(1) && damage.get(1) > 0);
    Tool fixed = Tool.run("retain " + ZIPF + " --delay-bound 0.4 --output csv");
    assertThat(fixed.numbers("miss_ratio")).containsExactly(0.4);
    assertThat(fixed.numbers("replayed_miss_ratio").get(0)).isCloseTo(0.4, within(0.02));
    double wear = fixed.numbers("damage_per_second").get(0);
    assertThat(fixed.numbers("replayed_damage_per_second").get(0))
        .isCloseTo(wear, within(wear / 10));
    assertThat(
            Tool.run("retain " + ZIPF + " --delay-bound 0.4 --retention exponential --output csv")
                .numbers("damage_per_second")
                .get(0))
        .isCloseTo(2 * wear, within(wear / 100));
    assertThat(Tool.run("retain " + ZIPF + " --delay-bound 0.4 --longest 1ms").err())
        .contains("infeasible", "--longest");
  }

  @Test
  void retainCountsTheMissesThatNoRetentionCanSave() {
    byte[] unique =
        IntStream.range(0, 10_000)
            .mapToObj(key -> key + "\n")
            .collect(Collectors.joining())
            .getBytes(UTF_8);
    Tool refused = Tool.feed(unique, "retain - --delay-bound 0.1");
    assertThat(refused.code()).isNotZero();
    assertThat(refused.err()).contains("infeasible", "1.000000", "first for their key");
    Tool all = Tool.feed(unique, "retain - --delay-bound 1 --output csv");
    assertThat(all.numbers("miss_ratio")).containsExactly(1.0);
    assertThat(all.numbers("replayed_misses")).containsExactly(10_000.0);
    assertThat(all.numbers("replayed_damage")).containsExactly(0.0);

    byte[] deleted = "key,op\na,read\na,read\na,delete\nb,delete\na,read\na,read\n".getBytes(UTF_8);
    assertThat(Tool.feed(deleted, "retain - --delay-bound 0.4").err()).contains("0.500000");
    assertThat(
            Tool.feed(deleted, "retain - --delay-bound 0.6 --output csv")
                .numbers("replayed_misses"))
        .containsExactly(2.0);
  }

  @Test
  void csvNeverMakesAFormula() throws IOException {
    var table = new ResultTable();
    for (String text : List.of("=1+1", " +1", "-1", "@a", "a;=1", "a-b")) {
      table.add().text("text", text).number("number", -1.5);
    }
    var out = new StringWriter();
    table.write(ResultTable.Format.CSV, out);
    Tool printed = new Tool(0, out.toString(), "");
    assertThat(printed.column("text"))
        .containsExactly("'=1+1", "' +1", "'-1", "'@a", "a;'=1", "a-b");
    assertThat(printed.column("number")).containsOnly("-1.5");
  }

  @Test
  void labelAndTrainChooseTheSolverForSizedItems(@TempDir Path directory) {
    Path model = directory.resolve("model");
    Tool labels =
        Tool.run("label " + SIZED + " --capacity 40KiB --out " + directory.resolve("labels"));
    Tool trained = Tool.run("train " + SIZED + " --capacity 40KiB --out " + model);

    assertThat(labels.code()).as(labels.err()).isZero();
    assertThat(trained.code()).as(trained.err()).isZero();
    assertThat(model).isNotEmptyFile();
  }

  @Test
  void aLongRunOfFooPointsToPfoo() {
    String line = "optimal --algorithm foo --capacity 1MB synthetic:scan,requests=";
    assertThat(Tool.run(line + 200_001).err()).contains("--algorithm pfoo");
    assertThat(Tool.run(line + 1000).err()).doesNotContain("pfoo");
  }
}
