package io.github.sluicecache.internal.formats.detection;

import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.syntax.Separator;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.formats.values.TimeParser;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What can be told of lines with no header and no known format, from their values alone. */
public final class ColumnGuesser {
  private static final Pattern TIMELIKE =
      Pattern.compile(".*(\\d\\d:\\d\\d:\\d\\d|\\d{4}-\\d\\d-\\d\\d).*|\\[?\\d{9,19}(\\.\\d+)?]?");

  /** Columns that are lined up with spaces, or parted by control characters, as Hive's are. */
  private static final Pattern GAP = Pattern.compile(" {2}|[\\x01-\\x03\\x1c-\\x1f]");

  private ColumnGuesser() {}

  /** Returns whether a line is more than a key. A single space or bar is at home in one. */
  public static boolean hasStructure(Line line) {
    return GAP.matcher(line.text().strip()).find()
        || Separator.TABULAR.stream()
            .anyMatch(
                separator -> {
                  List<String> row =
                      separator.splitLoosely(line).stream()
                          .filter(field -> !field.isEmpty())
                          .toList();
                  boolean loose = separator == Separator.SPACE || separator == Separator.PIPE;
                  return row.size() > 1
                      && (!loose
                          || row.size() > 2
                          || row.stream()
                                  .filter(
                                      field ->
                                          FieldValues.isNumber(field) || field.startsWith("0x"))
                                  .count()
                              > 1
                          || row.stream()
                              .anyMatch(
                                  field ->
                                      field.length() < 100 && TIMELIKE.matcher(field).matches())
                          || (separator == Separator.SPACE
                              && row.stream().limit(2).anyMatch(OperationWords.ANY::knows)));
                });
  }

  /**
   * Names the columns, if one is a key of text, and each other can be only a time, an op or a size.
   */
  static Optional<List<String>> names(List<List<String>> rows) {
    if (rows.isEmpty() || rows.stream().anyMatch(row -> row.size() != rows.get(0).size())) {
      return Optional.empty();
    }
    List<String> names =
        IntStream.range(0, rows.get(0).size())
            .mapToObj(i -> name(rows.stream().map(row -> row.get(i)).toList()))
            .toList();
    boolean certain =
        !names.contains("")
            && Set.copyOf(names).size() == names.size()
            && names.contains("key")
            && (names.contains("time") || names.contains("op"))
            && (!names.contains("size") || names.indexOf("size") > names.indexOf("key"));
    return certain ? Optional.of(names) : Optional.empty();
  }

  private static String name(List<String> values) {
    if (values.stream().allMatch(OperationWords.ANY::knows)) {
      return "op";
    } else if (values.stream()
        .allMatch(
            value ->
                FieldValues.isNumber(value)
                    ? TimestampUnit.ofDate(Double.parseDouble(value.replace(',', '.'))) != null
                    : TimeParser.isTime(value))) {
      return "time";
    } else if (values.stream()
        .allMatch(value -> FieldValues.isDigits(value) || value.equals("-"))) {
      return "size";
    }
    return values.stream().noneMatch(value -> FieldValues.isNumber(value) || value.startsWith("0x"))
        ? "key"
        : "";
  }
}
