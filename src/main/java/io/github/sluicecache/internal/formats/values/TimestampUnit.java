package io.github.sluicecache.internal.formats.values;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a number in a column of times counts. */
@SuppressWarnings("ImmutableEnumChecker")
public enum TimestampUnit {
  S(1, "seconds", "s sec secs second seconds"),
  MS(1e-3, "milliseconds", "ms msec millis milliseconds"),
  /** The second name is that of the third in UTF-8, after a change to lower case. */
  US(1e-6, "microseconds", "us \u00e2\u00b5s \u00b5s usec micros microseconds"),
  /** Windows counts these from 1601. */
  HUNDRED_NS(1e-7, "100 ns", "100ns"),
  NS(1e-9, "nanoseconds", "ns nsec nanos nanoseconds"),
  /** A spreadsheet counts these from 1900. */
  DAYS(86_400, "days", "days"),
  /** The digits of a date, as in 20231114221320. */
  COMPACT(1, "dates in digits", "compact");

  public final double seconds;
  public final String plural;
  private final List<String> names;

  TimestampUnit(double seconds, String plural, String names) {
    this.seconds = seconds;
    this.plural = plural;
    this.names = List.of(names.split(" ", -1));
  }

  public static @Nullable TimestampUnit named(String name) {
    return Stream.of(values())
        .filter(unit -> unit.names.contains(name.toLowerCase(Locale.ROOT)))
        .findFirst()
        .orElse(null);
  }

  /** Returns the unit in which a number is a date from 1990 to 2099. No two units can both fit. */
  public static @Nullable TimestampUnit ofDate(double number) {
    if (number >= 1990e10 && number < 2100e10 && !Double.isNaN(COMPACT.toSeconds(number))) {
      return COMPACT;
    }
    for (TimestampUnit unit : List.of(S, MS, US, NS, HUNDRED_NS)) {
      double sinceEpoch = number * unit.seconds - (unit == HUNDRED_NS ? 11_644_473_600.0 : 0);
      if (sinceEpoch >= 631_152_000 && sinceEpoch < 4_102_444_800.0) {
        return unit;
      }
    }
    return null;
  }

  public double toSeconds(double number) {
    if (this != COMPACT) {
      return number * seconds;
    }
    long digits = (long) number;
    int day = (int) (digits / 1_000_000);
    int clock = (int) (digits % 1_000_000);
    try {
      return (double)
              LocalDateTime.of(
                      day / 10_000,
                      day / 100 % 100,
                      day % 100,
                      clock / 10_000,
                      clock / 100 % 100,
                      clock % 100)
                  .toEpochSecond(ZoneOffset.UTC)
          + number % 1;
    } catch (DateTimeException e) {
      return Double.NaN;
    }
  }
}
