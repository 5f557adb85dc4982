package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
    // Other programs have a status too, such as 0 or OK.
    if (places.containsKey(Column.STATUS)
        && format.kind != TraceFormat.Kind.LOG
        && !isHttpStatus(values(sample, places.get(Column.STATUS)))) {
      places.remove(Column.STATUS);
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
      keepToKeys(places, format, senses, chosen, sample);
    } else {
      throw new BadRow(
          "no key column is among "
              + list(names)
              + ": name one with --key-column, or give --offset-column for a block trace");
    }
    return places;
  }

  static List<String> values(List<List<String>> sample, int place) {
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
    places.remove(Column.QUERY);
    Integer device = places.get(Column.DEVICE);
    // Beside any other device, a host is as likely to be the client.
    if (device == null || !Names.plain(senses.get(device)).matches("disk|disknumber|minor")) {
      places.remove(Column.HOST);
    }
  }

  private static void keepToKeys(
      Map<Column, Integer> places,
      TraceFormat format,
      List<String> senses,
      Map<Column, String> chosen,
      List<List<String>> sample) {
    places.remove(Column.OFFSET);
    if (!chosen.containsKey(Column.DEVICE)) {
      places.remove(Column.DEVICE);
    }
    boolean web =
        places.containsKey(Column.STATUS)
            || Names.plain(senses.get(places.getOrDefault(Column.KEY, 0))).matches(".*ur[il]");
    Integer host = places.get(Column.HOST);
    // In a format of its own, a log's host is always the site.
    boolean site =
        host != null
            && (format.kind == TraceFormat.Kind.LOG
                || (!chosen.containsKey(Column.DEVICE)
                    && isSite(senses.get(host), values(sample, host))));
    if (!web || !site) {
      places.remove(Column.HOST);
    }
    if (!web || chosen.containsKey(Column.KEY)) {
      places.remove(Column.QUERY);
    }
  }

  private static boolean isHttpStatus(List<String> values) {
    long codes = values.stream().filter(value -> value.matches("[1-5]\\d\\d")).count();
    return 2 * codes > values.stream().filter(value -> !value.isEmpty()).count();
  }

  /**
   * A "hostname" is the machine that logs, and a "host" may be the client, of which there are many.
   */
  private static boolean isSite(String name, List<String> values) {
    ColumnName column = ColumnName.of(name);
    if (!column.is("host")) {
      return !column.is("hostname") && !column.is("major");
    }
    Set<String> distinct = Set.copyOf(values);
    long addresses = distinct.stream().filter(value -> value.matches("[\\d.]+|.*:.*:.*")).count();
    return addresses < 3 && distinct.size() <= Math.max(8, values.size() / 5);
  }

  static String list(List<String> names) {
    return names.stream().limit(20).map(BadRow::quote).collect(Collectors.joining(", "))
        + (names.size() > 20 ? ", ..." : "");
  }
}
