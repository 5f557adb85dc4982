package io.github.sluicecache.internal.formats.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.sluicecache.internal.formats.input.ByteSearch;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The fields of one record, as ranges of UTF-8 bytes, so that most are parsed with no string.
 * Reused.
 */
public final class Row {
  private static final int SAFE_DIGITS = 18;
  private static final double[] POWERS =
      IntStream.rangeClosed(0, 20).mapToDouble(i -> Math.pow(10, i)).toArray();

  private byte[] bytes = {};
  private int[] starts = new int[16];
  private int[] ends = new int[16];
  private int size;

  public static Row of(List<String> fields) {
    return new Row().set(fields);
  }

  Row set(List<String> fields) {
    var text = new ByteArrayOutputStream();
    size = 0;
    for (String field : fields) {
      int start = text.size();
      text.writeBytes(field.getBytes(UTF_8));
      add(start, text.size());
    }
    bytes = text.toByteArray();
    return this;
  }

  void clear(byte[] source) {
    bytes = source;
    size = 0;
  }

  void add(int start, int end) {
    if (size == starts.length) {
      starts = Arrays.copyOf(starts, 2 * size);
      ends = Arrays.copyOf(ends, 2 * size);
    }
    starts[size] = start;
    ends[size++] = end;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty(int field) {
    return starts[field] == ends[field];
  }

  public String text(int field) {
    return new String(bytes, starts[field], ends[field] - starts[field], UTF_8);
  }

  public List<String> texts() {
    return IntStream.range(0, size).mapToObj(this::text).toList();
  }

  /** Returns the value of a field of up to 18 digits and nothing else, or -1. */
  public long digits(int field) {
    return digits(starts[field], ends[field]);
  }

  private long digits(int from, int to) {
    if (to == from || to - from > SAFE_DIGITS) {
      return -1;
    }
    long value = 0;
    for (int i = from; i < to; i++) {
      int digit = bytes[i] - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = 10 * value + digit;
    }
    return value;
  }

  /** Returns the value of a field such as 12 or 12.5, or a negative number. */
  public double decimal(int field) {
    long whole = digits(field);
    if (whole >= 0) {
      return (double) whole;
    }
    int point = ByteSearch.indexOf(bytes, starts[field], ends[field], '.');
    long fraction = point < ends[field] ? digits(point + 1, ends[field]) : -1;
    return fraction < 0
        ? -1
        : (double) digits(starts[field], point)
            + (double) fraction / POWERS[ends[field] - point - 1];
  }

  public boolean hasLeadingZero(int field) {
    return ends[field] - starts[field] > 1 && bytes[starts[field]] == '0';
  }

  /** Returns a number that stands for a field of up to 8 bytes, or 0. */
  public long packed(int field) {
    long packed = 0;
    for (int i = starts[field]; i < ends[field] && ends[field] - starts[field] <= Long.BYTES; i++) {
      packed = packed << Byte.SIZE | Byte.toUnsignedLong(bytes[i]);
    }
    return packed;
  }
}
