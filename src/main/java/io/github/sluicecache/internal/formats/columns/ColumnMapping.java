package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.values.ByteUnit;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.text.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What each column of a file means, whatever its syntax.
 *
 * @param names the columns as the user would name them
 * @param firstSeconds the first time that the file gives, or NaN
 * @param questions what only the user can settle, and would change the result
 * @param warnings what looks wrong in the first rows
 */
public record ColumnMapping(
    List<String> names,
    Map<ColumnRole, Integer> places,
    OperationWords ops,
    ByteUnit offsetUnit,
    ByteUnit sizeUnit,
    TimeFormat timing,
    double firstSeconds,
    List<String> questions,
    List<String> warnings) {

  /** Applies the user's word, then the names, and then what the first rows suggest. */
  public static ColumnMapping of(
      FileFormat format,
      List<String> names,
      List<List<String>> sample,
      ReaderOptions options,
      UnitOverrides given)
      throws BadRowException {
    List<String> senses = names.stream().map(format::sense).toList();
    Map<ColumnRole, Integer> places =
        ColumnResolver.of(format, names, senses, options.columns(), sample);
    Function<ColumnRole, ColumnName> name =
        column ->
            ColumnName.of(
                places.containsKey(column) ? senses.get(places.getOrDefault(column, 0)) : "");
    int stretchy = format.stretchy();
    Function<ColumnRole, List<String>> values =
        column -> {
          int place = places.getOrDefault(column, Integer.MAX_VALUE);
          boolean fromEnd = stretchy >= 0 && place > stretchy;
          return sample.stream()
              .filter(row -> place < row.size() && (!fromEnd || row.size() >= names.size()))
              .map(row -> row.get(fromEnd ? place + row.size() - names.size() : place))
              .toList();
        };

    BlockUnits units =
        BlockUnits.judge(
            given,
            name.apply(ColumnRole.OFFSET).byteUnit(),
            name.apply(ColumnRole.SIZE).byteUnit(),
            places.containsKey(ColumnRole.KEY) || format.kind == FileFormat.Kind.LOG
                ? List.of()
                : values.apply(ColumnRole.OFFSET),
            values.apply(ColumnRole.SIZE));
    boolean web =
        places.containsKey(ColumnRole.STATUS)
            && name.apply(ColumnRole.OP).whole().endsWith("method")
            && format.ops.equals(OperationWords.ANY);
    OperationWords ops =
        (web ? OperationWords.ANY_OR_SKIP : format.ops)
            .then(
                places.containsKey(ColumnRole.OFFSET) && format.ops.equals(OperationWords.ANY)
                    ? OperationWords.BLOCK
                    : OperationWords.NONE)
            .then(name.apply(ColumnRole.OP).ops())
            .then(given.ops());
    TimeFormat timing =
        places.containsKey(ColumnRole.TIME)
            ? TimeFormat.judge(
                values.apply(ColumnRole.TIME),
                given.time(),
                name.apply(ColumnRole.TIME),
                name.apply(ColumnRole.KEY),
                format)
            : TimeFormat.NONE;
    var questions = new ArrayList<>(units.questions());
    var warnings = new ArrayList<String>();
    // The other formats say what each of their columns is.
    if (format == FileFormat.CSV || format.kind == FileFormat.Kind.RECORDS) {
      new UnusedColumns(names, places, options.columns(), sample).check(questions, warnings);
    }
    if (values.apply(ColumnRole.KEY).stream()
        .anyMatch(key -> key.matches("[A-Z]+ \\S+ HTTP/[\\d.]+"))) {
      warnings.add(
          "the keys are whole request lines, so every method counts as a read, and each HTTP"
              + " version makes another key. Log the method and the URL as fields of their own");
    }
    return new ColumnMapping(
        names,
        places,
        ops,
        units.offset(),
        units.size(),
        timing,
        timing.first(values.apply(ColumnRole.TIME)),
        questions,
        warnings);
  }

  /** Returns a column's place, or -1. */
  public int place(ColumnRole column) {
    return places.getOrDefault(column, -1);
  }

  /** Says how the file is understood. */
  public String describe(ReaderOptions options) {
    var parts = new StringJoiner("; ");
    String owner =
        Stream.of(ColumnRole.KEY, ColumnRole.HOST, ColumnRole.DEVICE)
            .filter(column -> column != ColumnRole.KEY || places.containsKey(ColumnRole.OFFSET))
            .filter(places::containsKey)
            .map(this::label)
            .collect(Collectors.joining(" and "));
    String within = owner.isEmpty() ? "" : " of " + owner;
    if (places.containsKey(ColumnRole.OFFSET)) {
      parts.add(
          "key: "
              + (options.wholeRequests()
                  ? "the request"
                  : "each " + options.pageBytes() + "-byte page")
              + " at "
              + label(ColumnRole.OFFSET)
              + " in "
              + Names.of(offsetUnit)
              + within);
    } else {
      parts.add(
          "key: "
              + label(ColumnRole.KEY)
              + (places.containsKey(ColumnRole.QUERY) ? " with " + label(ColumnRole.QUERY) : "")
              + (places.containsKey(ColumnRole.RANGE)
                  ? " and the part at " + label(ColumnRole.RANGE)
                  : "")
              + within);
    }
    parts.add(
        places.containsKey(ColumnRole.OP)
            ? "op: " + label(ColumnRole.OP)
            : "no op column, so all are reads");
    parts.add(
        places.containsKey(ColumnRole.SIZE)
            ? "size: "
                + label(ColumnRole.SIZE)
                + (places.containsKey(ColumnRole.KEY_SIZE)
                    ? " plus " + label(ColumnRole.KEY_SIZE)
                    : "")
                + " in "
                + Names.of(sizeUnit)
            : "no size column, so " + options.pageBytes() + " bytes each");
    parts.add(
        places.containsKey(ColumnRole.TIME)
            ? "time: " + label(ColumnRole.TIME) + " (" + timing.basis() + ")"
            : "no time column");
    if (places.containsKey(ColumnRole.STATUS)) {
      parts.add("status: " + label(ColumnRole.STATUS));
    }
    if (places.containsKey(ColumnRole.COUNT)) {
      parts.add("count: " + label(ColumnRole.COUNT));
    }
    List<String> ignored =
        IntStream.range(0, names.size())
            .filter(i -> !places.containsValue(i) && !names.get(i).isEmpty())
            .mapToObj(names::get)
            .toList();
    if (!ignored.isEmpty()) {
      parts.add("ignored: " + ColumnResolver.list(ignored));
    }
    return parts.toString();
  }

  private String label(ColumnRole column) {
    String name = names.get(place(column));
    return "column "
        + (place(column) + 1)
        + (FieldValues.isDigits(name) ? "" : " " + BadRowException.quote(name));
  }
}
