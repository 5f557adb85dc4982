package io.github.sluicecache.trace.io;

import io.github.sluicecache.trace.io.Lines.Line;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One way to read a text file.
 *
 * @param preamble how many lines of title and header come before the data
 * @param header the last of those lines, split, or nothing
 */
record Layout(TraceFormat format, Separator separator, int preamble, List<String> header) {
  private static final int MAX_PREAMBLE = 30;

  /** Finds where the data starts if the lines are in the given format. */
  static Layout of(
      TraceFormat format, Separator separator, List<Line> sample, ReadOptions options) {
    List<List<String>> rows =
        sample.stream().map(line -> splitLoosely(separator, line.text())).toList();
    int preamble;
    if (format == TraceFormat.KEYS) {
      preamble = preambleOfKeys(rows.stream().map(row -> row.get(0)).toList());
    } else if (format.hasNamedColumns()) {
      preamble =
          1
              + IntStream.range(0, Math.min(MAX_PREAMBLE, rows.size()))
                  .filter(i -> isHeader(rows, i, options))
                  .findFirst()
                  .orElse(0);
    } else {
      preamble =
          (int)
              rows.stream()
                  .limit(MAX_PREAMBLE)
                  .takeWhile(row -> !resemblesData(row, format))
                  .count();
    }
    return new Layout(
        format, separator, preamble, preamble == 0 ? List.of() : rows.get(preamble - 1));
  }

  RowParser newParser(ReadOptions options) throws BadRow {
    return format.hasNamedColumns()
        ? new NamedColumns(header, format, options.columns())
        : new FixedColumns(format);
  }

  static List<String> splitLoosely(Separator separator, String line) {
    try {
      return separator.split(line);
    } catch (BadRow unsplit) {
      return splitLoosely(separator, line.replace("\"", ""));
    }
  }

  /** A title may hold the word "key" too, but it is seldom as wide as the row beneath it. */
  private static boolean isHeader(List<List<String>> rows, int index, ReadOptions options) {
    List<String> row = rows.get(index);
    return Column.KEY.find(row, options.columns()) >= 0
        && (index + 1 == rows.size()
            || Column.KEY.find(rows.get(index + 1), options.columns()) < 0
            || row.size() == rows.get(index + 1).size());
  }

  /** A damaged first row must fail like any other, and not pass for a title. */
  private static boolean resemblesData(List<String> row, TraceFormat format) {
    long filled = row.stream().filter(field -> !field.isEmpty()).count();
    long numbers = row.stream().filter(Times::isTime).count();
    return (2 * numbers > filled && (filled > 1 || Fields.isNumber(row.get(0))))
        || (filled >= format.fields && numbers >= 2 && (Times.isTime(row.get(0)) || numbers >= 3));
  }

  /**
   * Any text can be a key, so only a column name, or prose above numbers, is taken for a heading.
   */
  private static int preambleOfKeys(List<String> keys) {
    int prose =
        (int)
            keys.stream()
                .limit(MAX_PREAMBLE)
                .takeWhile(
                    key -> key.contains(" ") || key.startsWith("#") || key.startsWith("sep="))
                .count();
    if (prose < keys.size() && Collections.frequency(keys, keys.get(prose)) == 1) {
      String name = keys.get(prose);
      if (Column.KEY.find(List.of(name), Map.of()) >= 0 || name.equalsIgnoreCase("keys")) {
        return prose + 1;
      }
    }
    List<String> rest = keys.subList(prose, keys.size());
    return !rest.isEmpty() && rest.stream().allMatch(key -> Fields.isNumber(key) || key.equals("*"))
        ? prose
        : 0;
  }
}
