package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import io.github.sluicecache.trace.Operation;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Parses the formats whose header says where each field is. */
final class NamedColumns implements RowParser {
  private final Map<Column, Integer> places = new EnumMap<>(Column.class);
  private final Times times = new Times();
  private final int least;
  private final int most;

  NamedColumns(List<String> header, TraceFormat format, Map<Column, String> chosen) throws BadRow {
    for (Column column : Column.values()) {
      int place = column.find(header, chosen);
      boolean required =
          column == Column.KEY
              || chosen.containsKey(column)
              || (format == TraceFormat.CACHELIB && (column == Column.OP || column == Column.SIZE));
      if (place >= 0) {
        places.put(column, place);
      } else if (required) {
        throw new BadRow(
            "the header has no column "
                + BadRow.quote(chosen.getOrDefault(column, Names.of(column)))
                + "; name it with --"
                + Names.of(column)
                + "-column");
      }
    }
    most = header.size();
    least = RowParser.width(header, 1, most);
  }

  boolean has(Column column) {
    return places.containsKey(column);
  }

  @Override
  public void parse(List<String> row, Request request) throws BadRow {
    RowParser.width(row, least, most);
    String time = field(row, Column.TIME, "");
    request.seconds = time.isEmpty() ? Double.NaN : times.seconds(time, 1);
    request.operation = Fields.operation(field(row, Column.OP, "r"));
    long key = Fields.key("key", field(row, Column.KEY, ""));
    if (has(Column.SIZE)) {
      String size = field(row, Column.SIZE, "");
      request.object(
          key,
          storedBytes(
              request.operation,
              Fields.whole("key size", field(row, Column.KEY_SIZE, "0")),
              size.isEmpty() ? 0 : Fields.whole("size", size)));
    } else {
      request.item(key);
    }
    request.repeat(Fields.whole("op_count", field(row, Column.COUNT, "1")), 0);
  }

  /** A read that missed in the traced cache has no value, so its size stays unknown. */
  static long storedBytes(Operation operation, long keyBytes, long valueBytes) {
    if (valueBytes == 0 && operation == Operation.READ) {
      return 0;
    }
    return keyBytes + valueBytes < 0 ? Long.MAX_VALUE : keyBytes + valueBytes;
  }

  private String field(List<String> row, Column column, String fallback) {
    Integer place = places.get(column);
    return place == null ? fallback : row.get(place);
  }
}
