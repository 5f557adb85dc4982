package io.github.sluicecache.trace.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * The ways that a line is split into fields. Fields come back unquoted and without outer spaces.
 */
enum Separator {
  COMMA(','),
  SEMICOLON(';'),
  TAB('\t'),
  PIPE('|'),
  SPACE(' '),
  /** The line is one field. No line holds a NUL. */
  NONE('\0');

  private final char mark;

  Separator(char mark) {
    this.mark = mark;
  }

  /** Returns whether a line holds nothing, as when a spreadsheet saves an empty row. */
  static boolean isBlank(String line) {
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c != ',' && c != ';' && c != '"' && !isSpace(c)) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether a line ends inside a quoted field, which then goes on in the next line. */
  boolean endsInQuotes(String line) {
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

  List<String> split(String line) throws BadRow {
    List<String> fields = line.indexOf('"') < 0 ? splitPlain(line) : splitQuoted(line);
    if (this == SPACE) {
      fields.removeIf(String::isEmpty);
      joinDates(fields);
    }
    return fields;
  }

  private List<String> splitPlain(String line) {
    String text = this == SPACE ? line.replace('\t', ' ') : line;
    var fields = new ArrayList<String>();
    int start = 0;
    for (int end; (end = text.indexOf(mark, start)) >= 0; start = end + 1) {
      fields.add(trim(text.substring(start, end)));
    }
    fields.add(trim(text.substring(start)));
    return fields;
  }

  private List<String> splitQuoted(String line) throws BadRow {
    // The library would take the separator itself for padding if that is white space.
    var format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(mark)
            .setIgnoreSurroundingSpaces(this != SPACE)
            .get();
    try (var parser = CSVParser.parse(this == SPACE ? line.replace('\t', ' ') : line, format)) {
      var fields = new ArrayList<String>();
      parser.iterator().next().forEach(field -> fields.add(trim(field)));
      return fields;
    } catch (IOException | UncheckedIOException e) {
      if (this == NONE) {
        return splitPlain(line);
      }
      throw new BadRow("a quoted field is not closed, or has text after its closing quote");
    }
  }

  /** Mends "2024-03-01 9:30:00 AM", which spaces have split in three. */
  private static void joinDates(List<String> fields) {
    for (int i = 0; i + 1 < fields.size(); i++) {
      if (fields.get(i + 1).indexOf(':') > 0 && Times.isDate(fields.get(i))) {
        do {
          fields.set(i, fields.get(i) + " " + fields.remove(i + 1));
        } while (i + 1 < fields.size() && fields.get(i + 1).matches("(?i)[AP]M|UTC|GMT"));
      }
    }
  }

  private static String trim(String field) {
    int start = 0;
    int end = field.length();
    while (start < end && isSpace(field.charAt(start))) {
      start++;
    }
    while (end > start && isSpace(field.charAt(end - 1))) {
      end--;
    }
    return field.substring(start, end);
  }

  private static boolean isSpace(char c) {
    return c == ' ' || c == '\t' || c == '\u00a0';
  }
}
