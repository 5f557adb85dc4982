package io.github.sluicecache.internal.formats.syntax;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Row;
import java.util.ArrayList;
import java.util.List;

/** A way of cutting lines into rows of fields. */
public interface LineSyntax {
  /** Takes a row, which lasts only for the call. */
  interface Rows {
    void accept(Row row) throws BadRowException;
  }

  /**
   * Passes on the line's rows, which are none if it is not an event. It may reuse the given row.
   */
  void split(Line line, Row row, Rows rows) throws BadRowException;

  /** Returns the sound rows of some lines. */
  default List<List<String>> sample(List<Line> lines) {
    var rows = new ArrayList<List<String>>();
    for (Line line : lines) {
      try {
        split(line, new Row(), row -> rows.add(row.texts()));
      } catch (BadRowException ignored) {
        // The reader will come to it.
      }
    }
    return rows;
  }

  /** Returns a doubt about how the lines are cut, or an empty string. */
  default String warning() {
    return "";
  }
}
