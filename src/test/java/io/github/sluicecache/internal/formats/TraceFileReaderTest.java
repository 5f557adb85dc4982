package io.github.sluicecache.internal.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Shared;
import io.github.sluicecache.Traces;
import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.input.CircularInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceFileReaderTest {
  private static final String MSR = "1,web,0,Read,0,4096,1\n";

  private static List<String> accesses(String text, FileFormat format) throws IOException {
    return Traces.describe(Samples.read(text, format));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2,web,0,Read,1.82083E+11,4096,1|offset '1.82083E+11' has lost digits",
        "2,web,0,Trim,0,4096,1|unknown operation 'Trim'",
        "2,web,0,Read,0,-512,1|size '-512' is negative",
        "2,web,0,Read,0,40|truncated record: found 6 of 7 fields",
        "2,web,0,Read,0,4,096,1|found 8 fields",
        "2,web,0,Read,0,1073741825,1|over the limit of 1 GiB",
        "2,web,0,Read,9223372036854775807,2,1|beyond the largest offset",
        "2,web,0,Read,0,\"40,1|never closed"
      })
  void aBadRowStopsWithFileLineAndCause(String row, String cause) {
    for (FileFormat format : Arrays.asList(FileFormat.MSR, null)) {
      assertThatThrownBy(() -> Samples.read(MSR + "\n" + row + "\n" + MSR, format))
          .isInstanceOf(TraceReadException.class)
          .hasMessageStartingWith("t: line 3: ")
          .hasMessageContaining(cause);
      assertThatThrownBy(() -> Samples.read(row + "\n" + MSR + MSR, format))
          .as("a bad first row is no title")
          .hasMessageStartingWith("t: line 1: ");
    }
  }

  @Test
  void badRowsCanBeSkippedAndAreCounted() throws IOException {
    var notes = new ArrayList<String>();
    var options = new ReaderOptions(FileFormat.MSR, null, 4096, false, true, Map.of());
    assertThat(
            Samples.read(
                    (MSR + "junk\n" + MSR + "2,web,0,Read,x,1,1\n").getBytes(UTF_8), options, notes)
                .length())
        .isEqualTo(2);
    assertThat(notes.get(1)).contains("skipped 2 bad rows", "line 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n \n", "\ufeff", "key,op,size\n"})
  void anEmptyFileIsAnError(String text) {
    assertThatThrownBy(() -> Samples.read(text, null))
        .isInstanceOf(TraceReadException.class)
        .hasMessageContaining("empty");
  }

  @Test
  void anEndlessLineIsRefusedQuickly() {
    InputStream endless = new CircularInputStream(new byte[] {'7'}, -1);
    assertThatThrownBy(
            () ->
                new TraceFileReader(ReaderOptions.DEFAULT, note -> {})
                    .read(endless, "t", (key, op, bytes, time) -> true))
        .hasMessageContaining("limit of 1 MiB");
  }

  @Test
  void archivesAreReadWholeOrRefused() throws IOException {
    byte[] plain =
        IntStream.range(0, 5000)
            .mapToObj(i -> i * 7919 + "\n")
            .collect(Collectors.joining())
            .getBytes(UTF_8);
    for (var archive : Samples.compressed(plain).entrySet()) {
      int length = archive.getValue().length;
      byte[] twice =
          ByteBuffer.allocate(2 * length).put(archive.getValue()).put(archive.getValue()).array();
      assertThat(Samples.read(twice, ReaderOptions.DEFAULT, new ArrayList<>()).length())
          .as(archive.getKey())
          .isEqualTo(10_000);
      for (int cut : new int[] {32, length / 2, length - 1, length + 5, 2 * length - 1}) {
        assertThatThrownBy(
                () ->
                    Samples.read(
                        Arrays.copyOf(twice, cut), ReaderOptions.DEFAULT, new ArrayList<>()),
                "%s cut at %d",
                archive.getKey(),
                cut)
            .isInstanceOf(TraceReadException.class)
            .hasMessageContaining("truncated");
      }
    }
  }

  @Test
  void aPartialBinaryRecordIsAnError() {
    byte[] records =
        ByteBuffer.allocate(60)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putLong(4, 7)
            .putInt(12, 512)
            .array();
    assertThatThrownBy(() -> Samples.read(records, ReaderOptions.DEFAULT, new ArrayList<>()))
        .hasMessageContaining("record 3: truncated");
  }

  @Test
  void anAmbiguousFileAsksForTheFormat() {
    assertThatThrownBy(() -> Samples.read("5,1,8,1,0\n6,0,8,0,1\n", null))
        .hasMessageContainingAll("disksim, tencent", "--format");
  }

  @Test
  void textHexAndHugeKeysStayDistinct() throws IOException {
    Trace trace =
        Samples.read(
"""
Aa
BB
aa
16
0x10
016
1e1
*
-1
18446744073709551615
18446744073709551616
0
16
""",
            null);
    assertThat(Profile.of(trace))
        .extracting(Profile::requests, Profile::footprint)
        .containsExactly(12L, 11L);
  }

  @Test
  void unalignedRequestsTouchEveryPageAndHostsDoNotAlias() throws IOException {
    assertThat(
            accesses(
"""
1,a,0,Read,4095,2,1
1,b,0,Write,4096,1,1
1,a,0,Read,9,0,1
1,a,0,Read,4096,4096,1
""",
                FileFormat.MSR))
        .containsExactly("0 READ 4096", "1 READ 4096", "2 WRITE 4096", "1 READ 4096");
  }

  @Test
  void aBlockRequestCanBeOneObject() throws IOException {
    var options = new ReaderOptions(FileFormat.SPC, null, 4096, true, false, Map.of());
    assertThat(
            Traces.describe(
                Samples.read(
                    "0, 8, 9000, W, 0.1, extra\n".getBytes(UTF_8), options, new ArrayList<>())))
        .containsExactly("0 WRITE 9000");
  }

  @Test
  void formatsDisagreeOnFlags() throws IOException {
    assertThat(accesses("1 0 8 8 0\n", FileFormat.DISKSIM)).containsExactly("0 WRITE 4096");
    assertThat(accesses("1,8,8,0,5\n", FileFormat.TENCENT)).containsExactly("0 READ 4096");
  }

  @Test
  void keyValueFormatsRepeatDeleteAndLeaveMissedSizesUnknown() throws IOException {
    assertThat(
            accesses(
                "op_count,size,op,key,key_size\n2,0,GET,a,4\n1,10,SET,a,4\n1,0,DELETE,a,4\n",
                FileFormat.CACHELIB))
        .containsExactly("0 READ 0", "0 READ 0", "0 WRITE 14", "0 DELETE 4");
    assertThat(
            accesses(
                "1,a,b,3,7,1,gets,0\n2,a,c,3,7,1,incr,0\n3,a,b,3,0,1,delete,0\n",
                FileFormat.TWITTER))
        .containsExactly("0 READ 10", "1 WRITE 10", "0 DELETE 3");
    assertThat(accesses("1 7 10\n2 7 20 extra\n3 7 10\n", FileFormat.WEBCACHESIM))
        .containsExactly("0 READ 10", "1 READ 20", "0 READ 10");
  }

  @Test
  void monthsCanBeNamed() throws IOException {
    assertThat(
            Profile.of(
                    Samples.read("time;key\n31 Mar 2024 09:30;a\nApril 1, 2024 9:30 PM;a\n", null))
                .seconds())
        .isEqualTo(36 * 3600);
  }

  @Test
  void csvColumnsCanBeNamedAndFieldsCanSpanLines() throws IOException {
    var options =
        new ReaderOptions(
            null,
            null,
            4096,
            false,
            false,
            Map.of(ColumnRole.KEY, "Blob Name", ColumnRole.TIME, "when"));
    Trace trace =
        Samples.read(
            "when;note;blob name\n2024-02-28 23:59:59;\"a;\nb\";x\n2024-03-01T00:00:00,5Z;5\" disk;\"x\"\n"
                .getBytes(UTF_8),
            options,
            new ArrayList<>());
    assertThat(Profile.of(trace))
        .extracting(Profile::requests, Profile::footprint, Profile::seconds)
        .containsExactly(2L, 1L, 86_401.5);
  }

  @ParameterizedTest
  @CsvSource({
    "cloudphysics.csv.xz,1141869,269210",
    "msr-web0.csv.xz,711049,512972",
    "msn-fs.disksim.xz,640294,538027",
    "financial1.disksim.xz,532495,84547",
    "arc-oltp.lis.xz,914145,186880",
    "arc-p3.lis.xz,3912296,762543",
    "w106.txt.xz,5292456,275171",
    "orm-night.txt.xz,5000000,86466",
    "web07.txt.xz,76118,20484",
    "multi2.txt.gz,26311,5684",
    "adaptsize.tr.xz,66987,40240",
    "cloudphysics.oracleGeneral.bin.zst,113872,48974"
  })
  void publicTracesHaveTheirPublishedCounts(String name, long accesses, long footprint) {
    assertThat(Profile.of(Shared.trace(name)))
        .extracting(Profile::requests, Profile::footprint)
        .containsExactly(accesses, footprint);
  }

  @ParameterizedTest
  @CsvSource({"fiu-home2.blkparse.xz,fiu", "cachelib-kv.csv,cachelib"})
  void theOtherPublicSamplesAreDetected(String name, String format) throws IOException {
    var notes = new ArrayList<String>();
    new TraceFileReader(ReaderOptions.DEFAULT, notes::add).load(Shared.path("traces/" + name));
    assertThat(notes.get(0)).contains("detected format " + format);
  }
}
