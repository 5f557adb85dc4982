package io.github.sluicecache.trace.io;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

/** Lines that name their own fields. The columns are the names that the first lines have. */
final class Records implements Syntax {
  /** Passes each field of a line to a consumer. */
  interface Reader {
    void read(Line line, BiConsumer<String, String> fields) throws BadRow;
  }

  private static final Pattern PAIR =
      Pattern.compile("(?<!\\S)([\\w.-]++)=(?:\"([^\"]*+)\"|(\\S*+))");

  private final Map<String, Integer> places = new LinkedHashMap<>();
  private final Reader reader;

  Records(Reader reader, List<Line> sample) {
    this.reader = reader;
    for (Line line : sample) {
      try {
        reader.read(line, (name, value) -> places.putIfAbsent(name, places.size()));
      } catch (BadRow ignored) {
        // The reader will come to it.
      }
    }
  }

  List<String> names() {
    return List.copyOf(places.keySet());
  }

  @Override
  public void split(Line line, Row row, Rows rows) throws BadRow {
    var fields = new ArrayList<>(Collections.nCopies(places.size(), ""));
    boolean[] any = {false};
    reader.read(
        line,
        (name, value) -> {
          Integer place = places.get(name);
          any[0] = true;
          if (place != null) {
            fields.set(place, value);
          }
        });
    if (any[0]) {
      rows.accept(row.set(fields));
    }
  }

  static boolean hasPairs(Line line) {
    return PAIR.matcher(line.text()).results().count() > 1;
  }

  /** Reads {@code name=value} pairs. A line without any has no row. */
  static void readPairs(Line line, BiConsumer<String, String> fields) {
    PAIR.matcher(line.text())
        .results()
        .forEach(pair -> fields.accept(pair.group(1), pair.group(pair.group(2) == null ? 3 : 2)));
  }

  @Override
  public String toString() {
    return "";
  }
}
