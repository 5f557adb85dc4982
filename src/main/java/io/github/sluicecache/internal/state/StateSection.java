package io.github.sluicecache.internal.state;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.text.Names;
import java.util.function.LongUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A named run of numbers: one part of what an admitter has learned, on its way to a file or to an
 * admitter of another size. It is read once, in order, so a large one needs no copy.
 */
public final class StateSection {
  /**
   * Names an empty section that precedes the state in a checkpoint. A process that finds it follows
   * one that was killed, and cannot know what that one lost or learned after the checkpoint.
   */
  public static final String CHECKPOINT = "checkpoint";

  private final String name;
  private final long length;
  private final LongUnaryOperator words;
  private long position;

  /** Creates a section whose words are asked for by index, in order. */
  public StateSection(String name, long length, LongUnaryOperator words) {
    this.name = name;
    this.length = length;
    this.words = words;
  }

  /** Ends the name of a section that holds for one objective only. Without one it is empty. */
  public static String objectiveSuffix(CostModel cost) {
    return cost.objective().map(objective -> " for " + Names.of(objective)).orElse("");
  }

  public static StateSection of(String name, long... words) {
    return new StateSection(name, words.length, i -> words[(int) i]);
  }

  public static StateSection ofDoubles(String name, double... numbers) {
    return of(name, DoubleStream.of(numbers).mapToLong(Double::doubleToLongBits).toArray());
  }

  /** Returns a copy of the numbers, one to a word. */
  public static StateSection ofFloats(String name, float[] numbers) {
    return ofDoubles(
        name, IntStream.range(0, numbers.length).mapToDouble(i -> numbers[i]).toArray());
  }

  /** Returns a few words that describe a table, followed by the table. */
  public static StateSection ofTable(
      String name, long[] header, long length, LongUnaryOperator table) {
    return new StateSection(
        name,
        header.length + length,
        i -> i < header.length ? header[(int) i] : table.applyAsLong(i - header.length));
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

  public void nextFloats(float[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = (float) nextDouble();
    }
  }

  public double nextDouble() {
    return Double.longBitsToDouble(next());
  }
}
