package io.github.sluicecache.internal.formats.syntax;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.ByteSearch;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.values.TimeParser;
import io.github.sluicecache.internal.text.Names;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * The ways that a line is split into fields. Fields come back unquoted and without outer spaces.
 */
public enum Separator implements LineSyntax {
  COMMA(','),
  SEMICOLON(';'),
  TAB('\t'),
  PIPE('|'),
  SPACE(' '),
  /** The line is one field. No line holds a NUL. */
  NONE('\0');

  public static final List<Separator> TABULAR = List.of(COMMA, SEMICOLON, TAB, PIPE, SPACE);

  private final char mark;

  Separator(char mark) {
    this.mark = mark;
  }

  /** Returns whether a line ends inside a quoted field, which then goes on in the next line. */
  public boolean endsInQuotes(String line) {
    if (line.indexOf('"') < 0 || this == NONE || this == SPACE) {
      return false;
    }
    boolean quoted = false;
    boolean mayOpen = true;
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == '"' && (quoted || mayOpen)) {
        quoted = !quoted;
        mayOpen = true;
      } else if (!quoted) {
        mayOpen = c == mark || (mayOpen && isSpace(c));
      }
    }
    return quoted;
  }

  @Override
  public void split(Line line, Row row, Rows rows) throws BadRowException {
    if (line.hasQuote) {
      splitQuoted(line, row);
    } else {
      splitPlain(line, row);
    }
    if (this == SPACE
        && (line.hasQuote
            || ByteSearch.indexOf(line.bytes, line.start, line.end, ':') < line.end)) {
      row.set(joinDates(row.texts()));
    }
    rows.accept(row);
  }

  /** Splits a line whatever the state of its quotes. */
  public List<String> splitLoosely(Line line) {
    List<List<String>> rows = sample(List.of(line));
    return rows.isEmpty()
        ? splitLoosely(Line.of(line.text().replace("\"", ""), line.number))
        : rows.get(0);
  }

  private void splitPlain(Line line, Row row) {
    byte[] bytes = line.bytes;
    row.clear(bytes);
    for (int next = line.start; next <= line.end; ) {
      int start = next;
      int end = ByteSearch.indexOf(bytes, start, line.end, mark);
      end = this == SPACE ? ByteSearch.indexOf(bytes, start, end, '\t') : end;
      next = end + 1;
      while (start < end && isSpace((char) bytes[start])) {
        start++;
      }
      while (end > start && isSpace((char) bytes[end - 1])) {
        end--;
      }
      if (end > start || this != SPACE) {
        row.add(start, end);
      }
    }
  }

  private void splitQuoted(Line line, Row row) throws BadRowException {
    // The library would take the separator itself for padding if that is white space.
    var format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(mark)
            .setIgnoreSurroundingSpaces(this != SPACE)
            .get();
    try (var parser =
        CSVParser.parse(this == SPACE ? line.text().replace('\t', ' ') : line.text(), format)) {
      row.set(
          parser.iterator().next().stream()
              .map(String::strip)
              .filter(field -> this != SPACE || !field.isEmpty())
              .toList());
    } catch (IOException | UncheckedIOException e) {
      if (this != NONE) {
        throw new BadRowException(
            "a quoted field is not closed, or has text after its closing quote");
      }
      splitPlain(line, row);
    }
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

  private static boolean isSpace(char c) {
    return c == ' ' || c == '\t';
  }

  @Override
  public String toString() {
    return this == NONE ? "" : Names.of(this) + "-separated";
  }
}
