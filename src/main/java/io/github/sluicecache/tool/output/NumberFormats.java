package io.github.sluicecache.tool.output;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Figures as people read them. */
public final class NumberFormats {
  private NumberFormats() {}

  @SuppressWarnings("AnnotateFormatMethod")
  public static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  public static String percent(double share) {
    return Double.isFinite(share) ? format("%.1f%%", 100 * share) : "";
  }

  /** Returns a share of some other amount, with a decimal only where it is small. */
  public static String share(double share) {
    return share < 0.1 ? percent(share) : format("%,.0f%%", 100 * share);
  }

  public static String exactPercent(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
  }

  public static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  /** Returns an estimate to three digits, or nothing if there is none. */
  public static String rough(double number) {
    return !Double.isFinite(number)
        ? ""
        : Math.abs(number) >= 100
            ? format("%,.0f", number)
            : BigDecimal.valueOf(number)
                .round(new MathContext(3))
                .stripTrailingZeros()
                .toPlainString();
  }

  /** Says how a ratio changes, as in "rises from 40.0% to 45.1%". */
  public static String change(double before, double after) {
    return percent(before).equals(percent(after))
        ? "stays at " + percent(after)
        : (after > before ? "rises from " : "falls from ")
            + percent(before)
            + " to "
            + percent(after);
  }
}
