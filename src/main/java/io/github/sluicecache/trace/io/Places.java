package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds which column is for what, by the user's word and then by the columns' names. */
final class Places {
  private static final String NONE = "none";

  private Places() {}

  static Map<Column, Integer> of(
      TraceFormat format,
      List<String> names,
      List<String> senses,
      Map<Column, String> chosen,
      List<List<String>> sample)
      throws BadRow {
    var places = new EnumMap<Column, Integer>(Column.class);
    for (Column column : Column.values()) {
      column.candidates(senses).stream()
          // A column named id often just numbers the rows.
          .min(
              Comparator.comparing(
                  place -> column == Column.KEY && countsRows(values(sample, place))))
          .ifPresent(place -> places.put(column, place));
    }
    // A name such as cmd may be a detail of some operations, beside a column that has them all.
    if (places.containsKey(Column.OP) && values(sample, places.get(Column.OP)).contains("")) {
      Column.OP.candidates(senses).stream()
          .filter(place -> values(sample, place).stream().allMatch(format.ops::knows))
          .findFirst()
          .ifPresent(place -> places.put(Column.OP, place));
    }
    if (format.kind == TraceFormat.Kind.LOG && names.contains("status")) {
      places.put(Column.STATUS, names.indexOf("status"));
    }
    for (Map.Entry<Column, String> choice : chosen.entrySet()) {
      int place = find(choice.getKey(), choice.getValue(), names);
      if (place < 0) {
        places.remove(choice.getKey());
      } else {
        places.put(choice.getKey(), place);
      }
    }
    if (isBlockTrace(places, chosen)) {
      keepToBlocks(places, senses, chosen);
    } else if (places.containsKey(Column.KEY)) {
      keepToKeys(places, format, chosen);
    } else {
      throw new BadRow(
          "no key column is among "
              + list(names)
              + ": name one with --key-column, or give --offset-column for a block trace");
    }
    return places;
  }

  private static List<String> values(List<List<String>> sample, int place) {
    return sample.stream().filter(row -> place < row.size()).map(row -> row.get(place)).toList();
  }

  private static boolean countsRows(List<String> values) {
    return values.size() > 2
        && values.stream().allMatch(value -> Fields.isDigits(value) && value.length() < 18)
        && IntStream.range(1, values.size())
            .allMatch(i -> Long.parseLong(values.get(i)) == Long.parseLong(values.get(i - 1)) + 1);
  }

  /** Returns the place of a column that the user names or numbers, or -1 for none. */
  static int find(Column column, String choice, List<String> names) throws BadRow {
    List<String> plain = names.stream().map(Names::plain).toList();
    int place = plain.indexOf(Names.plain(choice));
    for (int i = 0; i < names.size() && place < 0; i++) {
      place = ColumnName.of(names.get(i)).is(Names.plain(choice)) ? i : -1;
    }
    if (choice.matches("[1-9]\\d{0,5}") && Integer.parseInt(choice) <= names.size()) {
      return Integer.parseInt(choice) - 1;
    } else if (place >= 0 || choice.equalsIgnoreCase(NONE)) {
      return place;
    }
    throw new BadRow(
        "the header has no column "
            + BadRow.quote(choice)
            + " for "
            + column.flag()
            + ": it has "
            + list(names)
            + ", which are numbered from 1");
  }

  /** Requests that overlap must share pages, so an offset or a device is never a key by itself. */
  private static boolean isBlockTrace(Map<Column, Integer> places, Map<Column, String> chosen) {
    Integer key = places.get(Column.KEY);
    Integer offset = places.get(Column.OFFSET);
    return offset != null
        && (key == null
            || chosen.containsKey(Column.OFFSET)
            || (!chosen.containsKey(Column.KEY) && chosen.containsKey(Column.DEVICE))
            || key.equals(places.get(Column.DEVICE))
            || (key.equals(offset) && places.containsKey(Column.SIZE)));
  }

  private static void keepToBlocks(
      Map<Column, Integer> places, List<String> senses, Map<Column, String> chosen) {
    Integer key = places.remove(Column.KEY);
    if (key != null
        && !key.equals(places.get(Column.OFFSET))
        && chosen.containsKey(Column.KEY)
        && !chosen.containsKey(Column.DEVICE)) {
      places.put(Column.DEVICE, key);
    }
    places.remove(Column.KEY_SIZE);
    Integer device = places.get(Column.DEVICE);
    // Beside any other device, a host is as likely to be the client.
    if (device == null || !Names.plain(senses.get(device)).matches("disk|disknumber|minor")) {
      places.remove(Column.HOST);
    }
  }

  private static void keepToKeys(
      Map<Column, Integer> places, TraceFormat format, Map<Column, String> chosen) {
    places.remove(Column.OFFSET);
    if (!chosen.containsKey(Column.DEVICE)) {
      places.remove(Column.DEVICE);
    }
    if (format != TraceFormat.ACCESS_LOG) {
      places.remove(Column.HOST);
    }
  }

  static String list(List<String> names) {
    return names.stream().limit(20).map(BadRow::quote).collect(Collectors.joining(", "))
        + (names.size() > 20 ? ", ..." : "");
  }
}
