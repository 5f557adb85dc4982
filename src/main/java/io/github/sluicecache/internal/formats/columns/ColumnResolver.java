package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.text.Names;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds which column is for what, by the user's word and then by the columns' names. */
public final class ColumnResolver {
  private static final String NONE = "none";

  private ColumnResolver() {}

  static Map<ColumnRole, Integer> of(
      FileFormat format,
      List<String> names,
      List<String> senses,
      Map<ColumnRole, String> chosen,
      List<List<String>> sample)
      throws BadRowException {
    var places = new EnumMap<ColumnRole, Integer>(ColumnRole.class);
    for (ColumnRole column : ColumnRole.values()) {
      column.candidates(senses).stream()
          // A column named id often just numbers the rows.
          .min(
              Comparator.comparing(
                  place -> column == ColumnRole.KEY && countsRows(values(sample, place))))
          .ifPresent(place -> places.put(column, place));
    }
    // A name such as cmd may be a detail of some operations, beside a column that has them all.
    if (places.containsKey(ColumnRole.OP)
        && values(sample, places.get(ColumnRole.OP)).contains("")) {
      ColumnRole.OP.candidates(senses).stream()
          .filter(place -> values(sample, place).stream().allMatch(format.ops::knows))
          .findFirst()
          .ifPresent(place -> places.put(ColumnRole.OP, place));
    }
    // Whatever its name, a column that has only the words of operations is theirs.
    if (!places.containsKey(ColumnRole.OP)
        && (format == FileFormat.CSV || format.kind == FileFormat.Kind.RECORDS)) {
      IntStream.range(0, names.size())
          .filter(
              place ->
                  !places.containsValue(place)
                      && !isChosen(place, chosen, names)
                      && areOperations(values(sample, place)))
          .findFirst()
          .ifPresent(place -> places.put(ColumnRole.OP, place));
    }
    // Other programs have a status too, such as 0 or OK.
    if (places.containsKey(ColumnRole.STATUS)
        && format.kind != FileFormat.Kind.LOG
        && !isHttpStatus(values(sample, places.get(ColumnRole.STATUS)))) {
      places.remove(ColumnRole.STATUS);
    }
    for (Map.Entry<ColumnRole, String> choice : chosen.entrySet()) {
      int place = find(choice.getKey(), choice.getValue(), names);
      if (place < 0) {
        places.remove(choice.getKey());
      } else {
        places.put(choice.getKey(), place);
      }
    }
    if (chosen.containsKey(ColumnRole.OFFSET)) {
      Integer range = places.remove(ColumnRole.RANGE);
      if (range == null || !range.equals(places.get(ColumnRole.OFFSET))) {
        places.remove(ColumnRole.RANGE_END);
      }
    }
    if (isBlockTrace(places, chosen)) {
      keepToBlocks(places, format, senses, chosen, sample);
    } else if (places.containsKey(ColumnRole.KEY)) {
      // Different parts of an item are different items.
      Integer offset = places.remove(ColumnRole.OFFSET);
      if (offset != null && !offset.equals(places.get(ColumnRole.KEY))) {
        places.putIfAbsent(ColumnRole.RANGE, offset);
      }
      keepToKeys(places, format, senses, chosen, sample);
    } else {
      throw new BadRowException(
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
        && values.stream().allMatch(value -> FieldValues.isDigits(value) && value.length() < 18)
        && IntStream.range(1, values.size())
            .allMatch(i -> Long.parseLong(values.get(i)) == Long.parseLong(values.get(i - 1)) + 1);
  }

  /** Returns the place of a column that the user names or numbers, or -1 for none. */
  public static int find(ColumnRole column, String choice, List<String> names)
      throws BadRowException {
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
    throw new BadRowException(
        "the header has no column "
            + BadRowException.quote(choice)
            + " for "
            + column.flag()
            + ": it has "
            + list(names)
            + ", which are numbered from 1");
  }

  private static boolean isChosen(int place, Map<ColumnRole, String> chosen, List<String> names) {
    return chosen.values().stream()
        .anyMatch(
            choice ->
                choice.equals(Integer.toString(place + 1))
                    || Names.plain(choice).equals(Names.plain(names.get(place))));
  }

  private static boolean areOperations(List<String> values) {
    List<String> given = values.stream().filter(value -> !value.isEmpty()).toList();
    return 2 * given.size() > values.size() && given.stream().allMatch(OperationWords.ANY::knows);
  }

  /** Requests that overlap must share pages, so an offset or a device is never a key by itself. */
  private static boolean isBlockTrace(
      Map<ColumnRole, Integer> places, Map<ColumnRole, String> chosen) {
    Integer key = places.get(ColumnRole.KEY);
    Integer offset = places.get(ColumnRole.OFFSET);
    return offset != null
        && (key == null
            || chosen.containsKey(ColumnRole.OFFSET)
            || (!chosen.containsKey(ColumnRole.KEY) && chosen.containsKey(ColumnRole.DEVICE))
            || key.equals(places.get(ColumnRole.DEVICE))
            || (key.equals(offset) && places.containsKey(ColumnRole.SIZE)));
  }

  private static void keepToBlocks(
      Map<ColumnRole, Integer> places,
      FileFormat format,
      List<String> senses,
      Map<ColumnRole, String> chosen,
      List<List<String>> sample) {
    places.remove(ColumnRole.RANGE);
    places.remove(ColumnRole.KEY_SIZE);
    Integer key = places.get(ColumnRole.KEY);
    if (key != null
        && !key.equals(places.get(ColumnRole.OFFSET))
        && (chosen.containsKey(ColumnRole.KEY) || !countsRows(values(sample, key)))) {
      // The offset is a place within what the key names.
      Integer device = places.get(ColumnRole.DEVICE);
      keepToKeys(places, format, senses, chosen, sample);
      if (device != null && !device.equals(key)) {
        places.put(ColumnRole.DEVICE, device);
      }
      return;
    }
    places.remove(ColumnRole.KEY);
    places.remove(ColumnRole.QUERY);
    Integer device = places.get(ColumnRole.DEVICE);
    // Beside any other device, a host is as likely to be the client.
    if (device == null || !Names.plain(senses.get(device)).matches("disk|disknumber|minor")) {
      places.remove(ColumnRole.HOST);
    }
  }

  private static void keepToKeys(
      Map<ColumnRole, Integer> places,
      FileFormat format,
      List<String> senses,
      Map<ColumnRole, String> chosen,
      List<List<String>> sample) {
    if (!chosen.containsKey(ColumnRole.DEVICE)) {
      places.remove(ColumnRole.DEVICE);
    }
    boolean web =
        places.containsKey(ColumnRole.STATUS)
            || Names.plain(senses.get(places.getOrDefault(ColumnRole.KEY, 0))).matches(".*ur[il]");
    Integer host = places.get(ColumnRole.HOST);
    // In a format of its own, a log's host is always the site.
    boolean site =
        host != null
            && (format.kind == FileFormat.Kind.LOG
                || (!chosen.containsKey(ColumnRole.DEVICE)
                    && isSite(senses.get(host), values(sample, host))));
    boolean bucket = host != null && ColumnName.of(senses.get(host)).is("bucket");
    if (!bucket && (!web || !site)) {
      places.remove(ColumnRole.HOST);
    }
    if (!web || chosen.containsKey(ColumnRole.KEY)) {
      places.remove(ColumnRole.QUERY);
    }
  }

  static boolean isHttpStatus(List<String> values) {
    long codes = values.stream().filter(value -> FieldValues.status(value) > 0).count();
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
    return names.stream().limit(20).map(BadRowException::quote).collect(Collectors.joining(", "))
        + (names.size() > 20 ? ", ..." : "");
  }

  /** Returns whether a row could be a header, because it names the key or the offset. */
  public static boolean namesAKey(List<String> row, Map<ColumnRole, String> chosen) {
    String own = chosen.getOrDefault(ColumnRole.KEY, chosen.get(ColumnRole.OFFSET));
    if (own == null || FieldValues.isDigits(own) || own.equalsIgnoreCase("none")) {
      return ColumnRole.KEY.find(row) >= 0 || ColumnRole.OFFSET.find(row) >= 0;
    }
    return row.stream()
        .anyMatch(
            cell ->
                Names.plain(cell).equals(Names.plain(own))
                    || ColumnName.of(cell).is(Names.plain(own)));
  }
}
