package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What each column of a file means, whatever its syntax.
 *
 * @param names the columns as the user would name them
 * @param warnings what looks wrong in the first rows
 */
record Mapping(
    List<String> names,
    Map<Column, Integer> places,
    Ops ops,
    ByteUnit offsetUnit,
    ByteUnit sizeUnit,
    Timing timing,
    List<String> warnings) {
  private static final int PAGE = 4096;

  /** Applies the user's word, then the names, and then what the first rows suggest. */
  static Mapping of(
      TraceFormat format,
      List<String> names,
      List<List<String>> sample,
      ReadOptions options,
      Overrides given)
      throws BadRow {
    List<String> senses = names.stream().map(format::sense).toList();
    Map<Column, Integer> places = Places.of(format, names, senses, options.columns(), sample);
    Function<Column, ColumnName> name =
        column ->
            ColumnName.of(
                places.containsKey(column) ? senses.get(places.getOrDefault(column, 0)) : "");
    int stretchy = format.stretchy();
    Function<Column, List<String>> values =
        column -> {
          int place = places.getOrDefault(column, Integer.MAX_VALUE);
          boolean fromEnd = stretchy >= 0 && place > stretchy;
          return sample.stream()
              .filter(row -> place < row.size() && (!fromEnd || row.size() >= names.size()))
              .map(row -> row.get(fromEnd ? place + row.size() - names.size() : place))
              .toList();
        };

    ByteUnit offsetUnit =
        first(given.offset(), name.apply(Column.OFFSET).byteUnit(), ByteUnit.BYTES);
    List<String> sizes = values.apply(Column.SIZE);
    List<String> offsets = values.apply(Column.OFFSET);
    // Beside an offset in sectors, a size that is not whole sectors cannot be in bytes.
    boolean sizesLookLikeSectors =
        offsetUnit == ByteUnit.SECTORS && !areMultiples(sizes, ByteUnit.SECTORS.bytes, 1);
    ByteUnit sizeUnit =
        first(
            given.size(),
            name.apply(Column.SIZE).byteUnit(),
            sizesLookLikeSectors ? ByteUnit.SECTORS : ByteUnit.BYTES);
    String warning = "";
    if (given.offset() == null
        && given.size() == null
        && offsetUnit == ByteUnit.SECTORS
        && sizeUnit == ByteUnit.SECTORS) {
      if (format.kind == TraceFormat.Kind.POSITIONAL
          && options.format() == null
          && areMultiples(sizes, PAGE, 4)
          && areMultiples(offsets, PAGE, 4)) {
        offsetUnit = ByteUnit.BYTES;
        sizeUnit = ByteUnit.BYTES;
        warning =
            "offsets and sizes are taken as bytes, since as sectors every request would be 2 MiB or"
                + " more; see --offset-unit and --size-unit";
      } else if (format.kind != TraceFormat.Kind.LOG
          && areMultiples(sizes, ByteUnit.SECTORS.bytes, 4)) {
        warning =
            "sizes are taken as sectors, but are all multiples of 512; if they are bytes, pass"
                + " --size-unit bytes and check --offset-unit";
      }
    } else if (given.size() == null
        && places.containsKey(Column.OFFSET)
        && sizeUnit == ByteUnit.BYTES
        && sizes.size() > 3
        && sizes.stream().allMatch(size -> size.matches("8|16|32|64|128|256"))) {
      warning =
          "sizes are taken as bytes, but look like sectors; see --size-unit and --offset-unit";
    }

    boolean web =
        places.containsKey(Column.STATUS)
            && name.apply(Column.OP).whole().endsWith("method")
            && format.ops.equals(Ops.ANY);
    Ops ops =
        (web ? Ops.HTTP : format.ops)
            .then(
                places.containsKey(Column.OFFSET) && format.ops.equals(Ops.ANY)
                    ? Ops.BLOCK
                    : Ops.NONE)
            .then(name.apply(Column.OP).ops())
            .then(given.ops());
    Timing timing =
        places.containsKey(Column.TIME)
            ? Timing.judge(
                values.apply(Column.TIME), given.time(), name.apply(Column.TIME).tick(), format)
            : Timing.NONE;
    var warnings = new ArrayList<>(warning.isEmpty() ? List.<String>of() : List.of(warning));
    // The other formats say what each of their columns is.
    if (format == TraceFormat.CSV || format.kind == TraceFormat.Kind.RECORDS) {
      warnings.addAll(UnusedColumns.warnings(names, places, options.columns(), sample));
    }
    return new Mapping(names, places, ops, offsetUnit, sizeUnit, timing, warnings);
  }

  private static ByteUnit first(
      @Nullable ByteUnit given, @Nullable ByteUnit named, ByteUnit otherwise) {
    return given != null ? given : named != null ? named : otherwise;
  }

  private static boolean areMultiples(List<String> values, int factor, int least) {
    List<Long> numbers =
        values.stream()
            .filter(value -> Fields.isDigits(value) && value.length() < 19)
            .map(Long::valueOf)
            .toList();
    return numbers.size() >= least
        && numbers.stream().allMatch(number -> number % factor == 0)
        && numbers.stream().anyMatch(number -> number > 0);
  }

  /** Returns a column's place, or -1. */
  int place(Column column) {
    return places.getOrDefault(column, -1);
  }

  /** Says how the file is understood. */
  String describe(ReadOptions options) {
    var parts = new StringJoiner("; ");
    String owner =
        Stream.of(Column.HOST, Column.DEVICE)
            .filter(places::containsKey)
            .map(this::label)
            .collect(Collectors.joining(" and "));
    String within = owner.isEmpty() ? "" : " of " + owner;
    if (places.containsKey(Column.OFFSET)) {
      parts.add(
          "key: "
              + (options.wholeRequests()
                  ? "the request"
                  : "each " + options.pageBytes() + "-byte page")
              + " at "
              + label(Column.OFFSET)
              + " in "
              + Names.of(offsetUnit)
              + within);
    } else {
      parts.add(
          "key: "
              + label(Column.KEY)
              + (places.containsKey(Column.QUERY) ? " with " + label(Column.QUERY) : "")
              + within);
    }
    parts.add(
        places.containsKey(Column.OP)
            ? "op: " + label(Column.OP)
            : "no op column, so all are reads");
    parts.add(
        places.containsKey(Column.SIZE)
            ? "size: "
                + label(Column.SIZE)
                + (places.containsKey(Column.KEY_SIZE) ? " plus " + label(Column.KEY_SIZE) : "")
                + " in "
                + Names.of(sizeUnit)
            : "no size column, so " + options.pageBytes() + " bytes each");
    parts.add(
        places.containsKey(Column.TIME)
            ? "time: " + label(Column.TIME) + " (" + timing.basis() + ")"
            : "no time column");
    if (places.containsKey(Column.STATUS)) {
      parts.add("status: " + label(Column.STATUS));
    }
    if (places.containsKey(Column.COUNT)) {
      parts.add("count: " + label(Column.COUNT));
    }
    List<String> ignored =
        IntStream.range(0, names.size())
            .filter(i -> !places.containsValue(i) && !names.get(i).isEmpty())
            .mapToObj(names::get)
            .toList();
    if (!ignored.isEmpty()) {
      parts.add("ignored: " + Places.list(ignored));
    }
    return parts.toString();
  }

  private String label(Column column) {
    String name = names.get(place(column));
    return "column "
        + (place(column) + 1)
        + (Fields.isDigits(name) ? "" : " " + BadRow.quote(name));
  }
}
