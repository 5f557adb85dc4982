package io.github.sluicecache.tool.command;

import io.github.sluicecache.internal.formats.ReaderSettings;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import java.util.HashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The options that say how a file is to be understood. */
final class ReadingOptions {
  private final Map<String, String> settings = new HashMap<>();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "One of ${COMPLETION-CANDIDATES}. Detected by default.")
  void format(FileFormat format) {
    settings.put("format", format.toString());
  }

  @Option(
      names = "--encoding",
      paramLabel = "CHARSET",
      description = "The text encoding. Detected by default.")
  void encoding(String value) {
    settings.put("encoding", value);
  }

  @Option(
      names = "--page-size",
      paramLabel = "SIZE",
      description = "The page size, and the item size of formats without one. By default, 4096.")
  void pageSize(String value) {
    settings.put("page-size", value);
  }

  @Option(
      names = "--objects",
      description = "Read a block request as one object, not as its pages.")
  void objects(boolean given) {
    settings.put("objects", Boolean.toString(given));
  }

  @Option(
      names = "--skip-bad-rows",
      description = "Skip rows that cannot be read, and report how many.")
  void skipBadRows(boolean given) {
    settings.put("skip-bad-rows", Boolean.toString(given));
  }

  @Option(
      names = "--key-column",
      paramLabel = "COLUMN",
      description = "The column of keys. Each column is a name, a number from 1, or none.")
  void keyColumn(String value) {
    settings.put("key-column", value);
  }

  @Option(names = "--op-column", paramLabel = "COLUMN", description = "The column of operations.")
  void opColumn(String value) {
    settings.put("op-column", value);
  }

  @Option(names = "--size-column", paramLabel = "COLUMN", description = "The column of sizes.")
  void sizeColumn(String value) {
    settings.put("size-column", value);
  }

  @Option(
      names = "--time-column",
      paramLabel = "COLUMN",
      description = "The column of times, as numbers or dates.")
  void timeColumn(String value) {
    settings.put("time-column", value);
  }

  @Option(
      names = "--offset-column",
      paramLabel = "COLUMN",
      description = "The column of offsets, which makes the file a block trace.")
  void offsetColumn(String value) {
    settings.put("offset-column", value);
  }

  @Option(
      names = "--device-column",
      paramLabel = "COLUMN",
      description = "The column of the device or file that an offset is in.")
  void deviceColumn(String value) {
    settings.put("device-column", value);
  }

  @Option(
      names = "--status-column",
      paramLabel = "COLUMN",
      description = "The column of HTTP statuses. Only rows with 2xx or 304 count.")
  void statusColumn(String value) {
    settings.put("status-column", value);
  }

  @Option(
      names = "--time-unit",
      paramLabel = "UNIT",
      description =
          "s, ms, us, ns or days. By default, from the format, the header or the size of the"
              + " numbers.")
  void timeUnit(String value) {
    settings.put("time-unit", value);
  }

  @Option(names = "--offset-unit", paramLabel = "UNIT", description = "bytes or sectors.")
  void offsetUnit(String value) {
    settings.put("offset-unit", value);
  }

  @Option(names = "--size-unit", paramLabel = "UNIT", description = "bytes or sectors.")
  void sizeUnit(String value) {
    settings.put("size-unit", value);
  }

  @Option(
      names = "--ops",
      paramLabel = "WORD=OP,...",
      description = "What operations mean, as in 0=read,1=write,HEAD=skip.")
  void ops(String value) {
    settings.put("ops", value);
  }

  ReaderSettings parse() {
    return new ReaderSettings(settings);
  }
}
