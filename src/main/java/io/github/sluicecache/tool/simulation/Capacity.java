package io.github.sluicecache.tool.simulation;

import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.function.Supplier;

/** A cache's size as the user gave it. */
public record Capacity(BigDecimal amount, Unit unit) {
  private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

  /** What the amount counts. */
  public enum Unit {
    ENTRIES,
    BYTES,
    PERCENT
  }

  public static Capacity parse(String text) {
    String plain = text.strip();
    if (plain.matches("\\d{1,9}(\\.\\d+)? ?%")) {
      var percent = new BigDecimal(plain.substring(0, plain.length() - 1).strip());
      Require.positive("capacity", percent.doubleValue());
      return new Capacity(percent, Unit.PERCENT);
    } else if (plain.matches("000\\D*")) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' follows a comma, but commas part a list: write 1000000, 1_000_000 or 1e6");
    } else if (plain.matches("-?[\\d.].*")) {
      return Units.isSize(plain)
          ? of(Units.parseBytes(plain), Unit.BYTES)
          : of(Require.atLeast("capacity", Units.parseCount(plain), 1), Unit.ENTRIES);
    }
    throw Require.invalid("capacity", "'" + text + "'", "like 20000, 5% or 10GiB");
  }

  public static Capacity of(long amount, Unit unit) {
    return new Capacity(BigDecimal.valueOf(amount), unit);
  }

  public long value() {
    return amount.longValue();
  }

  /** Returns the size to use on a sample of the keys, whose footprint is given in {@code whole}. */
  public Capacity resolve(Supplier<Capacity> whole, KeySample sample) {
    if (unit != Unit.PERCENT) {
      return of(sample.scale(value()), unit);
    }
    Capacity footprint = whole.get();
    return of(
        Math.max(1, amount.multiply(footprint.amount).divide(HUNDRED).longValue()), footprint.unit);
  }

  /** Returns a size that is resolved, times a factor. */
  public Capacity times(double factor) {
    return of(Math.max(1, Math.round((double) value() * factor)), unit);
  }

  /** Returns the bytes of a size that is resolved. */
  public double bytes(long itemBytes) {
    return (double) value() * (double) (unit == Unit.BYTES ? 1 : itemBytes);
  }

  /** Returns text that parses to exactly this size. */
  public String argument() {
    return unit == Unit.BYTES
        ? Units.exactBytes(value())
        : unit == Unit.PERCENT ? toString() : Long.toString(value());
  }

  @Override
  public String toString() {
    return switch (unit) {
      case BYTES ->
          Units.exactBytes(value()).length() < 9
              ? Units.exactBytes(value())
              : Units.roughBytes((double) value());
      case ENTRIES -> String.format(Locale.ROOT, "%,d entries", value());
      case PERCENT -> amount + "%";
    };
  }
}
