package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.TimeParser;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a file's times are read.
 *
 * @param basis why that unit was chosen
 * @param doubtful whether the unit is so uncertain that nothing should be projected from it
 */
public record TimeFormat(TimestampUnit unit, String basis, boolean doubtful, boolean newestFirst) {
  static final TimeFormat NONE = new TimeFormat(TimestampUnit.S, "", false, false);

  private static final String ASSUMED = "taken as ";

  /** A cache whose usual wait between requests is longer has probably been misread. */
  private static final double LONGEST_LIKELY_GAP = 100;

  // The years 2000 and 2050, as a spreadsheet numbers days.
  private static final double FIRST_DAY = 36_526;
  private static final double LAST_DAY = 54_789;

  /**
   * Judges the first times of a file. The user's word comes first, and then its header's or
   * format's.
   */
  static TimeFormat judge(
      List<String> sample,
      @Nullable TimestampUnit given,
      ColumnName name,
      ColumnName key,
      FileFormat format) {
    TimestampUnit stated =
        format == FileFormat.CACHELIB && name.whole().equals("optime")
            ? TimestampUnit.S
            : name.timeUnit();
    double[] numbers =
        sample.stream()
            .filter(text -> FieldValues.isNumber(text) && !FieldValues.isRounded(text))
            .mapToDouble(text -> Double.parseDouble(text.replace(',', '.')))
            .toArray();
    boolean backwards = runsBackwards(sample);
    if (numbers.length == 0) {
      return new TimeFormat(
          given == null ? TimestampUnit.S : given,
          sample.stream().allMatch(String::isEmpty) ? "empty" : "dates",
          false,
          backwards);
    } else if (given != null) {
      return new TimeFormat(given, given.plural, false, backwards);
    }
    // The median, since a few times may be wild.
    double typical = DoubleStream.of(numbers).sorted().toArray()[numbers.length / 2];
    TimestampUnit dated = TimestampUnit.ofDate(typical);
    double gap = typicalGap(numbers);
    if (format == FileFormat.DISKSIM
        && gap > 1e4
        && DoubleStream.of(numbers).allMatch(time -> time % 1 == 0)) {
      return new TimeFormat(
          TimestampUnit.NS,
          ASSUMED + "nanoseconds, as MQSim writes them; see --time-unit",
          false,
          backwards);
    } else if (stated != null) {
      boolean shouldBeADate = !format.countsFromStart() || typical * stated.seconds >= 1e11;
      return dated != null && dated != stated && shouldBeADate
          ? new TimeFormat(
              dated,
              dated.plural + " by their size, where " + stated.plural + " were expected",
              true,
              backwards)
          : new TimeFormat(stated, stated.plural, false, backwards);
    } else if (dated != null && (dated == TimestampUnit.COMPACT || gap * dated.seconds < 86_400)) {
      return new TimeFormat(
          dated,
          dated.plural + ", by their size",
          dated != TimestampUnit.COMPACT && gap * dated.seconds > 3600,
          backwards);
    }
    if (key.is("hashids") && DoubleStream.of(numbers).allMatch(time -> time % 1 == 0)) {
      return new TimeFormat(
          TimestampUnit.MS,
          ASSUMED + "milliseconds, as Mooncake writes them; see --time-unit",
          false,
          backwards);
    }
    boolean mayBeDays = typical > FIRST_DAY && typical < LAST_DAY;
    int decimals = sample.stream().mapToInt(TimeFormat::decimals).max().orElse(0);
    // A time of day without its date is a fraction of one day.
    boolean mayBeTimesOfDay = typical < 1 && DoubleStream.of(numbers).distinct().count() >= 10;
    if ((mayBeDays && name.is("date"))
        || ((mayBeDays || mayBeTimesOfDay) && areWholeTimesOfDay(numbers, decimals))) {
      return new TimeFormat(
          TimestampUnit.DAYS, "a spreadsheet's days, by their size", false, backwards);
    }
    // Clocks print seconds to 3, 6 or 9 places, and a spreadsheet shows its days to 5 or 8.
    boolean unlikeSeconds =
        mayBeDays && (decimals == 4 || decimals == 5 || decimals == 7 || decimals == 8);
    return new TimeFormat(
        TimestampUnit.S,
        ASSUMED + "seconds; see --time-unit",
        decimals == 0 || gap > LONGEST_LIKELY_GAP || typical > 1e10 || unlikeSeconds,
        backwards);
  }

  /** Returns the first of some times that can be read, or NaN. */
  double first(List<String> sample) {
    try {
      return new TimeParser()
          .seconds(
              sample.stream()
                  .filter(text -> !text.isEmpty() && !text.equals("-"))
                  .findFirst()
                  .orElse(""),
              unit);
    } catch (BadRowException e) {
      // The reader will come to it.
      return Double.NaN;
    }
  }

  /** Returns the unit if nothing but custom vouches for it, and otherwise an empty string. */
  public String assumedUnit() {
    return basis.startsWith(ASSUMED) ? unit.plural : "";
  }

  /** Returns the places after the point, without zeros at the end. */
  private static int decimals(String text) {
    return FieldValues.isNumber(text)
        ? text.replaceFirst("^\\d*[.,]?", "").replaceFirst("0+$", "").length()
        : 0;
  }

  /**
   * Returns whether the numbers, read as days, all fall on whole seconds, or else on milliseconds.
   */
  private static boolean areWholeTimesOfDay(double[] days, int decimals) {
    double perDay = decimals >= 10 ? 86_400_000 : 86_400;
    double rounding = Math.max(perDay * Math.pow(10, -decimals), 0.005);
    return decimals >= 6
        && DoubleStream.of(days).distinct().count() > 2
        && DoubleStream.of(days)
            .map(day -> day % 1 * perDay)
            .allMatch(time -> Math.abs(time - Math.rint(time)) <= rounding);
  }

  private static double typicalGap(double[] times) {
    double[] gaps =
        IntStream.range(1, times.length)
            .mapToDouble(i -> Math.abs(times[i] - times[i - 1]))
            .sorted()
            .toArray();
    return gaps.length == 0 ? 0 : gaps[(gaps.length - 1) / 2];
  }

  /** Logs are often a little out of order, and a file that runs backwards hardly ever rises. */
  private static boolean runsBackwards(List<String> sample) {
    var times = new TimeParser();
    int rises = 0;
    int falls = 0;
    double last = Double.NaN;
    for (String text : sample.stream().filter(each -> !each.isEmpty()).toList()) {
      try {
        double now = times.seconds(text, TimestampUnit.S);
        rises += now > last ? 1 : 0;
        falls += now < last ? 1 : 0;
        last = now;
      } catch (BadRowException ignored) {
        // The reader will come to it.
      }
    }
    return falls >= 2 && falls > 9 * rises;
  }
}
