package io.github.sluicecache.internal.formats.values;

import io.github.sluicecache.internal.formats.input.BadRowException;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a time field, a number or a date, into seconds. Not thread-safe. */
public final class TimeParser {
  private static final Pattern DATE = Pattern.compile("\\d{1,4}([-/.])\\d{1,2}\\1\\d{1,4}");
  private static final Pattern TIME_OF_DAY =
      Pattern.compile("(?i)\\d{1,2}:\\d\\d(:\\d\\d([.,]\\d+)?)?( ?[AP]M)?");

  /** The seconds of a time, which are all that most rows change. */
  private static final Pattern SECONDS =
      Pattern.compile("(?<!\\d)\\d{1,2}:\\d\\d:(\\d\\d(?:[.,]\\d+)?)(?![\\d:])");

  /**
   * A way to write dates.
   *
   * @param ambiguous whether the day and the month might be the other way round
   */
  private record Style(DateTimeFormatter format, boolean ambiguous) {}

  /** Most files have no dates, and need not wait for these. */
  private static final class Styles {
    static final List<Style> ALL =
        Stream.concat(
                Stream.of(
                        "uuuu-M-d",
                        "uuuu/M/d",
                        "uuuu.M.d",
                        "d.M.u",
                        "d[ ][/][-][MMMM][MMM][ ][/][-]uuuu",
                        "[MMMM][MMM][ ][/][-]d[,] uuuu")
                    .map(date -> style(date, false)),
                Stream.of("M/d/u", "d/M/u", "M-d-u", "d-M-u").map(date -> style(date, true)))
            .toList();

    static Style style(String date, boolean ambiguous) {
      DateTimeFormatter format =
          new DateTimeFormatterBuilder()
              .parseCaseInsensitive()
              .appendPattern(date)
              .appendPattern(
                  "[['T'][,][:][ ][h:mm[:ss][ ]a][H:mm[:ss]][[ ][XXX][XX][X]['UTC']['GMT']]]")
              .toFormatter(Locale.ENGLISH)
              .withResolverStyle(ResolverStyle.STRICT);
      return new Style(format, ambiguous);
    }
  }

  private @Nullable Style style;
  private @Nullable LocalDate ambiguousDate;

  // The text around the seconds of the last date, and the time of its minute.
  private String before = "";
  private String after = "";
  private double minute = Double.NaN;

  public static boolean isDate(String text) {
    return text.length() >= 6 && DATE.matcher(text).matches();
  }

  public static boolean isTime(String text) {
    return FieldValues.isNumber(text)
        || DATE.matcher(text).lookingAt()
        || (text.matches("(?=.*\\d{4})(\\d{1,2}[ /-])?[A-Za-z]{3,9}[ /-]\\d.*")
            && styleOf(text) != null);
  }

  private static @Nullable Style styleOf(String text) {
    return Styles.ALL.stream()
        .filter(each -> each.format().parseUnresolved(text, new ParsePosition(0)) != null)
        .findFirst()
        .orElse(null);
  }

  /**
   * Returns the time, or NaN if it is valid but too vague to use. Hits do not depend on times, so
   * that need not stop the run.
   */
  public double seconds(String text, TimestampUnit unit) throws BadRowException {
    double seconds =
        before.isEmpty() || !text.startsWith(before) || !text.endsWith(after)
            ? -1
            : secondsIn(text, before.length(), text.length() - after.length());
    if (seconds >= 0) {
      return minute + seconds;
    } else if (FieldValues.isNumber(text)) {
      double value = unit.toSeconds(Double.parseDouble(text.replace(',', '.')));
      return FieldValues.isRounded(text) || Double.isInfinite(value) ? Double.NaN : value;
    } else if (text.isEmpty() || TIME_OF_DAY.matcher(text).matches()) {
      return Double.NaN;
    }
    Matcher found = SECONDS.matcher(text);
    if (!found.find() || (seconds = secondsIn(text, found.start(1), found.end(1))) < 0) {
      return parseDate(text, text);
    }
    String start = text.substring(0, found.start(1));
    String end = text.substring(found.end(1));
    minute = parseDate(start + "00" + end, text);
    before = start;
    after = end;
    return minute + seconds;
  }

  /** Returns the value of seconds such as 07 or 07.25, or -1. */
  private static double secondsIn(String text, int from, int to) {
    double seconds = 0;
    double place = 10;
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      if (i == from + 2 ? c != '.' && c != ',' : c < '0' || c > '9') {
        return -1;
      } else if (i != from + 2) {
        seconds += place * (c - '0');
        place /= 10;
      }
    }
    return to - from >= 2 && seconds < 61 ? seconds : -1;
  }

  private double parseDate(String text, String given) throws BadRowException {
    for (Style each : Stream.concat(Stream.ofNullable(style), Styles.ALL.stream()).toList()) {
      try {
        double seconds = toSeconds(each.format().parse(text), each.ambiguous());
        style = each;
        return seconds;
      } catch (DateTimeException otherStyle) {
        // A file keeps to one, so this is seldom reached after its first row.
      }
    }
    throw new BadRowException(
        "time", given, isTime(text) ? "is not a real date" : "is neither a number nor a date");
  }

  private double toSeconds(TemporalAccessor parsed, boolean ambiguous) {
    LocalDate date = LocalDate.from(parsed);
    LocalTime time = parsed.query(TemporalQueries.localTime());
    ZoneOffset offset = parsed.query(TemporalQueries.offset());
    ambiguousDate = ambiguous && ambiguousDate == null ? date : ambiguousDate;
    // 03/04 may be March or April. That is harmless only while the date does not change.
    return time == null || (ambiguous && !date.equals(ambiguousDate))
        ? Double.NaN
        : (double) date.toEpochSecond(time, offset == null ? ZoneOffset.UTC : offset);
  }
}
