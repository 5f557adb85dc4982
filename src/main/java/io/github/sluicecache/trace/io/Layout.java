package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One way to cut a text file into columns.
 *
 * @param preamble how many lines of title and header come before the data
 * @param headed whether the names are the last of those lines
 * @param least the fewest fields in a row
 */
record Layout(
    TraceFormat format,
    Syntax syntax,
    int preamble,
    boolean headed,
    List<String> names,
    int least,
    int most) {
  private static final int MAX_PREAMBLE = 30;

  static Layout ofLog(TraceFormat format, List<Line> sample) {
    int width = format.names().size();
    return new Layout(format, LogSyntax.of(format, sample), 0, false, format.names(), width, width);
  }

  static Layout ofRecords(TraceFormat format, List<Line> sample, Map<Column, String> chosen) {
    Records.Reader reader =
        switch (format) {
          case JSON -> JsonLine::read;
          case W3C -> new W3cLine();
          default -> Records::readPairs;
        };
    var records = new Records(reader, sample, chosen.get(Column.KEY));
    return new Layout(
        format, records, 0, false, records.names(), records.names().size(), records.names().size());
  }

  static Layout ofPositions(TraceFormat format, Separator separator, List<Line> sample) {
    List<List<String>> rows = split(separator, sample);
    int width = format.names().size();
    int preamble =
        format == TraceFormat.KEYS
            ? preambleOfKeys(rows.stream().map(row -> row.get(0)).toList())
            : (int)
                rows.stream()
                    .limit(MAX_PREAMBLE)
                    .takeWhile(row -> !resemblesData(row, width))
                    .count();
    return new Layout(
        format,
        separator,
        preamble,
        false,
        format.names(),
        width,
        format.stretchy() < 0 ? width : Integer.MAX_VALUE);
  }

  /** Finds the header, or takes the first line for it. */
  static Layout ofHeader(
      TraceFormat format, Separator separator, List<Line> sample, Map<Column, String> chosen) {
    List<List<String>> rows = split(separator, sample);
    int header =
        IntStream.range(0, Math.min(MAX_PREAMBLE, rows.size()))
            .filter(i -> isHeader(rows, i, chosen))
            .findFirst()
            .orElse(0);
    return headed(format, separator, rows, header);
  }

  /** Lays out a file whose columns the user numbers, which need have no header. */
  static Layout ofNumbers(Separator separator, List<Line> sample, Map<Column, String> chosen) {
    List<List<String>> rows = split(separator, sample);
    int needed =
        chosen.values().stream()
            .filter(choice -> choice.matches("\\d{1,6}"))
            .mapToInt(Integer::parseInt)
            .max()
            .orElse(1);
    boolean numeric =
        rows.stream().filter(row -> row.stream().anyMatch(Times::isTime)).count() * 2 > rows.size();
    int preamble =
        (int)
            rows.stream()
                .limit(Math.min(MAX_PREAMBLE, rows.size() - 1))
                .takeWhile(
                    row ->
                        row.get(0).startsWith("#")
                            || (numeric && row.stream().noneMatch(Times::isTime)))
                .count();
    if (preamble == 0
        && rows.size() > 1
        && !numeric
        && rows.get(0).stream().anyMatch(cell -> Column.of(cell).isPresent())) {
      preamble = 1;
    }
    List<List<String>> data = rows.subList(preamble, rows.size());
    int widest = data.stream().mapToInt(List::size).max().orElseThrow();
    if (preamble > 0 && cells(rows.get(preamble - 1)).size() == data.get(0).size()) {
      return headed(TraceFormat.CSV, separator, rows, preamble - 1);
    }
    // In a log, free text makes rows of any width. In a table, another width means shifted columns.
    boolean ragged =
        separator == Separator.SPACE
            || data.stream().filter(row -> row.size() == widest).count() * 10 < data.size() * 9L;
    return new Layout(
        TraceFormat.CSV,
        separator,
        preamble,
        false,
        IntStream.rangeClosed(1, widest).mapToObj(Integer::toString).toList(),
        ragged ? Math.min(needed, widest) : widest,
        ragged ? Integer.MAX_VALUE : widest);
  }

  private static Layout headed(
      TraceFormat format, Separator separator, List<List<String>> rows, int header) {
    List<String> names = cells(rows.get(header));
    int least = names.size();
    while (least > 1 && names.get(least - 1).isEmpty()) {
      least--;
    }
    return new Layout(format, separator, header + 1, true, names, least, names.size());
  }

  Layout as(TraceFormat other) {
    return new Layout(other, syntax, preamble, headed, names, least, most);
  }

  Layout named(List<String> others) {
    return new Layout(format, syntax, preamble, headed, others, least, most);
  }

  Mapping mapping(List<Line> sample, ReadOptions options, Overrides overrides) throws BadRow {
    for (String name : headed ? format.names() : List.<String>of()) {
      if (!has(name)) {
        throw new BadRow(
            "the header has no column "
                + BadRow.quote(name)
                + ", which format "
                + format
                + " needs");
      }
    }
    return Mapping.of(
        format, names, syntax.sample(sample.subList(preamble, sample.size())), options, overrides);
  }

  /** CacheLib's own traces differ in their names. */
  boolean has(String name) {
    return format == TraceFormat.CACHELIB
        ? Column.of(name).orElseThrow().find(names) >= 0
        : names.stream().anyMatch(cell -> Names.plain(cell).equals(Names.plain(name)));
  }

  private static List<List<String>> split(Separator separator, List<Line> sample) {
    return sample.stream()
        .map(separator::splitLoosely)
        .map(row -> row.isEmpty() ? List.of("") : row)
        .toList();
  }

  /**
   * Mends a header that was split inside or before a remark in brackets, or after a comment sign.
   */
  static List<String> cells(List<String> split) {
    var cells = new ArrayList<String>();
    boolean open = false;
    for (String part :
        split.subList(split.size() > 1 && split.get(0).equals("#") ? 1 : 0, split.size())) {
      if (open || (!cells.isEmpty() && part.matches("[(\\[].*"))) {
        cells.add(cells.remove(cells.size() - 1) + (open ? "," : " ") + part);
      } else {
        cells.add(part);
      }
      open = cells.get(cells.size() - 1).matches(".*[(\\[][^)\\]]*");
    }
    return open ? split : cells;
  }

  /** A title may hold the word "key" too, but it is seldom as wide as the row beneath it. */
  private static boolean isHeader(List<List<String>> rows, int index, Map<Column, String> chosen) {
    List<String> row = cells(rows.get(index));
    return namesAKey(row, chosen)
        && (index + 1 == rows.size()
            || !namesAKey(rows.get(index + 1), chosen)
            || row.size() == rows.get(index + 1).size());
  }

  static boolean namesAKey(List<String> row, Map<Column, String> chosen) {
    String own = chosen.getOrDefault(Column.KEY, chosen.get(Column.OFFSET));
    if (own == null || Fields.isDigits(own) || own.equalsIgnoreCase("none")) {
      return Column.KEY.find(row) >= 0 || Column.OFFSET.find(row) >= 0;
    }
    return row.stream()
        .anyMatch(
            cell ->
                Names.plain(cell).equals(Names.plain(own))
                    || ColumnName.of(cell).is(Names.plain(own)));
  }

  /** A damaged first row must fail like any other, and not pass for a title. */
  private static boolean resemblesData(List<String> row, int width) {
    long filled = row.stream().filter(field -> !field.isEmpty()).count();
    long numbers = row.stream().filter(Times::isTime).count();
    return (2 * numbers > filled && (filled > 1 || Fields.isNumber(row.get(0))))
        || (filled >= width && numbers >= 2 && (Times.isTime(row.get(0)) || numbers >= 3));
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
      if ((name.indexOf('.') < 0 && Column.KEY.find(List.of(name)) >= 0)
          || name.equalsIgnoreCase("keys")) {
        return prose + 1;
      }
    }
    List<String> rest = keys.subList(prose, keys.size());
    return !rest.isEmpty() && rest.stream().allMatch(key -> Fields.isNumber(key) || key.equals("*"))
        ? prose
        : 0;
  }
}
