package io.github.sluicecache.tool.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Launch;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Slow;
import io.github.sluicecache.Snippets;
import io.github.sluicecache.cli.Main;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdviseCommandTest {
  private static final String MIXED =
      "advise synthetic:mixed,requests=60000,keys=5000,writes=0.1 --capacity 4MiB --rate 1 ";

  @Test
  void printsAProfileSettingsThatCompileAndAssumptions(@TempDir Path directory) throws Exception {
    String out = Tool.run(MIXED + "--dwpd 10").out();
    assertThat(out)
        .contains(
            "60,000 requests",
            "seen once",
            "Admission control is needed",
            "Write amplification is 1.0",
            "no usable times");
    Snippets.run(
        List.of(
            out.substring(out.indexOf("Admitter<"), out.indexOf(".build();"))
                + ".build();\nassert admitter.capacity() == 1024;"),
        directory);
  }

  @Test
  void itemsLargerThanTheCacheDoNotCountTowardsTheTypicalSize() {
    String trace = "key,size\n" + "a,1000\nb,3000\n".repeat(500) + "huge,4000000000\n";

    assertThat(
            Tool.feed(
                    trace.getBytes(StandardCharsets.UTF_8),
                    "advise - --capacity 1MB --objective hits")
                .out())
        .contains("itemBytes(2000)");
  }

  @Test
  void theRecommendationLetsTheDriveLastItsYears() {
    Tool tool = Tool.run(MIXED + "--endurance 100GB --write-amplification 2 --output csv");
    assertThat(tool.numbers("drive_life_years").get(0))
        .isCloseTo(100e9 / 2 / tool.numbers("bytes_per_day").get(0) / 365, withinPercentage(1))
        .isLessThan(1);
    assertThat(tool.numbers("drive_life_years").get(1)).isGreaterThanOrEqualTo(5);
  }

  @Test
  void saysSoWhenAdmissionControlDoesNotHelp() {
    assertThat(
            Tool.run(
                    "advise synthetic:loop,requests=20000,keys=100 --capacity 200 --write-budget"
                        + " 1GB/s")
                .out())
        .contains("does not help", "not projected");
  }

  @Test
  void withNoBudgetItRecommendsACapacityAlone() {
    Tool tool = Tool.run(MIXED + "--output csv");

    assertThat(tool.column("configuration").get(1)).isEqualTo("capacity=4MiB");
    assertThat(tool.numbers("hit_ratio").get(1))
        .isGreaterThan(tool.numbers("hit_ratio").get(0) - 0.005);
    assertThat(tool.numbers("bytes_per_day").get(1))
        .isLessThan(tool.numbers("bytes_per_day").get(0) / 2);
  }

  @Test
  void takesOneRatingOnly() {
    assertThat(Tool.run(MIXED + "--dwpd 1 --endurance 1TB"))
        .matches(tool -> tool.code() == 2 && tool.err().contains("only one of --dwpd"));
  }

  @Test
  void saysWhatItDoesToTheBytesAndCanSeekThemInstead() {
    Path trace = CapturesTest.CAPTURES.resolve("advise-big-objects.csv");
    String line = "advise --capacity 20MB --dwpd 1";
    assertThat(Tool.run(line + " --objective hits", trace).out())
        .contains(
            "the byte hit ratio falls from",
            "without --objective",
            "The largest item that these settings can admit is");
    Tool bytes = Tool.run(line + " --objective byte-hits --burst 30MB --output csv", trace);
    assertThat(bytes.column("configuration").get(1)).contains("objective=byte-hits", "burst=30MB");
    String command = bytes.err().replaceFirst("(?s).*: sluice ", "").strip();
    assertThat(Tool.run(command + " --output csv").numbers("byte_hit_ratio").get(0))
        .isGreaterThan(0.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a b.csv", "it's.csv", "$(touch x);*.csv", "two\nlines\\.csv"})
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void aFileNameStaysOneWordInTheCommand(String name, @TempDir Path directory) throws Exception {
    String word = RepeatCommand.quoted(name);

    assertThat(word).doesNotContain("\n");
    assertThat(Launch.of(directory, List.of("bash", "-c", "printf %s " + word)).out())
        .isEqualTo(name);
  }

  @Test
  void theConfigurationMeansWhatTheCodeDoes() {
    Tool tool = Tool.run(MIXED + "--dwpd 10 --cost-mode write-around --output csv");
    Map<String, String> settings =
        tool.column("configuration")
            .get(1)
            .lines()
            .map(line -> line.split("=", -1))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    LongAdmitter admitter = Admitter.builder().configure(settings).buildLong();

    assertThat(settings)
        .containsEntry("capacity", "4MiB")
        .containsEntry("write-budget", "41.9MB/day");
    assertThat(admitter.capacity()).isEqualTo(1024);
    assertThat(tool.column("settings").get(1))
        .contains("writeBudget(41_900_000, Duration.ofDays(1))", "WRITE_AROUND");
  }

  @Test
  void showsTheTradeOffAndTheRatingThatAWeakDriveLacks() {
    Tool weak = Tool.run(MIXED + "--dwpd 0.1");
    Matcher rating =
        Pattern.compile("too weak.*Hitting ([\\d.]+)% takes .* a rating of ([\\d.]+) drive")
            .matcher(weak.out());
    assertThat(rating.find()).as(weak.out()).isTrue();
    assertThat(weak.out()).contains("The trade-off at 4MiB", "Other capacities", "1MiB", "16MiB");

    Tool stronger = Tool.run(MIXED + "--output csv --dwpd " + rating.group(2));
    assertThat(100 * stronger.numbers("hit_ratio").get(1))
        .isGreaterThan(Double.parseDouble(rating.group(1)) - 0.3);
    assertThat(stronger.column("verdict").get(1)).doesNotContain("too weak");
    assertThat(Set.copyOf(Tool.run(MIXED + "--dwpd 1 --trade-off --output csv").column("capacity")))
        .hasSize(5);
  }

  @Test
  void saysWhenTheCacheIsTooSmall() {
    String loop =
        "advise synthetic:loop,requests=100000,keys=3000 --write-budget 1GB/s --capacity ";
    assertThat(Tool.run(loop + "1000").out())
        .contains("too small", "One of 4,000 entries would hit");
    assertThat(Tool.run(loop + "50").out()).contains("too small", "One that held all 12.3 MB");
    assertThat(Tool.run(loop + "3000").out()).doesNotContain("too small");
  }

  private static Launch inASmallHeap(Path directory, String heap, String line) throws Exception {
    return Launch.java(
        directory,
        Stream.concat(
                Stream.of(
                    "-Xmx" + heap,
                    "-cp",
                    System.getProperty("java.class.path"),
                    Main.class.getName()),
                Stream.of(line.split(" ", -1)))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource({
    "advise --dwpd 1 --time-unit s,small-items.csv,40.0%",
    "advise,small-items.csv,40.0%",
    "advise --dwpd 1,msr.csv,58.3%",
    "simulate,small-items.csv,40.0%"
  })
  @Slow
  void aVastCacheOnASmallTraceTakesLittleMemory(
      String command, String file, String hitRatio, @TempDir Path directory) throws Exception {
    Launch launch =
        inASmallHeap(
            directory,
            "256m",
            command + " --capacity 4TB " + CapturesTest.CAPTURES.resolve(file).toAbsolutePath());
    assertThat(launch.code()).as(launch.err()).isZero();
    assertThat(launch.out()).contains(" " + hitRatio + " ");
    assertThat(launch.out() + launch.err()).contains("never fills the cache");
  }

  @Test
  @Slow
  void samplesByItselfWithinTheErrorThatItStates(@TempDir Path directory) throws Exception {
    String trace = "synthetic:zipf,requests=2000000,keys=300000 --capacity 30000 --output csv";
    Launch launch = inASmallHeap(directory, "128m", "advise --write-budget 1GB/s " + trace);
    var sampled = new Tool(launch.code(), launch.out(), launch.err());

    assertThat(sampled.column("assumptions").get(0))
        .containsPattern("at rate 0.\\d+. .* the error is about \\d.\\d points");
    assertThat(sampled.column("requests").get(0)).isEqualTo("2000000");
    assertThat(sampled.numbers("hit_ratio").get(0))
        .isCloseTo(
            Tool.run("simulate --policy always " + trace).numbers("hit_ratio").get(0),
            within(0.01));
  }

  @Test
  void aMemoryTierTakesHitsAndWritesFromTheDevice() {
    Tool alone = Tool.run(MIXED + "--dwpd 1000 --output csv");
    Tool behind = Tool.run(MIXED + "--dwpd 1000 --output csv --ram 8MiB");
    assertThat(behind.numbers("hit_ratio").get(0)).isGreaterThan(alone.numbers("hit_ratio").get(0));
    assertThat(behind.numbers("device_writes").get(0))
        .isLessThan(alone.numbers("device_writes").get(0));
    assertThat(
            Tool.run(
                    "simulate synthetic:loop,requests=1000,keys=10 --capacity 5 --ram 40KiB"
                        + " --policy always --output csv")
                .column("ram_hits"))
        .containsExactly("990");
  }

  /** Two items of 30 MB take nearly all the requests, and a day's budget is 24 MB. */
  private static Path largeItems(Path directory) throws IOException {
    return Files.writeString(
        directory.resolve("large.csv"),
        IntStream.range(0, 4000)
            .mapToObj(
                i ->
                    (1_741_075_200L + 2000L * i)
                        + (i % 4 == 3 ? ",small" + i + ",1000" : ",large" + i % 2 + ",30000000"))
            .collect(Collectors.joining("\n", "time,key,size\n", "\n")));
  }

  @Test
  void choosesABurstThatAdmitsLargeItems(@TempDir Path directory) throws IOException {
    Tool tool =
        Tool.run(
            "advise --capacity 100MB --write-budget 1MB/h --objective byte-hits --output csv",
            largeItems(directory));

    assertThat(tool.numbers("hit_ratio").get(1)).isGreaterThan(0.7);
  }

  @Test
  void blamesASmallBurstAndNotTheDrive(@TempDir Path directory) throws IOException {
    Tool tool =
        Tool.run(
            "advise --capacity 100MB --write-budget 1MB/h --burst 1MB --objective byte-hits",
            largeItems(directory));

    assertThat(tool.out()).contains("The burst is too small").doesNotContain("too weak");
  }

  @Test
  void withNoObjectiveItKeepsBothRatios() {
    String trace =
        "synthetic:zipf,requests=200000,keys=20000,max-bytes=1MB --capacity 100MB --output csv";
    Tool advice = Tool.run("advise " + trace);
    String command = advice.err().replaceFirst("(?s).*: sluice ", "").strip();
    Tool advised = Tool.run(command + " --output csv");
    Tool plain = Tool.run("simulate --policy always " + trace);

    for (String ratio : List.of("hit_ratio", "byte_hit_ratio")) {
      assertThat(advised.numbers(ratio).get(0)).isGreaterThan(plain.numbers(ratio).get(0) - 0.01);
    }
  }

  @Test
  void saysWhatHappensToTheBackingStoreAndWhatEachLossWouldSave() {
    assertThat(Tool.run(MIXED.strip()).out())
        .containsPattern("The backing store gets \\d+% of the requests and \\d+% of the bytes")
        .contains(
            "max-hit-loss 0.5% (chosen)", "max-hit-loss 1%", "max-hit-loss 2%", "max-hit-loss 5%");
  }

  @Test
  void doesNotBuyATrivialSavingWithManyMoreMisses() {
    Tool tool =
        Tool.run(
            "advise synthetic:zipf,requests=400000,keys=1100,writes=0.02 --capacity 1080 --output"
                + " csv");
    List<Double> hitRatios = tool.numbers("hit_ratio");
    List<Double> writes = tool.numbers("device_writes");

    double moreMisses = (1 - hitRatios.get(1)) / (1 - hitRatios.get(0)) - 1;
    assertThat(hitRatios.get(0)).isGreaterThan(0.99);
    if (moreMisses > 1 - writes.get(1) / writes.get(0)) {
      assertThat(tool.column("verdict").get(1)).contains("does not help");
    }
    assertThat(moreMisses).isLessThan(0.25);
  }

  @Test
  void aVerdictOnAWriteLimitOpensWithThePaceThatItAssumes() {
    Tool tool =
        Tool.run("advise synthetic:zipf,requests=5000 --capacity 100 --dwpd 1 --output csv");
    assertThat(tool.column("verdict").get(1))
        .startsWith("The trace has no usable times")
        .contains("--rate");
  }
}
