package io.github.sluicecache.tool.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimulateCommandTest {
  @TempDir Path directory;

  @Test
  void printsTheContractedColumns() {
    Tool tool =
        Tool.feed(
            "1\n2\n1\n3\n1\n".getBytes(UTF_8),
            "simulate - --policy always --capacity 2,50% --output csv");
    assertThat(tool.out())
        .startsWith("policy,eviction,capacity,requests,hits,inserts,write_hits,utility,")
        .contains("always,lru,2,5,2,3,0,0.5,", "always,lru,1,5,0,5,0,-2.5,");
    assertThat(tool.err()).contains("detected format keys");
  }

  @Test
  void streamingGivesTheResultOfLoading() {
    String line =
        "simulate synthetic:mixed,requests=600000,writes=0.2 --policy fomo,anx --output csv"
            + " --capacity 5000";
    assertThat(Tool.run(line + ",1%").out()).startsWith(Tool.run(line).out());
  }

  @Test
  void readsFilesInOrderUpToTheLimit() throws IOException {
    Path first = Files.writeString(directory.resolve("a"), "10 3 0 0\n");
    Path second = Files.writeString(directory.resolve("b"), "12 8 0 1\n");
    Tool tool =
        Tool.run("simulate --policy always --capacity 1 --limit 5 --output csv", first, second);
    assertThat(tool.column("requests")).containsExactly("5");
    assertThat(tool.column("hits")).containsExactly("1");
  }

  @Test
  void runsTheDualCostsAlgorithmAndTheFilter() {
    String line =
        "simulate synthetic:zipf,requests=20000,keys=500,writes=0.8 --cost-mode dual-cost"
            + " --capacity 100 --output csv";
    List<Double> utility =
        Tool.run(line + " --policy always,ski-rental,work-function-stateless").numbers("utility");
    assertThat(utility.subList(1, 3)).allMatch(value -> value > utility.get(0));
    assertThat(
            Tool.run(line + " --policy always --write-filter ski-rental:2:1")
                .numbers("utility")
                .get(0))
        .isGreaterThan(utility.get(0));
  }

  @Test
  void progressAndNotesStayOffStandardOutput() {
    Tool tool =
        Tool.run(
            "simulate synthetic:loop,requests=100 --policy always --capacity 9% --output json"
                + " --progress");
    assertThat(tool.out()).startsWith("[").contains("\"requests\" : 100").doesNotContain("\r");
    assertThat(tool.err()).contains("synthetic", "100/100");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--capacity 0|capacity is 0",
        "--capacity big|'big'",
        "--policy lfu|'lfu' is not one of",
        "--write-penalty -1|--write-penalty is -1.0",
        "--limit 0|--limit is 0",
        "--max-hit-loss 0.5|% sign",
        "--max-hit-loss 1% --policy fomo|needs the adaptive policy",
        "--policy ski-rental|--cost-mode dual-cost",
        "--sample 2|sample rate is 2.0"
      })
  void wrongUsageExitsWithTwo(String options, String cause) {
    Tool tool = Tool.run("simulate synthetic:loop,requests=10 " + options);
    assertThat(tool.code()).isEqualTo(2);
    assertThat(tool.err()).contains(cause).doesNotContain("Exception");
  }

  @Test
  void aMissingFileExitsWithOne() {
    Tool tool = Tool.run("simulate", directory.resolve("absent"));
    assertThat(tool.code()).isEqualTo(1);
    assertThat(tool.err()).contains("absent: no such file").hasLineCount(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"pixel-pubg.csv.xz", "web07.txt.xz"})
  void keepsToAFloor(String name) {
    List<Double> hitRatios =
        Tool.run(
                "simulate --policy adaptive,always --max-hit-loss 0.5% --output csv",
                Shared.path("traces/" + name))
            .numbers("hit_ratio");

    assertThat(hitRatios).hasSize(6);
    for (int i = 0; i < 6; i += 2) {
      assertThat(hitRatios.get(i)).isGreaterThan(hitRatios.get(i + 1) - 0.006);
    }
  }

  @Test
  void saysSoWhenTheItemSizeComesFromAStartThatIsNotTypical() {
    String start = "key,size\n" + "a,100\n".repeat(TraceOptions.STREAMED_PART);
    byte[] trace = (start + "b,900\n".repeat(TraceOptions.STREAMED_PART)).getBytes(UTF_8);
    String line = "simulate - --policy reject-first --capacity 1kB";

    assertThat(Tool.feed(trace, line).err()).contains("100 bytes", "--item-bytes 500B");
    assertThat(Tool.feed(trace, line + " --item-bytes 100B").err()).doesNotContain("--item-bytes");
    assertThat(Tool.feed(start.getBytes(UTF_8), line).err()).doesNotContain("--item-bytes");
  }

  @Test
  void anObjectiveWeighsTheUtilityBySize() {
    byte[] trace = "key,size\na,100\nb,300\na,100\nb,300\nb,300\n".getBytes(UTF_8);
    String line =
        "simulate - --policy always --capacity 1kB --item-bytes 100B --output csv --objective ";

    assertThat(Tool.feed(trace, line + "hits").numbers("utility")).containsExactly(3 - 0.5 * 4);
    assertThat(Tool.feed(trace, line + "byte-hits").numbers("utility"))
        .containsExactly(7 - 0.5 * 4);
    assertThat(Tool.feed(trace, line + "byte-hits --optimum").numbers("optimum"))
        .containsExactly(7 - 0.5 * 4);
  }
}
