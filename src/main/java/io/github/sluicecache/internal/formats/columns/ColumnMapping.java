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
import org.jspecify.annotations.Nullable;

/**
 * What each column of a file means, whatever its syntax.
 *
 * @param names the columns as the user would name them
 * @param warnings what looks wrong in the first rows
 */
public record ColumnMapping(
    List<String> names,
    Map<ColumnRole, Integer> places,
    OperationWords ops,
    ByteUnit offsetUnit,
    ByteUnit sizeUnit,
    TimeFormat timing,
    List<String> warnings) {
  private static final int PAGE = 4096;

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

    ByteUnit offsetUnit =
        first(given.offset(), name.apply(ColumnRole.OFFSET).byteUnit(), ByteUnit.BYTES);
    List<String> sizes = values.apply(ColumnRole.SIZE);
    List<String> offsets = values.apply(ColumnRole.OFFSET);
    // Beside an offset in sectors, a size that is not whole sectors cannot be in bytes.
    boolean sizesLookLikeSectors =
        offsetUnit == ByteUnit.SECTORS && !areMultiples(sizes, ByteUnit.SECTORS.bytes, 1);
    ByteUnit sizeUnit =
        first(
            given.size(),
            name.apply(ColumnRole.SIZE).byteUnit(),
            sizesLookLikeSectors ? ByteUnit.SECTORS : ByteUnit.BYTES);
    String warning = "";
    if (given.offset() == null
        && given.size() == null
        && offsetUnit == ByteUnit.SECTORS
        && sizeUnit == ByteUnit.SECTORS) {
      if (format.kind == FileFormat.Kind.POSITIONAL
          && options.format() == null
          && areMultiples(sizes, PAGE, 4)
          && areMultiples(offsets, PAGE, 4)) {
        offsetUnit = ByteUnit.BYTES;
        sizeUnit = ByteUnit.BYTES;
        warning =
            "offsets and sizes are taken as bytes, since as sectors every request would be 2 MiB or"
                + " more; see --offset-unit and --size-unit";
      } else if (format.kind != FileFormat.Kind.LOG
          && areMultiples(sizes, ByteUnit.SECTORS.bytes, 4)) {
        warning =
            "sizes are taken as sectors, but are all multiples of 512; if they are bytes, pass"
                + " --size-unit bytes and check --offset-unit";
      }
    } else if (given.size() == null
        && places.containsKey(ColumnRole.OFFSET)
        && sizeUnit == ByteUnit.BYTES
        && sizes.size() > 3
        && sizes.stream().allMatch(size -> size.matches("8|16|32|64|128|256"))) {
      warning =
          "sizes are taken as bytes, but look like sectors; see --size-unit and --offset-unit";
    }

    boolean web =
        places.containsKey(ColumnRole.STATUS)
            && name.apply(ColumnRole.OP).whole().endsWith("method")
            && format.ops.equals(OperationWords.ANY);
    OperationWords ops =
        (web ? OperationWords.HTTP : format.ops)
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
    var warnings = new ArrayList<>(warning.isEmpty() ? List.<String>of() : List.of(warning));
    // The other formats say what each of their columns is.
    if (format == FileFormat.CSV || format.kind == FileFormat.Kind.RECORDS) {
      warnings.addAll(UnusedColumns.warnings(names, places, options.columns(), sample));
    }
    if (values.apply(ColumnRole.KEY).stream()
        .anyMatch(key -> key.matches("[A-Z]+ \\S+ HTTP/[\\d.]+"))) {
      warnings.add(
          "the keys are whole request lines, so every method counts as a read, and each HTTP"
              + " version makes another key. Log the method and the URL as fields of their own");
    }
    return new ColumnMapping(names, places, ops, offsetUnit, sizeUnit, timing, warnings);
  }

  private static ByteUnit first(
      @Nullable ByteUnit given, @Nullable ByteUnit named, ByteUnit otherwise) {
    return given != null ? given : named != null ? named : otherwise;
  }

  private static boolean areMultiples(List<String> values, int factor, int least) {
    List<Long> numbers =
        values.stream()
            .filter(value -> FieldValues.isDigits(value) && value.length() < 19)
            .map(Long::valueOf)
            .toList();
    return numbers.size() >= least
        && numbers.stream().allMatch(number -> number % factor == 0)
        && numbers.stream().anyMatch(number -> number > 0);
  }

  /** Returns a column's place, or -1. */
  public int place(ColumnRole column) {
    return places.getOrDefault(column, -1);
  }

  /** Says how the file is understood. */
  public String describe(ReaderOptions options) {
    var parts = new StringJoiner("; ");
    String owner =
        Stream.of(ColumnRole.HOST, ColumnRole.DEVICE)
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
