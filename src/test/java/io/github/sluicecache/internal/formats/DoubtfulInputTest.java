package io.github.sluicecache.internal.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.capture.TraceFiles;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Input that could be misread without an error must be repaired, refused or warned about. */
class DoubtfulInputTest {
  private final List<String> notes = new ArrayList<>();

  private Trace read(String header, int rows, IntFunction<String> row) throws IOException {
    String text =
        IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n", header, "\n"));
    return Samples.read(text.getBytes(UTF_8), ReaderOptions.DEFAULT, notes);
  }

  private String notes() {
    return String.join("\n", notes);
  }

  @ParameterizedTest
  @CsvSource({
    "0,1,1266874889",
    "0,0,0",
    "50,52,1266874889",
    "50,50,0",
    "50,59,1741079495",
    "50,50,1741074000",
    "99,99,4000000000"
  })
  void aFewWildTimesDoNotStretchTheSpan(int from, int to, long wild) throws IOException {
    Trace trace =
        read(
            "time,key\n",
            100,
            i -> (i >= from && i <= to ? wild : 1_741_075_200L + i) + ",k" + i % 7);

    assertThat(Profile.of(trace).seconds()).isBetween(96.0, 99.0);
    assertThat(trace.length()).isEqualTo(100);
    assertThat(notes()).contains("warning");
  }

  @Test
  void realPausesAndJoinedFilesAreKept() throws IOException {
    Trace paused =
        read("time,key\n", 4000, i -> (1_741_075_200L + i + i / 1000 * 600L) + ",k" + i % 7);
    Trace joined = read("time,key\n", 4000, i -> (1_741_075_200L + i % 2000) + ",k" + i % 7);

    assertThat(Profile.of(paused).seconds()).isEqualTo(3999 + 1800);
    assertThat(Profile.of(joined).seconds()).isEqualTo(2 * 1999);
    assertThat(notes()).doesNotContain("warning");
  }

  @Test
  void aPauseThatIsMostOfTheSpanAndShuffledTimesAreQuestioned() throws IOException {
    read("time,key\n", 100, i -> (1_741_075_200L + i + i / 50 * 4295L) + ",k" + i % 7);
    read("time,key\n", 400, i -> (1_741_075_200L + i * 7919L % 3600) + ",k" + i % 7);

    assertThat(notes())
        .contains("is most of the time that the file spans", "Sort the file by time");
  }

  @Test
  void secondsSinceBootAreNotTakenForDays() throws IOException {
    Trace trace =
        read(
            "time,key\n",
            41,
            i -> String.format(Locale.ROOT, "%.6f,k%d", 45_720.250013 + i * 0.250001, i % 7));

    assertThat(Profile.of(trace).seconds()).isCloseTo(10, within(0.001));
  }

  @ParameterizedTest
  @CsvSource({
    "pos,--offset-column 2",
    "tenant_id,--device-column 2",
    "payloadBytes,--size-column 2",
    "sql_op,--op-column 2"
  })
  void anUnusedColumnThatCouldMatterStopsTheReading(String column, String flag) {
    assertThatThrownBy(() -> read("key," + column + "\n", 20, i -> "k" + i % 3 + "," + 4096 * i))
        .hasMessageContainingAll("column '" + column + "' could change the result", flag);
  }

  @Test
  void aClientIsNotPartOfTheKeyButAQueryIs() throws IOException {
    Trace trace =
        read(
            "host,url,args,status\n",
            60,
            i -> "192.0.2." + i + ",/a," + (i % 2 == 0 ? "-" : "v=2") + ",200");

    assertThat(Profile.of(trace).footprint()).isEqualTo(2);
  }

  @Test
  void aStatusThatIsNotHttpsLeavesNoRowOut() throws IOException {
    assertThat(read("key,status\n", 20, i -> "k" + i % 3 + "," + i % 2).length()).isEqualTo(20);
  }

  @Test
  void aW3cLogMayChangeItsFields() throws IOException {
    Trace trace =
        read(
            """
            #Software: Microsoft Internet Information Services 10.0
            #Fields: date time cs-method cs-uri-stem sc-status
            2025-03-04 08:00:00 GET /a 200
            #Fields: date time sc-status cs-uri-stem cs-method
            """,
            2,
            i -> "2025-03-04 08:00:09 " + (i == 0 ? 200 : 500) + " /a GET");

    assertThat(trace.length()).isEqualTo(2);
    assertThat(trace.key(0)).isEqualTo(trace.key(1));
    assertThat(Profile.of(trace).seconds()).isEqualTo(9);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"open fd%d /etc/hosts", "worker    file%d", "a|b|item%d", "get\001item%d"})
  void linesOfSeveralFieldsAreNeverTakenForKeys(String pattern) {
    assertThatThrownBy(() -> read("", 20, i -> pattern.formatted(i % 3)))
        .hasMessageContaining("--key-column");
  }

  @Test
  void rangesOfAWebLogArePartsOfTheirOwnFiles(@TempDir Path directory) throws IOException {
    Path log =
        Files.writeString(
            directory.resolve("log"),
            """
            #Fields: cs-method cs(Host) cs-uri-stem cs-uri-query sc-status sc-bytes sc-range-start
            GET a.org /a - 200 8192 -
            GET a.org /a - 206 4096 4096
            GET a.org /b - 206 4096 4096
            GET b.org /a - 206 4096 4096
            GET a.org /a v=2 206 4096 4096
            """);
    Trace trace = TraceFiles.read(log, Map.of("offset-column", "sc-range-start"), notes::add);

    assertThat(trace.length()).isEqualTo(6);
    assertThat(Profile.of(trace).footprint()).isEqualTo(5);
  }

  @Test
  void wholeDaysAndTimesOfDayFromASpreadsheetAreNotSeconds() throws IOException {
    Trace days = read("date,key\n", 100, i -> (45_720 + i / 10) + ",k" + i % 7);
    Trace times =
        read(
            "time,key\n",
            101,
            i -> String.format(Locale.ROOT, "%.8f,k%d", 0.25 + i * 20 / 86_400.0, i % 7));

    assertThat(Profile.of(days).seconds()).isEqualTo(9 * 86_400);
    assertThat(Profile.of(times).seconds()).isCloseTo(2000, within(0.01));
  }

  @Test
  void aPrefixCacheLogsWholeMilliseconds() throws IOException {
    Trace trace = read("", 11, i -> "{\"timestamp\": " + 300 * i + ", \"hash_ids\": [1, 2]}");

    assertThat(Profile.of(trace).seconds()).isCloseTo(3, within(1e-9));
  }

  @Test
  void anAuthorityIsTheSite() throws IOException {
    Trace trace = read("path,response_code,authority\n", 20, i -> "/a,200,site" + i % 2);

    assertThat(Profile.of(trace).footprint()).isEqualTo(2);
  }

  @Test
  void anUnusedStatusOrArrayAndAWholeRequestLineAreNamed() throws IOException {
    assertThatThrownBy(() -> read("path,code\n", 20, i -> "/a," + (i % 4 == 0 ? 404 : 200)))
        .hasMessageContaining("--status-column 2");
    read("", 20, i -> "{\"id\": " + i + ", \"block_hashes\": [1, 2]}");
    read("key,size\n", 20, i -> "GET /a" + i % 3 + " HTTP/1.1,100");

    assertThat(notes()).contains("--key-column block_hashes", "whole request lines");
  }

  @Test
  void fieldsThatStartLateInAFileOfKeysAreWarnedOf() throws IOException {
    read("", 4000, i -> i < 3000 ? "k" + i % 9 : i + " get k3 400");

    assertThat(notes()).contains("seem to have several fields");
  }

  @Test
  void aFieldThatMattersAndFirstAppearsLateStopsTheReading() {
    assertThatThrownBy(
            () -> read("", 400, i -> "{\"key\": \"k\"" + (i < 300 ? "}" : ", \"op\": \"set\"}")))
        .hasMessageContainingAll("line 301", "'op'");
  }

  @Test
  void anEscapedLetterInJsonIsThatLetter() throws IOException {
    Trace trace = read("", 2, i -> "{\"key\": \"caf" + (i == 0 ? "é" : "\\" + "u00e9") + "\"}");
    assertThat(trace.key(1)).isEqualTo(trace.key(0));
  }

  @Test
  void missingSizesAreCounted() throws IOException {
    read("key,size\n", 20, i -> "k" + i % 3 + "," + (i < 15 ? "100" : ""));
    assertThat(notes()).contains("5 requests have a size of 0 or none");
  }
}
