package io.github.sluicecache.internal.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Traces;
import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.detection.FormatDetector;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the tools really print besides their tidiest lines. All of it is made up. */
class LogsTest {
  private final List<String> notes = new ArrayList<>();

  private List<String> read(String text) throws IOException {
    return Traces.describe(Samples.read(text.getBytes(UTF_8), ReaderOptions.DEFAULT, notes));
  }

  @Test
  void blkparseTakesOneEventOfEachRequestAndNoFlush() throws IOException {
    String issued =
        """
        259,0    3        1     0.000000000   495  D  RA 8 + 8 [kworker/3:1H]
        259,0    3        2     0.000100000     0  C  RA 8 + 8 [0]
        259,0    3        0     0.000150000     0  m   N cfq495 insert_request
        259,0    0        3     0.000200000   495  D FWS [jbd2/dm-0-8]
          8,16   0        4     0.000300000   495  D WFSM be,0,4 8 + 8 [Web Content]
        259,0    0        5     0.000400000   495  D  DS 8 + 8 [fstrim]
        """;
    assertThat(read(issued)).containsExactly("0 READ 4096", "1 WRITE 4096", "0 DELETE 4096");
    assertThat(
            read(
                "  8,0 0 1 0.000000000 9 A W 80 + 8 <- (8,1) 16\n"
                    + "  8,0 0 2 0.000000001 9 Q W 80 + 8 [dd]\n"
                    + issued))
        .containsExactly("0 WRITE 4096");
  }

  @Test
  void biosnoopHasNamesWithSpacesQueueTimesAndLostSamples() throws IOException {
    assertThat(
            read(
                """
                TIME(s)     COMM           PID     DISK      T SECTOR     BYTES  QUE(ms) LAT(ms)
                0.000000    Web Content    4242    sda       R 2048       4096      0.01    0.25
                Possibly lost 12 samples
                0.100000    ?              0       sda       FF 18446744073709551615 0     0.00    0.03
                0.200000    kworker/u8:2   77      sdb       WS 2048       4096      0.01    0.25
                0.300000    worker 12      78      sda       R 2048       4096      0.01    0.25
                ^C
                """))
        .containsExactly("0 READ 4096", "1 WRITE 4096", "0 READ 4096");
  }

  @Test
  void fioVersion2HasNoTimesAndSeveralFiles() throws IOException {
    assertThat(
            read(
                """
                fio version 2 iolog
                /data/a file add
                /data/a file open
                /data/a file write 0 4096
                /data/a file wait 500 0
                /data/b read 0 4096
                /data/a file sync 0 0
                /data/a file trim 0 4096
                /data/a file close
                """))
        .containsExactly("0 WRITE 4096", "1 READ 4096", "0 DELETE 4096");
    assertThat(notes.get(1)).contains("no usable times");
  }

  @Test
  void accessLogsHaveErrorsProbesAndVirtualHosts() throws IOException {
    assertThat(
            read(
                """
                a.example:443 2001:db8::1 - jo smith [14/Nov/2023:22:13:20 -0700] "GET /a?x=\\"1\\" HTTP/2.0" 200 10
                b.example:443 192.0.2.1 - - [15/Nov/2023:05:13:21 +0000] "GET /a?x=\\"1\\" HTTP/1.1" 200 20 "-" "x \\"y\\""
                a.example:443 192.0.2.1 - - [15/Nov/2023:05:13:22 +0000] "\\x16\\x03" 400 157 "-" "-"
                a.example:443 192.0.2.1 - - [15/Nov/2023:05:13:23 +0000] "POST /a HTTP/1.1" 200 5 "-" "-"
                a.example:443 192.0.2.1 - - [15/Nov/2023:05:13:24 +0000] "GET /b HTTP/1.1" 404 5 "-" "-"
                a.example:443 192.0.2.1 - - [15/Nov/2023:05:13:25 +0000] "GET /a?x=\\"1\\" HTTP/1.1" 304 - "-" "-"
                """))
        .containsExactly("0 READ 10", "1 READ 20", "0 READ 0");
    assertThat(notes.get(1))
        .contains(
            "spanning 5.0 seconds", "1 with status 400", "1 with 'POST'", "1 with status 404");
  }

  @Test
  void squidCountsHeadersInItsSizes() throws IOException {
    assertThat(
            read(
                """
                1700000000.120     12 192.0.2.1 TCP_MISS/200 5410 GET http://example.com/a - HIER_DIRECT/192.0.2.9 image/jpeg
                1700000001.120   9000 192.0.2.1 TCP_TUNNEL/200 48213 CONNECT example.com:443 - HIER_DIRECT/192.0.2.9 -
                1700000002.120      0 192.0.2.1 TCP_MEM_HIT/200 5419 GET http://example.com/a - HIER_NONE/- image/jpeg
                1700000003.120     12 192.0.2.1 TCP_REFRESH_MODIFIED/200 9000 GET http://example.com/a - HIER_DIRECT/192.0.2.9 image/jpeg
                """))
        .containsExactly("0 READ 5410", "0 READ 5410", "0 READ 9000");
  }

  @Test
  void redisHasSeveralKeysACommandAndSeveralDatabases() throws IOException {
    assertThat(
            read(
                """
                OK
                1700000000.1 [0 [::1]:5000] "mset" "a b" "\\"1\\"" "c" "%s"
                1700000000.2 [0 lua] "MGET" "c" "a b"
                1700000000.3 [0 unix:/run/redis.sock] "ping"
                1700000000.4 [1 192.0.2.1:5000] "hgetall" "c"
                1700000000.5 [0 192.0.2.1:5000] "DEL" "c"
                """
                    .formatted("\\x00".repeat(100_000))))
        .containsExactly(
            "0 WRITE 4096",
            "1 WRITE 4096",
            "1 READ 4096",
            "0 READ 4096",
            "2 READ 4096",
            "1 DELETE 4096");
  }

  @Test
  void memcachedNamesCommandsOnlyInStoresAndLogsThoseThatFail() throws IOException {
    String store =
        "ts=1700000000.1 gid=1 type=item_store key=a status=stored cmd=set ttl=0 clsid=4 cfd=25"
            + " size=100\r\n";
    String rest =
        """
        ts=1700000001.1 gid=2 type=item_get key=b%3A1 status=not_found clsid=0 cfd=25 size=0
        ts=1700000002.1 gid=3 type=item_store key=a status=not_stored cmd=add ttl=0 clsid=1 cfd=25 size=1
        skipped=12
        ts=1700000003.1 gid=16 type=conn_new rip=127.0.0.1 rport=5000 transport=tcp cfd=26
        ts=1700000004.1 gid=17 type=eviction key=c fetch=no ttl=-1 la=3 clsid=4 size=100
        ts=1700000005.1 gid=18 type=item_get key=a status=found clsid=4 cfd=25 size=100
        ts=1700000006.1 gid=19 type=deleted key=a cmd=delete clsid=4 size=100
        """;
    assertThat(read("OK\r\n" + store + rest))
        .containsExactly("0 WRITE 100", "1 READ 0", "0 READ 100", "0 DELETE 100");
    assertThat(notes.get(0)).contains("lookup before each store or delete counts as a read");
    assertThat(read(store.repeat(FormatDetector.SAMPLE_LINES) + rest))
        .hasSize(FormatDetector.SAMPLE_LINES + 3)
        .endsWith("1 READ 0", "0 READ 100", "0 DELETE 100");
    assertThatThrownBy(() -> read(store + "ts=1700000001.1 gid=2 type=item_g"))
        .hasMessageContaining("line 2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "type=get key=a\ntype=write cmd=cas key=a\n",
        "{\"type\":\"get\",\"key\":\"a\"}\n{\"type\":\"write\",\"cmd\":\"cas\",\"key\":\"a\"}\n",
        "key,type,cmd\na,get,\na,write,cas\n"
      })
  void anOperationThatEveryRowHasBeatsABetterNamedDetail(String text) throws IOException {
    assertThat(read(text)).containsExactly("0 READ 4096", "0 WRITE 4096");
  }

  @Test
  void aMissingOperationIsNotBlamedOnAnotherColumn() {
    assertThatThrownBy(() -> read("key,op,type\na,get,image\nb,,image\n"))
        .hasMessageContaining("line 3: unknown operation ''");
  }

  @Test
  void aFileThatKnowsNoSizeIsWarnedOf() throws IOException {
    String unknown = "key,size\na,0\nb,-\na,\n";
    read(unknown + "b,1\n");
    assertThat(notes).noneMatch(note -> note.contains("warning"));
    read(unknown);
    assertThat(notes).last().asString().contains("every size is 0", "--size-column none");
  }

  @Test
  void jsonMayBeNestedUnorderedAndABlockTrace() throws IOException {
    assertThat(
            read(
                """
                {"@timestamp": "2024-03-01T09:30:00Z", "request": {"method": "GET", "uri": "/a", "tags": [1, {"uri": "x"}]}, "size": 10}
                {"size": null, "request": {"uri": "\\u002fa", "method": "GET"}, "@timestamp": "2024-03-01T09:30:02Z"}
                """))
        .containsExactly("0 READ 10", "0 READ 0");
    assertThat(
            read("{\"tsMs\":5,\"dev\":\"8,16\",\"rwbs\":\"WS\",\"sector\":8,\"nr_sector\":16}\n"))
        .containsExactly("0 WRITE 4096", "1 WRITE 4096");
    assertThatThrownBy(() -> read("{\"key\":1}\n{\"key\":2}\n{\"key\":"))
        .hasMessageContaining("line 3")
        .hasMessageContaining("JSON object");
    assertThatThrownBy(() -> read("[\n{\"key\":1}\n]")).hasMessageContaining("jq");
  }

  @Test
  void publicDataSetsHaveTheirOwnGaps() throws IOException {
    assertThat(
            read(
                """
                Timestamp,Response,IOType,LUN,Offset,Size
                1456095145.1,,,0,0,4096
                1456095145.2,0.1,R,0,0,4096
                """))
        .containsExactly("0 READ 4096");
    assertThat(
            read("timestamp,cacheKey,OpType,objectSize,responseSize\n1678863509425,a,1,-1,700\n"))
        .containsExactly("0 READ 700");
    assertThat(read("1 REST.HEAD.OBJECT 0a 5\n2 REST.COPY.OBJECT 0a 5\n3 REST.DELETE.OBJECT 0a\n"))
        .containsExactly("0 WRITE 5", "0 DELETE 0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Nov 14 22:13:20 host app[12]: served a\nNov 14 22:13:21 host app[12]: served b\n",
        "[1700000000] worker-1 a\n[1700000001] worker-2 b\n",
        "a,b\nc,d\n",
        "level=info took=5\nlevel=info took=6\n"
      })
  void linesWithStructureAreNeverKeys(String text) {
    assertThatThrownBy(() -> read(text)).hasMessageContaining("--key-column");
  }

  @Test
  void keysMayHaveSpaces() throws IOException {
    assertThat(read("New York\npage 12\nNew York\n"))
        .containsExactly("0 READ 4096", "1 READ 4096", "0 READ 4096");
  }

  @Property(seed = "14", tries = 700)
  void aMutatedCaptureYieldsAResultOrOurOwnError(@ForAll long seed) throws IOException {
    var random = new SplittableRandom(seed);
    List<Path> files;
    try (Stream<Path> listed = Files.list(Path.of("src/test/resources/captures"))) {
      files = listed.sorted().toList();
    }
    byte[] content = Files.readAllBytes(files.get(random.nextInt(files.size())));
    String telling = "\",;\t \n#-+.:=[({\\90";
    for (int mutations = random.nextInt(1, 5); mutations > 0; mutations--) {
      int at = random.nextInt(Math.min(content.length, random.nextBoolean() ? 60 : 600));
      content[at] = (byte) telling.charAt(random.nextInt(telling.length()));
      content = random.nextInt(8) == 0 ? Arrays.copyOf(content, at + 1) : content;
    }
    Map<ColumnRole, String> columns =
        random.nextInt(3) > 0
            ? Map.of()
            : Map.of(anyOf(random, ColumnRole.values()), Integer.toString(random.nextInt(1, 8)));
    FileFormat format = random.nextInt(4) > 0 ? null : anyOf(random, FileFormat.values());
    try {
      assertThat(
              Samples.read(
                      content, new ReaderOptions(format, null, 4096, false, false, columns), notes)
                  .length())
          .isPositive();
    } catch (TraceReadException e) {
      assertThat(e).hasMessageStartingWith("t: ");
    }
  }

  private static <T> T anyOf(SplittableRandom random, T[] choices) {
    return choices[random.nextInt(choices.length)];
  }
}
