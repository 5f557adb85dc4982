package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.text.Names;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Finds the columns that are not used, although their names say that they could change the result.
 */
record UnusedColumns(
    List<String> names,
    Map<ColumnRole, Integer> places,
    Map<ColumnRole, String> chosen,
    List<List<String>> sample) {
  private static final Pattern WORD_BREAK = Pattern.compile("[^A-Za-z0-9]+|(?<=[a-z])(?=[A-Z])");

  /** The words that suggest each use. */
  private static final Map<ColumnRole, Set<String>> WORDS =
      Map.of(
          ColumnRole.OFFSET,
          Set.of("offset", "off", "lba", "lbn", "sector", "pos", "position", "range"),
          ColumnRole.SIZE,
          Set.of("size", "bytes"),
          ColumnRole.STATUS,
          Set.of("status", "code"),
          ColumnRole.OP,
          Set.of("op", "operation", "method", "cmd", "command"),
          ColumnRole.TIME,
          Set.of("time", "timestamp", "ts"),
          ColumnRole.DEVICE,
          Set.of(
              "host",
              "site",
              "domain",
              "bucket",
              "tenant",
              "namespace",
              "table",
              "db",
              "query",
              "file",
              "inode",
              "ino",
              "fd",
              "disk",
              "dev",
              "device",
              "volume"));

  /** An offset with one of these in its name is no place in a file. */
  private static final Set<String> OTHER_OFFSETS =
      Set.of("tz", "utc", "gmt", "zone", "time", "clock");

  /** Asks about each use that has no column and that the user has not ruled out, or only warns. */
  void check(List<String> questions, List<String> warnings) {
    for (ColumnRole use :
        List.of(
            ColumnRole.OFFSET,
            ColumnRole.DEVICE,
            ColumnRole.OP,
            ColumnRole.SIZE,
            ColumnRole.TIME,
            ColumnRole.STATUS)) {
      boolean covered =
          places.containsKey(use)
              || (use == ColumnRole.OFFSET && places.containsKey(ColumnRole.RANGE));
      if (!covered && !chosen.containsKey(use)) {
        IntStream.range(0, names.size())
            .filter(i -> !places.containsValue(i) || isBlockAsKey(use, i, names, places))
            .filter(i -> suits(use, names.get(i), ColumnResolver.values(sample, i)))
            .findFirst()
            .ifPresent(
                i ->
                    (changesResult(use, i) ? questions : warnings)
                        .add(warning(use, names.get(i), i)));
      }
    }
    if (places.containsKey(ColumnRole.OFFSET)) {
      askWhich(ColumnRole.OFFSET, questions);
      askWhich(ColumnRole.SIZE, questions);
    }
  }

  /** A time changes no count, and a host is as likely to be the client as part of the key. */
  private boolean changesResult(ColumnRole use, int place) {
    Integer key = places.getOrDefault(ColumnRole.KEY, places.get(ColumnRole.OFFSET));
    return switch (use) {
      case TIME -> false;
      case DEVICE ->
          key != null
              && !ColumnName.of(names.get(place)).whole().contains("host")
              && distinct(key, place) > distinct(key, key);
      default -> true;
    };
  }

  private long distinct(int one, int other) {
    return sample.stream()
        .filter(row -> Math.max(one, other) < row.size())
        .map(row -> List.of(row.get(one), row.get(other)))
        .distinct()
        .count();
  }

  /** A block trace may give a request's place on the device, and its place in a file too. */
  private void askWhich(ColumnRole use, List<String> questions) {
    List<Integer> candidates = use.candidates(names);
    if (!chosen.containsKey(use)
        && candidates.stream().map(place -> ColumnResolver.values(sample, place)).distinct().count()
            > 1) {
      questions.add(
          "the "
              + Names.of(use)
              + " could be any of "
              + ColumnResolver.list(candidates.stream().map(names::get).toList())
              + ": choose with "
              + use.flag());
    }
  }

  /** A block beside a device and a size is usually where a request starts, and not a whole item. */
  private static boolean isBlockAsKey(
      ColumnRole use, int place, List<String> names, Map<ColumnRole, Integer> places) {
    return use == ColumnRole.OFFSET
        && ColumnName.of(names.get(place)).is("block")
        && places.containsKey(ColumnRole.SIZE)
        && ColumnRole.DEVICE.find(names) >= 0;
  }

  private static boolean suits(ColumnRole use, String name, List<String> values) {
    Set<String> words =
        Set.copyOf(
            List.of(
                WORD_BREAK.matcher(name).replaceAll(" ").toLowerCase(Locale.ROOT).split(" ", -1)));
    boolean named = !Collections.disjoint(words, WORDS.getOrDefault(use, Set.of()));
    boolean varies = Set.copyOf(values).size() > 1;
    boolean numbers = values.stream().anyMatch(FieldValues::isNumber);
    return switch (use) {
      case OFFSET ->
          (named || words.equals(Set.of("block")))
              && varies
              && Collections.disjoint(words, OTHER_OFFSETS);
      case OP -> varies && (named || values.stream().allMatch(OperationWords.ANY::knows));
      case SIZE -> named && numbers;
      case DEVICE ->
          named && varies && Collections.disjoint(words, Set.of("size", "bytes", "time"));
      case STATUS -> named && varies && ColumnResolver.isHttpStatus(values);
      default -> named && varies;
    };
  }

  private static String warning(ColumnRole use, String name, int place) {
    String meaning =
        switch (use) {
          case OFFSET -> "the place of a request within a file or a device";
          case DEVICE -> "part of what names an item";
          case OP -> "the operation";
          case SIZE -> "the size";
          case STATUS -> "the HTTP status";
          default -> "the time";
        };
    return "column "
        + BadRowException.quote(name)
        + " could change the result. If it is "
        + meaning
        + ", pass "
        + use.flag()
        + " "
        + (place + 1)
        + ", and otherwise "
        + use.flag()
        + " none";
  }
}
