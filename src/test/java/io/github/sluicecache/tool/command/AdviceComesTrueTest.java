package io.github.sluicecache.tool.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Shared;
import io.github.sluicecache.Snippets;
import io.github.sluicecache.internal.formats.TraceFileReader;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.tool.output.NumberFormats;
import io.github.sluicecache.trace.Operation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The command, the configuration text and the builder code that advise prints must each give its
 * figures.
 */
class AdviceComesTrueTest {
  private static final String OPTIONS = " --limit 30000 --output csv ";

  /**
   * Replays a trace through the settings in a builder, and compares the outcome with the promise.
   */
  private static final String CHECK =
      """
      LongAdmitter settings = builder.buildLong();
      settings.maxHitLoss().ifPresent(builder::maxHitLoss);
      Trace whole = TraceFiles.read(Path.of("%s"));
      Tally tally = (settings.capacityBytes().isPresent()
          ? Simulation.ofBytes(builder.seed(1), Eviction.LRU, settings.capacityBytes().getAsLong(), settings.costModel())
          : Simulation.ofEntries(builder.seed(1), Eviction.LRU, settings.capacity(), settings.costModel())).play(whole);
      assert Math.abs(tally.hitRatio() - %s) < 1e-6 && tally.bytesWritten() == %sL && tally.deviceWrites() == %sL : "%s: " + tally;
      """;

  @TempDir Path directory;

  @Test
  void onMadeUpTraces() throws Exception {
    Path big = CapturesTest.CAPTURES.resolve("advise-big-objects.csv");
    var programs = new ArrayList<String>();
    for (String options :
        List.of(
            "--capacity 20MB --dwpd 1",
            "--capacity 20MB --write-budget 200B/s --burst 9MB --objective byte-hits",
            "--capacity 30 --cost-mode write-through",
            "--capacity 5% --endurance 10GB --max-hit-loss 2%")) {
      programs.addAll(checkCommandAndReturnPrograms(big, options));
    }
    Snippets.run(programs, directory);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "synthetic:mixed,keys=5000,writes=0.1 --capacity 4MiB --rate 3 --dwpd 10 --eviction fifo"
            + " --seed 5",
        "synthetic:zipf,keys=20000 --capacity 2000 --sample 0.5 --ram 100 --write-budget 1MB/s",
        "src/test/resources/captures/time-ms.csv --capacity 1MB --time-unit ms --size-column none"
            + " --page-size 8k --dwpd 9"
      })
  void theCommandReadsTheTraceAsAdviseDid(String options) {
    checkCommand(Tool.run("advise" + OPTIONS + options));
  }

  @Test
  void onEveryPublicTrace() throws Exception {
    List<Path> traces;
    try (Stream<Path> files = Files.list(Shared.path("traces"))) {
      traces = files.filter(file -> !file.toString().endsWith(".md")).sorted().toList();
    }
    assertThat(traces).hasSizeGreaterThan(20);
    var programs = new ArrayList<String>();
    for (int i = 0; i < traces.size(); i++) {
      programs.addAll(
          checkCommandAndReturnPrograms(
              traces.get(i),
              i % 2 == 0 ? "--capacity 5%" : "--capacity 5% --dwpd 3 --time-column none"));
    }
    Snippets.run(programs, directory);
  }

  /** Runs the printed command, and returns its output. */
  private static Tool checkCommand(Tool advice) {
    String command =
        advice.err().replaceFirst("(?s).*to repeat the run with Sluice: sluice ", "").strip();
    Tool repeated = Tool.run(command + " --output csv");
    double sampleRate = repeated.numbers("sample_rate").get(0);
    double writes = repeated.numbers("inserts").get(0) + repeated.numbers("write_hits").get(0);

    assertThat(repeated.column("hit_ratio"))
        .as(command)
        .containsExactly(advice.column("hit_ratio").get(1));
    assertThat(writes / sampleRate).as(command).isEqualTo(advice.numbers("device_writes").get(1));
    return repeated;
  }

  @Test
  void theTableShowsTheBytesThatTheCommandGives() {
    Path big = CapturesTest.CAPTURES.resolve("advise-big-objects.csv");
    List<String> lines = Tool.run("advise --capacity 20MB --dwpd 1", big).out().lines().toList();
    String command =
        lines.stream().filter(line -> line.startsWith("sluice simulate")).findFirst().orElseThrow();
    Tool repeated = Tool.run(command.replaceFirst("^sluice ", "") + " --output csv");

    assertThat(lines)
        .filteredOn(line -> line.startsWith("with Sluice"))
        .singleElement()
        .asString()
        .contains(NumberFormats.percent(repeated.numbers("byte_hit_ratio").get(0)))
        .contains(Units.roughBytes(repeated.numbers("bytes_written").get(0)));
  }

  @Test
  void csvHasTheReleasedColumns() {
    String advise = "advise synthetic:zipf,requests=5000 --capacity 100 --dwpd 1 --output csv";

    assertThat(Tool.run(advise).out().lines().findFirst())
        .contains(
            "setting,hit_ratio,device_writes,bytes_per_day,drive_life_years,requests,writes,footprint,seen_once,verdict,assumptions,settings,configuration");
    assertThat(Tool.run(advise + " --trade-off").out().lines().findFirst())
        .contains(
            "setting,hit_ratio,device_writes,bytes_per_day,drive_life_years,dwpd_needed,share_of_budget,capacity,capacity_unit,role");
  }

  private List<String> checkCommandAndReturnPrograms(Path trace, String options)
      throws IOException {
    Tool advice = Tool.run("advise" + OPTIONS + options, trace);
    Tool repeated = checkCommand(advice);
    String check =
        CHECK.formatted(
            copyOfWhatWasRead(trace, options.contains("--time-column none")),
            advice.column("hit_ratio").get(1),
            repeated.column("bytes_written").get(0),
            advice.column("device_writes").get(1),
            trace.getFileName());
    String code =
        advice
            .column("settings")
            .get(1)
            .replace("Admitter<String> admitter", "var builder")
            .replace(".build()", "");
    String pairs =
        advice
            .column("configuration")
            .get(1)
            .lines()
            .map(line -> '"' + line.replace("=", "\", \"") + '"')
            .collect(Collectors.joining(", "));
    return List.of(
        code + check, "var builder = Admitter.builder().configure(Map.of(" + pairs + "));" + check);
  }

  /** The programs run in a process of their own, which need not read the whole of a long trace. */
  private Path copyOfWhatWasRead(Path trace, boolean withoutTimes) throws IOException {
    Path copy = Files.createTempFile(directory, "trace", ".csv");
    var rows = new StringBuilder("key,op,size,seconds\n");
    int[] left = {30_000};
    new TraceFileReader(ReaderOptions.DEFAULT, note -> {})
        .read(
            trace,
            (key, operation, bytes, seconds) -> {
              rows.append(Long.toUnsignedString(key))
                  .append(',')
                  .append(operation)
                  .append(',')
                  .append(bytes)
                  .append(',');
              rows.append((withoutTimes || Double.isNaN(seconds)) ? "" : Double.toString(seconds))
                  .append('\n');
              return operation == Operation.DELETE || --left[0] > 0;
            });
    return Files.writeString(copy, rows).toAbsolutePath();
  }
}
