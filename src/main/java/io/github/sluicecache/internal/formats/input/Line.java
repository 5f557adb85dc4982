package io.github.sluicecache.internal.formats.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** One line, as a range of UTF-8 bytes. A reader reuses one, so keep only a {@link #copy}. */
public final class Line {
  public byte[] bytes = {};
  public int start;
  public int end;

  /** Counted from 1. */
  public long number;

  public boolean hasQuote;

  /** False for a last line that has no line end. */
  public boolean ended = true;

  public static Line of(String text, long number) {
    var line = new Line();
    line.number = number;
    line.setText(text);
    return line;
  }

  void setText(String text) {
    bytes = text.getBytes(UTF_8);
    start = 0;
    end = bytes.length;
    hasQuote = text.indexOf('"') >= 0;
  }

  public String text() {
    return new String(bytes, start, end - start, UTF_8);
  }

  Line copy() {
    Line copy = of(text(), number);
    copy.ended = ended;
    return copy;
  }

  public boolean hasSameText(Line other) {
    return end - start == other.end - other.start
        && Arrays.equals(bytes, start, end, other.bytes, other.start, other.end);
  }

  /**
   * Returns whether it holds nothing, as when a spreadsheet saves an empty row, or Ctrl-Z ends a
   * file.
   */
  boolean isBlank() {
    for (int i = start; i < end; i++) {
      byte b = bytes[i];
      if (b != ',' && b != ';' && b != '"' && b != ' ' && b != '\t' && b != 0x1a) {
        return false;
      }
    }
    return true;
  }
}
