package io.github.sluicecache.cli;

import io.github.sluicecache.support.KeySample;
import io.github.sluicecache.support.Require;
import io.github.sluicecache.support.Units;
import java.math.BigDecimal;
import java.util.function.Supplier;

/** A cache's size as the user gave it. */
record Capacity(BigDecimal amount, Unit unit) {
  private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

  /** What the amount counts. */
  enum Unit {
    ENTRIES,
    BYTES,
    PERCENT
  }

  static Capacity parse(String text) {
    String plain = text.strip();
    if (plain.matches("\\d{1,9}(\\.\\d+)?%")) {
      var percent = new BigDecimal(plain.substring(0, plain.length() - 1));
      Require.positive("capacity", percent.doubleValue());
      return new Capacity(percent, Unit.PERCENT);
    } else if (plain.matches("-?\\d{1,18}")) {
      return of(Require.atLeast("capacity", Long.parseLong(plain), 1), Unit.ENTRIES);
    } else if (plain.matches("(?i).*B")) {
      return of(Units.parseBytes(plain), Unit.BYTES);
    }
    throw Require.invalid("capacity", "'" + text + "'", "like 20000, 5% or 10GiB");
  }

  static Capacity of(long amount, Unit unit) {
    return new Capacity(BigDecimal.valueOf(amount), unit);
  }

  long value() {
    return amount.longValue();
  }

  /** Returns the size to use on a sample of the keys, whose footprint is given in {@code whole}. */
  Capacity resolve(Supplier<Capacity> whole, KeySample sample) {
    if (unit != Unit.PERCENT) {
      return of(sample.scale(value()), unit);
    }
    Capacity footprint = whole.get();
    return of(
        Math.max(1, amount.multiply(footprint.amount).divide(HUNDRED).longValue()), footprint.unit);
  }
}
