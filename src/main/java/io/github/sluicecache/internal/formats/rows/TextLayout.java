package io.github.sluicecache.internal.formats.rows;

import io.github.sluicecache.internal.formats.columns.ColumnMapping;
import io.github.sluicecache.internal.formats.columns.ColumnResolver;
import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.columns.UnitOverrides;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Records;
import io.github.sluicecache.internal.formats.syntax.JsonLineReader;
import io.github.sluicecache.internal.formats.syntax.LineSyntax;
import io.github.sluicecache.internal.formats.syntax.LogSyntax;
import io.github.sluicecache.internal.formats.syntax.NamedFieldSyntax;
import io.github.sluicecache.internal.formats.syntax.Separator;
import io.github.sluicecache.internal.formats.syntax.W3cLineReader;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.TimeParser;
import io.github.sluicecache.internal.text.Names;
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
public record TextLayout(
    FileFormat format,
    LineSyntax syntax,
    int preamble,
    boolean headed,
    List<String> names,
    int least,
    int most) {
  private static final int MAX_PREAMBLE = 30;

  public static TextLayout ofLog(FileFormat format, List<Line> sample) {
    int width = format.names().size();
    return new TextLayout(
        format, LogSyntax.of(format, sample), 0, false, format.names(), width, width);
  }

  public static TextLayout ofRecords(
      FileFormat format, List<Line> sample, Map<ColumnRole, String> chosen) {
    NamedFieldSyntax.Reader reader =
        switch (format) {
          case JSON -> JsonLineReader::read;
          case W3C -> new W3cLineReader();
          default -> NamedFieldSyntax::readPairs;
        };
    var records = new NamedFieldSyntax(reader, sample, chosen);
    return new TextLayout(
        format, records, 0, false, records.names(), records.names().size(), records.names().size());
  }

  public static TextLayout ofPositions(FileFormat format, Separator separator, List<Line> sample) {
    List<List<String>> rows = split(separator, sample);
    int width = format.names().size();
    int preamble =
        format == FileFormat.KEYS
            ? preambleOfKeys(rows.stream().map(row -> row.get(0)).toList())
            : (int)
                rows.stream()
                    .limit(MAX_PREAMBLE)
                    .takeWhile(row -> !resemblesData(row, width))
                    .count();
    return new TextLayout(
        format,
        separator,
        preamble,
        false,
        format.names(),
        width,
        format.stretchy() < 0 ? width : Integer.MAX_VALUE);
  }

  /** Finds the header, or takes the first line for it. */
  public static TextLayout ofHeader(
      FileFormat format, Separator separator, List<Line> sample, Map<ColumnRole, String> chosen) {
    List<List<String>> rows = split(separator, sample);
    int header =
        IntStream.range(0, Math.min(MAX_PREAMBLE, rows.size()))
            .filter(i -> isHeader(rows, i, chosen))
            .findFirst()
            .orElse(0);
    return headed(format, separator, rows, header);
  }

  /** Lays out a file whose columns the user numbers, which need have no header. */
  public static TextLayout ofNumbers(
      Separator separator, List<Line> sample, Map<ColumnRole, String> chosen) {
    List<List<String>> rows = split(separator, sample);
    int needed =
        chosen.values().stream()
            .filter(choice -> choice.matches("\\d{1,6}"))
            .mapToInt(Integer::parseInt)
            .max()
            .orElse(1);
    boolean numeric =
        rows.stream().filter(row -> row.stream().anyMatch(TimeParser::isTime)).count() * 2
            > rows.size();
    int preamble =
        (int)
            rows.stream()
                .limit(Math.min(MAX_PREAMBLE, rows.size() - 1))
                .takeWhile(
                    row ->
                        row.get(0).startsWith("#")
                            || (numeric && row.stream().noneMatch(TimeParser::isTime)))
                .count();
    if (preamble == 0
        && rows.size() > 1
        && !numeric
        && rows.get(0).stream().anyMatch(cell -> ColumnRole.of(cell).isPresent())) {
      preamble = 1;
    }
    List<List<String>> data = rows.subList(preamble, rows.size());
    int widest = data.stream().mapToInt(List::size).max().orElseThrow();
    if (preamble > 0 && cells(rows.get(preamble - 1)).size() == data.get(0).size()) {
      return headed(FileFormat.CSV, separator, rows, preamble - 1);
    }
    // In a log, free text makes rows of any width. In a table, another width means shifted columns.
    boolean ragged =
        separator == Separator.SPACE
            || data.stream().filter(row -> row.size() == widest).count() * 10 < data.size() * 9L;
    return new TextLayout(
        FileFormat.CSV,
        separator,
        preamble,
        false,
        IntStream.rangeClosed(1, widest).mapToObj(Integer::toString).toList(),
        ragged ? Math.min(needed, widest) : widest,
        ragged ? Integer.MAX_VALUE : widest);
  }

  private static TextLayout headed(
      FileFormat format, Separator separator, List<List<String>> rows, int header) {
    List<String> names = cells(rows.get(header));
    int least = names.size();
    while (least > 1 && names.get(least - 1).isEmpty()) {
      least--;
    }
    return new TextLayout(format, separator, header + 1, true, names, least, names.size());
  }

  public TextLayout as(FileFormat other) {
    return new TextLayout(other, syntax, preamble, headed, names, least, most);
  }

  public TextLayout named(List<String> others) {
    return new TextLayout(format, syntax, preamble, headed, others, least, most);
  }

  public ColumnMapping mapping(List<Line> sample, ReaderOptions options, UnitOverrides overrides)
      throws BadRowException {
    if (names.size() > Records.MOST_COLUMNS) {
      throw new BadRowException(Records.TOO_WIDE);
    }
    for (String name : headed ? format.names() : List.<String>of()) {
      if (!has(name)) {
        throw new BadRowException(
            "the header has no column "
                + BadRowException.quote(name)
                + ", which format "
                + format
                + " needs");
      }
    }
    return ColumnMapping.of(
        format, names, syntax.sample(sample.subList(preamble, sample.size())), options, overrides);
  }

  /** CacheLib's own traces differ in their names. */
  public boolean has(String name) {
    return format == FileFormat.CACHELIB
        ? ColumnRole.of(name).orElseThrow().find(names) >= 0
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
  public static List<String> cells(List<String> split) {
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
  private static boolean isHeader(
      List<List<String>> rows, int index, Map<ColumnRole, String> chosen) {
    List<String> row = cells(rows.get(index));
    return ColumnResolver.namesAKey(row, chosen)
        && (index + 1 == rows.size()
            || !ColumnResolver.namesAKey(rows.get(index + 1), chosen)
            || row.size() == rows.get(index + 1).size());
  }

  /** A damaged first row must fail like any other, and not pass for a title. */
  private static boolean resemblesData(List<String> row, int width) {
    long filled = row.stream().filter(field -> !field.isEmpty()).count();
    long numbers = row.stream().filter(TimeParser::isTime).count();
    return (2 * numbers > filled && (filled > 1 || FieldValues.isNumber(row.get(0))))
        || (filled >= width && numbers >= 2 && (TimeParser.isTime(row.get(0)) || numbers >= 3));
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
      if ((name.indexOf('.') < 0 && ColumnRole.KEY.find(List.of(name)) >= 0)
          || name.equalsIgnoreCase("keys")) {
        return prose + 1;
      }
    }
    List<String> rest = keys.subList(prose, keys.size());
    return !rest.isEmpty()
            && rest.stream().allMatch(key -> FieldValues.isNumber(key) || key.equals("*"))
        ? prose
        : 0;
  }
}
