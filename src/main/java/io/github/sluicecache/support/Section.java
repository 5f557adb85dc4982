package io.github.sluicecache.support;

import java.util.function.LongUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * A named run of numbers: one part of what an admitter has learned, on its way to a file or to an
 * admitter of another size. It is read once, in order, so a large one needs no copy.
 */
public final class Section {
  private final String name;
  private final long length;
  private final LongUnaryOperator words;
  private long position;

  /** Creates a section whose words are asked for by index, in order. */
  public Section(String name, long length, LongUnaryOperator words) {
    this.name = name;
    this.length = length;
    this.words = words;
  }

  public static Section of(String name, long... words) {
    return new Section(name, words.length, i -> words[(int) i]);
  }

  public static Section ofDoubles(String name, double... numbers) {
    return of(name, DoubleStream.of(numbers).mapToLong(Double::doubleToLongBits).toArray());
  }

  /** Returns a few words that describe a table, followed by the table. */
  public static Section ofTable(String name, long[] header, long length, LongUnaryOperator table) {
    return new Section(
        name,
        header.length + length,
        i -> i < header.length ? header[(int) i] : table.applyAsLong(i - header.length));
  }

  /** Returns the words that are yet to be read, under another name. */
  public Section renamed(String other) {
    return new Section(other, remaining(), index -> next());
  }

  public String name() {
    return name;
  }

  public long remaining() {
    return length - position;
  }

  public long next() {
    if (position == length) {
      throw new IllegalArgumentException("its section " + name + " is too short");
    }
    return words.applyAsLong(position++);
  }

  public double nextDouble() {
    return Double.longBitsToDouble(next());
  }
}
