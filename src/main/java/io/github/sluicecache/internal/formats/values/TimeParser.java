package io.github.sluicecache.internal.formats.values;

import io.github.sluicecache.internal.formats.input.BadRowException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a time field, a number or a date, into seconds. */
public final class TimeParser {
  private static final Pattern DATE = Pattern.compile("(\\d{1,4})([-/.])(\\d{1,2})\\2(\\d{1,4})");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)[T ,:]*(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,12}))?)? ?([AP]M)?"
              + " ?(Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?");

  private static final Pattern NAMED_DATE =
      Pattern.compile(
          "(?i)(?:(\\d{1,2})[ /-])?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*["
              + " /-](?:(\\d{1,2}),? )?(\\d{4})");
  private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";

  private @Nullable String ambiguousDate;
  private String lastText = "";
  private double lastSeconds = Double.NaN;

  public static boolean isDate(String text) {
    return text.length() >= 6 && DATE.matcher(text).matches();
  }

  public static boolean isTime(String text) {
    return FieldValues.isNumber(text) || DATE.matcher(withNumericMonth(text)).lookingAt();
  }

  /** Rewrites a leading "13 Mar 2024", "13/Mar/2024" or "March 13, 2024" as 2024-3-13. */
  private static String withNumericMonth(String text) {
    Matcher date = NAMED_DATE.matcher(text);
    if (!date.lookingAt() || (date.group(1) == null) == (date.group(3) == null)) {
      return text;
    }
    int month = MONTHS.indexOf(date.group(2).toLowerCase(Locale.ROOT)) / 3 + 1;
    return date.group(4)
        + "-"
        + month
        + "-"
        + date.group(date.group(1) == null ? 3 : 1)
        + text.substring(date.end());
  }

  /**
   * Returns the time, or NaN if it is valid but too vague to use. Hits do not depend on times, so
   * that need not stop the run.
   */
  public double seconds(String text, TimestampUnit unit) throws BadRowException {
    // A log has many rows in each second.
    if (!text.equals(lastText)) {
      lastSeconds = parse(text, unit);
      lastText = text;
    }
    return lastSeconds;
  }

  private double parse(String text, TimestampUnit unit) throws BadRowException {
    if (text.isEmpty()) {
      return Double.NaN;
    } else if (FieldValues.isNumber(text)) {
      double value = unit.toSeconds(Double.parseDouble(text.replace(',', '.')));
      return FieldValues.isRounded(text) || Double.isInfinite(value) ? Double.NaN : value;
    }
    String numeric = withNumericMonth(text);
    Matcher date = DATE.matcher(numeric);
    boolean dated = date.lookingAt();
    String rest = dated ? numeric.substring(date.end()) : text;
    Matcher clock = CLOCK.matcher(rest);
    try {
      if (clock.matches()) {
        return dated ? days(date) * 86_400 + secondOfDay(clock) : Double.NaN;
      } else if (dated && rest.isEmpty()) {
        days(date);
        return Double.NaN;
      }
    } catch (DateTimeException e) {
      throw new BadRowException("time", text, "is not a real date");
    }
    throw new BadRowException("time", text, "is neither a number nor a date");
  }

  private double days(Matcher date) {
    int first = Integer.parseInt(date.group(1));
    int second = Integer.parseInt(date.group(3));
    int third = Integer.parseInt(date.group(4));
    if (date.group(1).length() == 4) {
      return (double) LocalDate.of(first, second, third).toEpochDay();
    }
    boolean dotted = date.group(2).equals(".");
    LocalDate day =
        dotted || first > 12
            ? LocalDate.of(third, second, first)
            : LocalDate.of(third, first, second);
    if (!dotted && ambiguousDate == null) {
      ambiguousDate = date.group();
    }
    // 03/04 may be March or April. That is harmless only while the date does not change.
    return dotted || date.group().equals(ambiguousDate) ? (double) day.toEpochDay() : Double.NaN;
  }

  private static double secondOfDay(Matcher clock) {
    int hour = Integer.parseInt(clock.group(1));
    if (clock.group(5) != null) {
      hour = hour % 12 + (clock.group(5).equalsIgnoreCase("PM") ? 12 : 0);
    }
    int second = clock.group(3) == null ? 0 : Integer.parseInt(clock.group(3));
    double fraction = clock.group(4) == null ? 0 : Double.parseDouble("0." + clock.group(4));
    String zone = clock.group(6);
    int offset =
        zone == null || Character.isLetter(zone.charAt(0))
            ? 0
            : ZoneOffset.of(zone).getTotalSeconds();
    return LocalTime.of(hour, Integer.parseInt(clock.group(2)), second).toSecondOfDay()
        + fraction
        - offset;
  }
}
