package io.github.sluicecache.internal.formats.syntax;

import io.github.sluicecache.internal.formats.columns.ColumnResolver;
import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Records;
import io.github.sluicecache.internal.formats.input.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lines that name their own fields. The columns are the names that the first lines have. */
public final class NamedFieldSyntax implements LineSyntax {
  /** Passes each field of a line on. */
  public interface Reader {
    void read(Line line, Sink fields) throws BadRowException;
  }

  /** Takes the fields of one line. */
  public interface Sink {
    void scalar(String name, String value);

    default void list(String name, List<String> values) {}
  }

  private static final Pattern PAIR =
      Pattern.compile("(?<!\\S)([\\w.-]++)=(?:\"([^\"]*+)\"|(\\S*+))");

  private final Map<String, Integer> places = new LinkedHashMap<>();
  private final Reader reader;

  /** The list whose elements are the keys, if there is one. It is the last column. */
  private final @Nullable String keyList;

  private final @Nullable String unusedKeyList;

  /** The roles that would change the counts, and that neither a column nor the user has settled. */
  private final List<ColumnRole> openRoles;

  private final Set<String> ignoredNames = new HashSet<>();

  public NamedFieldSyntax(Reader reader, List<Line> sample, Map<ColumnRole, String> columns) {
    String key = columns.get(ColumnRole.KEY);
    this.reader = reader;
    var lists = new LinkedHashSet<String>();
    for (Line line : sample) {
      try {
        reader.read(
            line,
            new Sink() {
              @Override
              public void scalar(String name, String value) {
                if (places.size() <= Records.MOST_COLUMNS) {
                  places.putIfAbsent(name, places.size());
                }
              }

              @Override
              public void list(String name, List<String> values) {
                lists.add(name);
              }
            });
      } catch (BadRowException ignored) {
        // The reader will come to it.
      }
    }
    Map<ColumnRole, String> chosen = key == null ? Map.of() : Map.of(ColumnRole.KEY, key);
    boolean hasScalarKey = key == null && ColumnResolver.namesAKey(names(), chosen);
    String found =
        lists.stream()
            .filter(name -> ColumnResolver.namesAKey(List.of(name), chosen))
            .findFirst()
            .orElse(null);
    keyList = hasScalarKey ? null : found;
    unusedKeyList = hasScalarKey ? found : null;
    if (keyList != null) {
      places.putIfAbsent(keyList, places.size());
    }
    openRoles =
        Stream.of(
                ColumnRole.OP,
                ColumnRole.SIZE,
                ColumnRole.OFFSET,
                ColumnRole.RANGE,
                ColumnRole.STATUS)
            .filter(role -> !columns.containsKey(role) && role.find(names()) < 0)
            .toList();
  }

  public List<String> names() {
    return List.copyOf(places.keySet());
  }

  @Override
  public void split(Line line, Row row, Rows rows) throws BadRowException {
    var found = new Found();
    reader.read(line, found);
    if (found.late != null) {
      throw new BadRowException(
          "the field "
              + BadRowException.quote(found.late)
              + " would change the result, but the first lines lack it: add it to the first line");
    } else if (found.keys != null) {
      for (String key : found.keys) {
        found.fields.set(places.getOrDefault(keyList, 0), key);
        rows.accept(row.set(found.fields));
      }
    } else if (found.any) {
      rows.accept(row.set(found.fields));
    }
  }

  /** One line's fields, in the order of the columns. */
  private final class Found implements Sink {
    final List<String> fields = new ArrayList<>(Collections.nCopies(places.size(), ""));
    @Nullable List<String> keys;
    @Nullable String late;
    boolean any;

    @Override
    public void scalar(String name, String value) {
      Integer place = places.get(name);
      any = true;
      if (place != null) {
        fields.set(place, value);
      } else if (!ignoredNames.contains(name)) {
        if (openRoles.stream().anyMatch(role -> role.find(List.of(name)) >= 0)) {
          late = name;
        } else if (ignoredNames.size() < Records.MOST_COLUMNS) {
          ignoredNames.add(name);
        }
      }
    }

    @Override
    public void list(String name, List<String> values) {
      keys = name.equals(keyList) ? values : keys;
    }
  }

  public static boolean hasPairs(Line line) {
    return PAIR.matcher(line.text()).results().count() > 1;
  }

  /** Reads {@code name=value} pairs. A line without any has no row. */
  public static void readPairs(Line line, Sink fields) {
    PAIR.matcher(line.text())
        .results()
        .forEach(pair -> fields.scalar(pair.group(1), pair.group(pair.group(2) == null ? 3 : 2)));
  }

  @Override
  public String toString() {
    return keyList == null
        ? ""
        : "each element of " + BadRowException.quote(keyList) + " is an access";
  }

  @Override
  public String warning() {
    return unusedKeyList == null
        ? ""
        : "the array "
            + BadRowException.quote(unusedKeyList)
            + " is not used. If its elements are the keys, pass --key-column "
            + unusedKeyList.replaceAll("[^\\w.-]", "?");
  }
}
