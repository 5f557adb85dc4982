package io.github.sluicecache.internal.formats.syntax;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Records;
import io.github.sluicecache.internal.formats.input.Row;
import io.github.sluicecache.internal.formats.values.TimeParser;
import io.github.sluicecache.internal.text.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The ways that a line is split into fields. Fields come back unquoted and without outer spaces.
 */
public enum Separator implements LineSyntax {
  COMMA(','),
  SEMICOLON(';'),
  TAB('\t'),
  PIPE('|'),
  SPACE(' '),
  /** The line is one field. */
  NONE(Records.NO_SEPARATOR);

  public static final List<Separator> TABULAR = List.of(COMMA, SEMICOLON, TAB, PIPE, SPACE);

  /** White space beside a quote, and outside it. */
  private static final Pattern PADDED_QUOTE =
      Pattern.compile("(?:^|[,;|\t]) +\"|\" +(?:$|[,;|\t])");

  public final char mark;

  Separator(char mark) {
    this.mark = mark;
  }

  public boolean isPadded(Line line) {
    return this != SPACE
        && this != NONE
        && line.text().indexOf('"') >= 0
        && PADDED_QUOTE.matcher(line.text()).find();
  }

  @Override
  public void split(Line line, Row row, Rows rows) throws BadRowException {
    rows.accept(mend(Records.split(line.text(), mark, isPadded(line))));
  }

  /** Splits a line whatever the state of its quotes. */
  public List<String> splitLoosely(Line line) {
    List<List<String>> rows = sample(List.of(line));
    return rows.isEmpty()
        ? splitLoosely(new Line(line.text().replace("\"", ""), line.number()))
        : rows.get(0);
  }

  /** Finishes a row that was cut at this separator. */
  public Row mend(Row row) {
    if (this == SPACE && row.contains(':')) {
      return row.set(joinDates(row.texts()));
    } else if (this == NONE && row.size() == 1 && row.digits(0) < 0) {
      String key = row.text(0).strip();
      boolean quoted = key.length() > 1 && key.startsWith("\"") && key.endsWith("\"");
      return row.set(
          List.of(quoted ? key.substring(1, key.length() - 1).replace("\"\"", "\"").strip() : key));
    }
    return row;
  }

  /** Mends "2024-03-01 9:30:00 AM", which spaces have split in three. */
  private static List<String> joinDates(List<String> split) {
    var fields = new ArrayList<>(split);
    for (int i = 0; i + 1 < fields.size(); i++) {
      if (fields.get(i + 1).indexOf(':') > 0 && TimeParser.isDate(fields.get(i))) {
        do {
          fields.set(i, fields.get(i) + " " + fields.remove(i + 1));
        } while (i + 1 < fields.size() && fields.get(i + 1).matches("(?i)[AP]M|UTC|GMT"));
      }
    }
    return fields;
  }

  @Override
  public String toString() {
    return this == NONE ? "" : Names.of(this) + "-separated";
  }
}
