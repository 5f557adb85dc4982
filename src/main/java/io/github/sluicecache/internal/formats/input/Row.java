package io.github.sluicecache.internal.formats.input;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The fields of one record, as ranges of characters, so that most are parsed with no string.
 * Reused.
 */
public final class Row {
  private static final int SAFE_DIGITS = 18;
  private static final double[] POWERS =
      IntStream.rangeClosed(0, 20).mapToDouble(i -> Math.pow(10, i)).toArray();

  private char[] chars = new char[256];

  /** Each field starts where the last ended. */
  private int[] bounds = new int[17];

  private int size;

  public static Row of(List<String> fields) {
    return new Row().set(fields);
  }

  public Row set(List<String> fields) {
    clear();
    fields.forEach(field -> add(field.toCharArray(), 0, field.length()));
    return this;
  }

  void clear() {
    size = 0;
  }

  void add(char[] source, int start, int end) {
    int used = length() + end - start;
    if (used > chars.length) {
      chars = Arrays.copyOf(chars, 2 * used);
    }
    if (size + 1 == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * size);
    }
    System.arraycopy(source, start, chars, length(), end - start);
    bounds[++size] = used;
  }

  public int size() {
    return size;
  }

  /** Returns the characters of all fields together. */
  int length() {
    return bounds[size];
  }

  /**
   * Returns whether it holds nothing, as when a spreadsheet saves an empty row, or Ctrl-Z ends a
   * file.
   */
  boolean isBlank() {
    for (int i = 0; i < length(); i++) {
      char c = chars[i];
      if (c > ';' || ",;\" \t\u001a".indexOf(c) < 0) {
        return false;
      }
    }
    return true;
  }

  public boolean isEmpty(int field) {
    return bounds[field] == bounds[field + 1];
  }

  public String text(int field) {
    return new String(chars, bounds[field], bounds[field + 1] - bounds[field]);
  }

  public List<String> texts() {
    return IntStream.range(0, size).mapToObj(this::text).toList();
  }

  public boolean contains(char wanted) {
    return indexOf(wanted, 0, length()) < length();
  }

  /** Returns whether two rows start with the same characters, for as far as the other goes. */
  public boolean startsLike(Row other) {
    return length() >= other.length()
        && Arrays.equals(chars, 0, other.length(), other.chars, 0, other.length());
  }

  /** Returns the value of a field of up to 18 digits and nothing else, or -1. */
  public long digits(int field) {
    return digits(bounds[field], bounds[field + 1]);
  }

  private long digits(int from, int to) {
    if (to == from || to - from > SAFE_DIGITS) {
      return -1;
    }
    long value = 0;
    for (int i = from; i < to; i++) {
      int digit = chars[i] - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = 10 * value + digit;
    }
    return value;
  }

  /** Returns the value of a field such as 12 or 12.5, or a negative number. */
  public double decimal(int field) {
    int end = bounds[field + 1];
    int point = indexOf('.', bounds[field], end);
    long whole = digits(bounds[field], point);
    if (whole < 0 || point == end) {
      return (double) whole;
    }
    long fraction = digits(point + 1, end);
    return fraction < 0 ? -1 : (double) whole + (double) fraction / POWERS[end - point - 1];
  }

  private int indexOf(char wanted, int from, int to) {
    while (from < to && chars[from] != wanted) {
      from++;
    }
    return from;
  }

  public boolean hasLeadingZero(int field) {
    return bounds[field + 1] - bounds[field] > 1 && chars[bounds[field]] == '0';
  }

  /** Returns a number that stands for a field of up to 8 characters, or 0. */
  public long packed(int field) {
    long packed = 0;
    for (int i = bounds[field];
        i < bounds[field + 1] && bounds[field + 1] - bounds[field] <= Long.BYTES;
        i++) {
      packed = packed << Byte.SIZE | chars[i];
    }
    return packed;
  }
}
