package io.github.sluicecache.tool.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Made-up files in the layouts of real tools. Most spell one of a few small workloads. */
class CapturesTest {
  static final Path CAPTURES = Path.of("src/test/resources/captures");

  /** The requests, hits, inserts, write hits and bytes written of an LRU of five entries. */
  private static final Map<String, String> WORKLOADS =
      Map.of(
          "KV", "12 5 7 2 1656700",
          "KV without sizes", "12 5 7 2 36864",
          "reads", "12 5 7 0 1654700",
          "reads without sizes", "12 5 7 0 28672",
          "BLOCK", "12 7 5 3 32768");

  private static final String READ =
      """
      kv-clean.csv | | csv | KV | 110.0
      twitter.csv | | twitter | KV | 110.0
      traceprint.csv | | csv | reads | 110.0
      msr.csv | | msr | BLOCK | 9.0
      alibaba.csv | | alibaba | BLOCK | 9.0
      tencent.csv | | tencent | BLOCK | 9.0
      time-ms.csv | | csv | KV | 110.0
      time-compact.csv | | csv | KV | 110.0
      time-ms-named.csv | | csv | KV | 110.0
      newest-first.csv | | csv | KV | 110.0
      mqsim.trace | | disksim | BLOCK | 9.0
      redis-monitor.txt | | redis | KV without sizes | 110.0
      memcached-watch.txt | | memcached | KV | 110.0
      nginx-short.log | | csv | reads | 110.0
      time-key.txt | | csv | reads without sizes | 110.0
      alibaba-reordered.csv | | csv | BLOCK | 9.0
      tencent-bytes-header.csv | | csv | BLOCK | 9.0
      ioda-bytes.trace | --offset-unit bytes --size-unit bytes | disksim | BLOCK | 9.0
      ioda-bytes.trace | --format disksim --offset-unit bytes --size-unit bytes --time-unit us | disksim | BLOCK | 0.0
      row-id.csv | | csv | KV | 110.0
      unmatched-columns.csv | | csv | KV | 110.0
      wikimedia.tsv | | csv | reads | 110.0
      wikimedia.tsv | --key-column hashed_path_query | csv | reads | 110.0
      systor.csv | | systor | BLOCK | 9.0
      systor.csv | --key-column Offset | systor | BLOCK | 9.0
      biosnoop.txt | | biosnoop | BLOCK | 9.0
      biosnoop.txt | --key-column SECTOR | biosnoop | BLOCK | 9.0
      biosnoop.txt | --offset-column 6 --op-column T | csv | BLOCK | 9.0
      block-export.csv | | csv | BLOCK | 9.0
      block-export.csv | --key-column offset | csv | BLOCK | 9.0
      tectonic.csv | | tectonic | BLOCK | 9.0
      tectonic.csv | --key-column block_id | tectonic | BLOCK | 9.0
      blkparse.txt | | blkparse | BLOCK | 9.0
      perf-block.txt | | perf | BLOCK | 9.0
      fio-v3.iolog | | fio | BLOCK | 9.0
      fio-lat.log | --time-column 1 --time-unit ms --op-column 3 --ops 0=read,1=write --size-column 4 --offset-column 5 | csv | BLOCK | 9.0
      baleen.trace | --device-column 1 --offset-column 2 --size-column 3 --time-column 4 --op-column 5 --ops 2=read,4=write | csv | BLOCK | 9.0
      cloudphysics-cachemon.csv | | cloudphysics-cachemon | BLOCK | 9.0
      events.jsonl | | json | KV | 110.0
      events.jsonl | --key-column key --size-column 4 | json | KV | 110.0
      ibm-cos.txt | | ibm-cos | KV | 110.0
      ibm-cos.txt | --key-column 3 | ibm-cos | KV | 110.0
      rocksdb-trace.txt | --key-column 1 --op-column 2 --ops 0=read,1=write --time-column 5 | csv | KV without sizes | 110.0
      nginx-combined.log | | access-log | reads | 110.0
      squid.log | | squid | reads | 110.0
      tencent-photo.txt | --time-column 1 --key-column 2 --size-column 5 | csv | reads | 110.0
      rocksdb-block-cache.csv | --time-column 1 --key-column 2 --size-column 4 | csv | reads | 110.0
      meta-cdn.csv | | meta-cdn | reads | 110.0
      commented-header.csv | | csv | KV | 110.0
      lrb-4col.txt | --format webcachesim | webcachesim | reads | 110.0
      kv-clean.csv | --op-column none --size-column none | csv | reads without sizes | 110.0
      rwbs-ops.csv | | alibaba | 5 3 2 1 12288 | 3.0
      cachelib.csv | | cachelib | 16 9 7 3 1657700 |
      op-address.txt | --key-column 2 --op-column 1 --ops l=read,s=write | csv | 4 2 2 1 12288 |
      http-head.csv | | csv | 11 4 7 0 1654000 | 110.0
      http-head.csv | --ops HEAD=read | csv | 12 5 7 0 1654000 | 110.0
      """;

  private static final String REFUSED =
      """
      no-key-column.csv | no key column is among 'time', 'op', 'size'
      op-address.txt | --key-column 2
      fio-lat.log | --offset-column
      baleen.trace | --offset-column
      rocksdb-trace.txt | --key-column
      tencent-photo.txt | --key-column
      rocksdb-block-cache.csv | --key-column
      events.parquet | Parquet file, which is not read: export it as CSV
      vscsi.bin | a binary format that is not known
      over-limit.csv | over the limit of 1 GiB
      twitter-thousands.csv | line 2: value size '199,990'
      lrb-4col.txt | --format webcachesim
      varnishlog.txt | varnishncsa
      """;

  private static Tool simulate(String flags, Path file) {
    return Tool.run(
        ("simulate --capacity 5 --policy always --output csv "
                + Objects.requireNonNullElse(flags, ""))
            .strip(),
        file);
  }

  private static String counts(Tool run) {
    return Stream.of("requests", "hits", "inserts", "write_hits", "bytes_written")
        .map(name -> run.column(name).get(0))
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource(delimiter = '|', textBlock = READ)
  void isRead(String file, String flags, String format, String workload, String seconds) {
    Tool run = simulate(flags, CAPTURES.resolve(file));
    assertThat(counts(run)).as(run.err()).isEqualTo(WORKLOADS.getOrDefault(workload, workload));
    assertThat(run.err())
        .contains(
            "format " + format,
            "; key: ",
            seconds == null ? "no usable times" : "spanning " + seconds + " seconds");
  }

  @ParameterizedTest
  @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = REFUSED)
  void isRefusedWithAWayForward(String file, String cause) {
    Tool run = simulate(null, CAPTURES.resolve(file));
    assertThat(run.code()).as(run.err()).isEqualTo(1);
    assertThat(run.err()).contains(file, cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          blkparse-wrapped-time.txt | | 40 | 17 | 12 | spanning 19.5 seconds
          w3c-fields.log | | 36 | 0 | 7 | 4 with status 404
          w3c-fields.log | --key-column cs-uri-stem --size-column 4 | 36 | 0 | 7 | key: column 8
          thesios.csv | | 97 | 29 | 69 | page at column 2
          iosnoop.txt | | 88 | 50 | 23 | in sectors
          json-access.log | | 36 | 0 | 13 | 4 with status 404
          json-access.log | --status-column none --device-column none | 40 | 0 | 11 | ignored:
          ranges-206.log | | 40 | 0 | 40 | status 206
          biosnoop-no-sector.txt | | 35 | 14 | 14 | 5 with no sector
          kv-hash-ids.jsonl | --key-column hash_ids --time-unit ms | 177 | 0 | 84 | each element
          kv-hash-ids.jsonl | | 177 | 0 | 84 | each element
          s3-access.log | | 36 | 6 | 7 | format s3
          date-serial.csv | | 40 | 21 | 9 | spanning 780.0 seconds
          """)
  void givesTheRightRequestsWritesAndKeys(
      String file, String flags, String requests, String writes, String keys, String note) {
    Tool run =
        Tool.run(
            ("advise --capacity 5 --output csv " + Objects.requireNonNullElse(flags, "")).strip(),
            CAPTURES.resolve(file));

    assertThat(Stream.of("requests", "writes", "footprint").map(name -> run.column(name).get(0)))
        .containsExactly(requests, writes, keys);
    assertThat(run.err()).contains(note);
  }

  @Test
  void saysHowAFileWasUnderstood() {
    assertThat(simulate(null, CAPTURES.resolve("row-id.csv")).err())
        .contains(
            "key: column 4 'path'; op: column 3 'method'; size: column 5 'bytes' in bytes; time:"
                + " column 2 'timestamp' (seconds, by their size); ignored: 'id'");
    assertThat(simulate(null, CAPTURES.resolve("blkparse.txt")).err())
        .contains("one Q event a request", "in sectors", "left out: 43 other lines");
    assertThat(simulate(null, CAPTURES.resolve("http-head.csv")).err())
        .contains("left out: 1 with 'HEAD'");
    assertThat(simulate(null, CAPTURES.resolve("newest-first.csv")).err())
        .contains("runs newest first");
    assertThat(simulate(null, CAPTURES.resolve("ioda-bytes.trace")).err())
        .contains("give --size-unit", "--offset-unit");
    assertThat(simulate("--key-column id", CAPTURES.resolve("row-id.csv")).err())
        .contains("no key repeats");
    assertThat(simulate(null, CAPTURES.resolve("kv-clean.csv")).err()).doesNotContain("warning");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kv-clean.csv",
        "time-ms.csv",
        "time-compact.csv",
        "time-ms-named.csv",
        "newest-first.csv",
        "commented-header.csv"
      })
  void theUnitOfTimeDoesNotChangeTheAdvice(String file) {
    Tool run =
        Tool.run("advise --capacity 2MB --endurance 1TB --output csv", CAPTURES.resolve(file));
    assertThat(run.column("bytes_per_day").get(0)).isEqualTo("1144171636");
    assertThat(run.column("drive_life_years").get(0)).isEqualTo("2.39");
    assertThat(run.column("verdict").get(0)).startsWith("Admission control is needed");
  }

  @Test
  void anUnclearUnitOfTimeIsAskedForWhereItMatters() {
    byte[] trace = "time,key\n0,a\n10000,b\n20000,a\n30000,b\n".getBytes(UTF_8);
    assertThat(Tool.feed(trace, "advise - --capacity 5 --dwpd 1"))
        .matches(run -> run.code() == 2 && run.err().contains("give --time-unit"));
    assertThat(Tool.feed(trace, "advise - --capacity 5 --dwpd 1 --time-unit ms").out())
        .contains("30.0 seconds");
    assertThat(Tool.feed(trace, "simulate - --capacity 5"))
        .matches(run -> run.code() == 0 && run.err().contains("is unclear"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "simulate --capacity 10G|10737418240",
        "simulate --capacity 1e6|1000000",
        "simulate --capacity 1_000_000|1000000",
        "simulate --capacity 5 --limit 1e6 --write-budget 1TB/day --page-size 4k|5",
        "simulate --capacity 8 --sample 100%|8"
      })
  void valuesAreTakenAsPeopleTypeThem(String line, String capacity) {
    assertThat(
            Tool.run(line + " --policy always --output csv", CAPTURES.resolve("msr.csv"))
                .column("capacity"))
        .containsExactly(capacity);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "simulate --capacity 1,000,000|2|commas part a list",
            "simulate --capacity 1,500|0|is read as a list",
            "simulate --write-penalty 0,5|0|is read as a list",
        "simulate --page-size 4KB|0|4KB is taken as 4KiB",
            "advise --capacity 5 --dwpd 0,3|2|a comma may mark",
            "advise --capacity 5 --endurance 600TBW --rate 5|0|--rate is not used",
        "simulate --ops 0=maybe|2|WORD=read", "simulate --time-unit weeks|2|--time-unit",
            "simulate --size-column 9|1|numbered from 1"
      })
  void doubtfulValuesAreQuestioned(String line, int code, String message) {
    Tool run = Tool.run(line, CAPTURES.resolve("msr.csv"));
    assertThat(run.code()).as(run.err()).isEqualTo(code);
    assertThat(run.err()).contains(message);
  }

  @Test
  void noBytesAreNoByteHitRatio() {
    assertThat(
            Tool.run(
                    "simulate --capacity 1KB --policy always --output csv",
                    CAPTURES.resolve("size0-only.csv"))
                .column("byte_hit_ratio"))
        .containsExactly("");
  }
}
