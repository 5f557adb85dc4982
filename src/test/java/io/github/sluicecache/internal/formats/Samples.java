package io.github.sluicecache.internal.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.Zstd;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.trace.Trace;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** One small synthetic workload, written in every text format. */
final class Samples {
  /** A format's rows as fields. {@code time} is the column of times, or -1. */
  record Sample(
      FileFormat format, String separator, List<String> header, int time, List<List<String>> rows) {
    String text() {
      return join(format.kind == FileFormat.Kind.HEADED ? withHeader() : rows, separator);
    }

    List<List<String>> withHeader() {
      return Stream.concat(Stream.of(header), rows.stream()).toList();
    }

    @Override
    public String toString() {
      return format.toString();
    }
  }

  private Samples() {}

  static String join(List<List<String>> rows, String separator) {
    return rows.stream()
        .map(row -> String.join(separator, row) + "\n")
        .collect(Collectors.joining());
  }

  static List<Sample> all() {
    return List.of(
        sample(FileFormat.KEYS, ",", "key", "{n}"),
        sample(FileFormat.CSV, ",", "time op key size", "{t} {read/write} caf\u00e9-{n} {b}"),
        sample(
            FileFormat.MSR,
            ",",
            "Timestamp Hostname DiskNumber Type Offset Size ResponseTime",
            "{t} web {d} {Read/Write} {n}000 {b} 135"),
        sample(FileFormat.SPC, ",", "asu lba size opcode timestamp", "{d} {n} {b} {r/w} {t}"),
        sample(
            FileFormat.FIU,
            " ",
            "ns pid process lba size op major minor md5",
            "{t} 48 syslogd {n} 8 {R/W} 8 {d} 9f86d081"),
        sample(FileFormat.DISKSIM, " ", "time device sector sectors flag", "{t} {d} {n} 16 {1/0}"),
        sample(FileFormat.CLOUDPHYSICS, ",", "version time op size lbn", "1 {t} {28/2a} {b} {n}"),
        sample(
            FileFormat.ALIBABA,
            ",",
            "device_id opcode offset length timestamp",
            "{d} {R/W} {n}000 {b} {t}"),
        sample(
            FileFormat.TENCENT,
            ",",
            "Timestamp Offset Size IOType VolumeID",
            "{t} {n} 16 {0/1} 106{d}"),
        sample(FileFormat.ARC, " ", "first count unused number", "{n} 3 0 7{d}"),
        sample(FileFormat.WEBCACHESIM, " ", "time id size", "{t} {n} {b}"),
        sample(
            FileFormat.TWITTER,
            ",",
            "timestamp key key_size value_size client op ttl",
            "{t} z44u-{n} 12 {b} 4 {get/set} 0"),
        sample(
            FileFormat.CACHELIB,
            ",",
            "op_time key key_size op op_count size",
            "{t} 82f{n} 48 {GET/SET} 2 {b}"));
  }

  private static Sample sample(
      FileFormat format, String separator, String header, String template) {
    var random = new SplittableRandom(1);
    List<List<String>> rows =
        IntStream.range(0, 40)
            .mapToObj(
                i ->
                    List.of(
                        template
                            .replace("{t}", Integer.toString(1000 + i))
                            .replace("{n}", Integer.toString(100 + 7 * random.nextInt(12)))
                            .replace("{d}", Integer.toString(random.nextInt(3)))
                            .replace("{b}", Integer.toString(512 << random.nextInt(5)))
                            .replaceAll("\\{(\\w+)/(\\w+)}", random.nextBoolean() ? "$1" : "$2")
                            .split(" ", -1)))
            .toList();
    return new Sample(
        format,
        separator,
        List.of(header.split(" ", -1)),
        List.of(template.split(" ", -1)).indexOf("{t}"),
        rows);
  }

  static Trace read(byte[] content, ReaderOptions options, List<String> notes) throws IOException {
    Trace.Builder trace = Trace.builder();
    new TraceFileReader(options, notes::add)
        .read(
            new ByteArrayInputStream(content),
            "t",
            (key, operation, bytes, seconds) ->
                trace.add(key, operation, bytes, seconds).length() < 100_000);
    return trace.build();
  }

  static Trace read(String text, FileFormat format) throws IOException {
    return read(text.getBytes(UTF_8), ReaderOptions.of(format), new ArrayList<>());
  }

  static Map<String, byte[]> compressed(byte[] plain) throws IOException {
    var gzip = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(gzip)) {
      out.write(plain);
    }
    var xz = new ByteArrayOutputStream();
    try (var out = new XZOutputStream(xz, new LZMA2Options(0))) {
      out.write(plain);
    }
    return Map.of("gzip", gzip.toByteArray(), "xz", xz.toByteArray(), "zstd", Zstd.compress(plain));
  }
}
