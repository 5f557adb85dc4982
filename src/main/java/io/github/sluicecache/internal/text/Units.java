package io.github.sluicecache.internal.text;

import io.github.sluicecache.internal.util.Require;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers, sizes and rates as people write them, for the tool and the builder alike. */
public final class Units {
  private static final String NUMBER = "[-+]?(?:\\d+(?:_\\d+)*\\.?\\d*|\\.\\d+)(?:e[-+]?\\d{1,3})?";
  private static final Pattern PLAIN = Pattern.compile("(?i)" + NUMBER);
  private static final Pattern BYTES =
      Pattern.compile("(?i)(" + NUMBER + ")\\s*(?:([KMGTP])(i?)(BW?)?|B|bytes)?");
  private static final Pattern DURATION =
      Pattern.compile("(?i)(\\d{1,9}(?:\\.\\d+)?)?\\s*([a-z]+)");
  private static final String PREFIXES = "KMGTP";
  private static final long MOST_ENTRIES = 1L << 31;

  /** A number of bytes in each period. */
  public record Rate(long bytes, Duration per) {
    public double bytesPerSecond() {
      return (double) bytes / ((double) per.toSeconds() + per.toNanosPart() / 1e9);
    }
  }

  private Units() {}

  /** Parses a number such as 0.3 or 1e6. */
  public static double parseNumber(String text) {
    return decimal(text, "a number such as 0.5").doubleValue();
  }

  /** Parses a whole number such as 1000000, 1_000_000 or 1e6. */
  public static long parseCount(String text) {
    String expected = "a whole number such as 20000 or 1e6";
    if (text.strip().matches("[1-9]\\d{0,2}\\.000")) {
      throw ambiguous(text, text.strip().replace(".", ""), text.strip().replace(".000", ""));
    }
    try {
      return decimal(text, expected).longValueExact();
    } catch (ArithmeticException e) {
      throw isNot(text, expected);
    }
  }

  /** Parses a share such as 0.5 or 50%. */
  public static double parseShare(String text) {
    String plain = text.strip();
    boolean percent = plain.endsWith("%");
    return decimal(
            percent ? plain.substring(0, plain.length() - 1) : plain,
            "a number such as 0.5, 1e6 or 50%")
        .movePointLeft(percent ? 2 : 0)
        .doubleValue();
  }

  /**
   * Parses points of hit ratio, such as 0.5%. Without the sign, 0.5 could mean half a point or 50.
   */
  public static double parsePoints(String text) {
    if (!text.strip().endsWith("%")) {
      throw isNot(text, "a percentage with its % sign, such as 0.5% for half a point");
    }
    double share = parseShare(text);
    if (share < 0 || share > 1) {
      throw isNot(text, "from 0% to 100%");
    }
    return share;
  }

  public static boolean parseSwitch(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw isNot(text, "true or false");
    };
  }

  /**
   * Returns whether a capacity is a size, and so no count of entries.
   *
   * @throws IllegalArgumentException if it could be either, as 1M could
   */
  public static boolean isSize(String text) {
    Matcher size = BYTES.matcher(text.strip());
    if (size.matches()
        && size.group(2) != null
        && size.group(3).isEmpty()
        && size.group(4) == null) {
      BigDecimal count = decimal(size.group(1), "a size").scaleByPowerOfTen(3 * power(size));
      if (count.doubleValue() <= MOST_ENTRIES) {
        throw ambiguous(text, count.toBigInteger() + " for entries", text.strip() + "iB for bytes");
      }
    }
    return text.strip().matches(".*[A-Za-z]");
  }

  private static int power(Matcher size) {
    return 1 + PREFIXES.indexOf(size.group(2).toUpperCase(Locale.ROOT));
  }

  /** Refuses a unit that ends in a small b, which is the symbol for bits. */
  private static void refuseBits(String size, String per) {
    Matcher parts = BYTES.matcher(size);
    if (parts.matches() && size.endsWith("b")) {
      String unit =
          size.substring(parts.end(1), size.length() - 1).toUpperCase(Locale.ROOT).replace('I', 'i')
              + "B";
      String eighth =
          decimal(parts.group(1), "a size").divide(BigDecimal.valueOf(8)).toPlainString();
      throw ambiguous(
          size + per,
          parts.group(1) + unit + per + " for bytes",
          eighth + unit + per + " for bits");
    }
  }

  private static IllegalArgumentException ambiguous(String text, String one, String other) {
    return new IllegalArgumentException(
        "'" + text + "' can be read in two ways: write " + one + ", or " + other);
  }

  /**
   * Parses a size. As on a drive's label, 500GB and 600TBW count in thousands. As in {@code -Xmx}
   * and {@code dd}, 10G counts in powers of 1,024, like 10GiB.
   */
  public static long parseBytes(String text) {
    Matcher size = BYTES.matcher(text.strip());
    if (!size.matches()) {
      throw isNot(text, "a size such as 4096B, 500GB or 10GiB");
    }
    // In a size, 400gb is only a lazy spelling, but 400Gb looks deliberate.
    if (!text.equals(text.toLowerCase(Locale.ROOT))) {
      refuseBits(text.strip(), "");
    }
    BigDecimal bytes = decimal(size.group(1), "a size");
    if (size.group(2) != null) {
      boolean thousands = size.group(3).isEmpty() && size.group(4) != null;
      bytes = bytes.multiply(BigDecimal.valueOf(thousands ? 1000 : 1024).pow(power(size)));
    }
    if (bytes.toBigInteger().bitLength() > 60 || bytes.longValue() < 1) {
      throw Require.invalid("size", text, "from 1 byte to 2^60 bytes");
    }
    return bytes.longValue();
  }

  /** Parses a rate such as 50MB/s, 1GiB/10min or 1TB/day. */
  public static Rate parseRate(String text) {
    String[] parts = text.split("/", -1);
    if (parts.length != 2 || parseDuration(parts[1]).isZero()) {
      throw isNot(text, "a rate such as 50MB/s, 1GiB/10min or 1TB/day");
    }
    refuseBits(parts[0].strip(), "/" + parts[1].strip());
    return new Rate(parseBytes(parts[0]), parseDuration(parts[1]));
  }

  /** Parses a duration such as s, 10min or 1d. */
  public static Duration parseDuration(String text) {
    String expected = "a duration such as 100ms, s, 10min, h or day";
    Matcher duration = DURATION.matcher(text.strip());
    if (!duration.matches()) {
      throw isNot(text, expected);
    }
    Duration unit =
        switch (duration.group(2).toLowerCase(Locale.ROOT)) {
          case "ms" -> Duration.ofMillis(1);
          case "s", "sec", "second", "seconds" -> Duration.ofSeconds(1);
          case "min", "minute", "minutes" -> Duration.ofMinutes(1);
          case "h", "hr", "hour", "hours" -> Duration.ofHours(1);
          case "d", "day", "days" -> Duration.ofDays(1);
          case "week", "weeks" -> Duration.ofDays(7);
          case "y", "year", "years" -> Duration.ofDays(365);
          default -> throw isNot(text, expected);
        };
    double count = duration.group(1) == null ? 1 : Double.parseDouble(duration.group(1));
    return Duration.ofMillis(Math.round(count * (double) unit.toMillis()));
  }

  /** Returns a size to one decimal, for a reader. */
  public static String formatBytes(double bytes) {
    int power = bytes < 1024 ? 0 : Math.min(PREFIXES.length(), Math.getExponent(bytes) / 10);
    return power == 0
        ? Math.round(bytes) + " B"
        : String.format(
            Locale.ROOT, "%.1f %siB", bytes / Math.pow(1024, power), PREFIXES.charAt(power - 1));
  }

  /** Returns the shortest spelling of a size that parses to exactly that size. */
  public static String exactBytes(long bytes) {
    String best = bytes + "B";
    for (int power = 1; power <= PREFIXES.length(); power++) {
      long binary = 1L << (10 * power);
      String whole = bytes / binary + PREFIXES.substring(power - 1, power) + "iB";
      best = bytes % binary == 0 && whole.length() <= best.length() + 1 ? whole : best;
    }
    String decimal = inThousands(bytes);
    return decimal.length() <= best.length() ? decimal : best;
  }

  private static String inThousands(long bytes) {
    int power = Math.min(PREFIXES.length(), (Long.toString(bytes).length() - 1) / 3);
    String prefix = power == 0 ? "" : power == 1 ? "k" : PREFIXES.substring(power - 1, power);
    return BigDecimal.valueOf(bytes, 3 * power).stripTrailingZeros().toPlainString() + prefix + "B";
  }

  /** Returns a size to three digits, in the thousands by which drives are rated. */
  public static String roughBytes(double bytes) {
    return inThousands(
            BigDecimal.valueOf(Math.min(bytes, 1e18)).round(new MathContext(3)).longValue())
        .replaceFirst("(?<=\\d)(?=[A-Za-z])", " ");
  }

  public static String formatSeconds(double seconds) {
    return seconds < 7200
        ? String.format(Locale.ROOT, "%,.1f seconds", seconds)
        : seconds < 86_400
            ? String.format(Locale.ROOT, "%.1f hours", seconds / 3600)
            : String.format(Locale.ROOT, "%,.1f days", seconds / 86_400);
  }

  private static BigDecimal decimal(String text, String expected) {
    if (!PLAIN.matcher(text.strip()).matches()) {
      throw isNot(text, expected);
    }
    return new BigDecimal(text.strip().replace("_", ""));
  }

  private static IllegalArgumentException isNot(String text, String expected) {
    String hint =
        text.matches(".*\\d,\\d.*")
            ? ": a comma may mark thousands or decimals, so write it without"
            : "";
    return new IllegalArgumentException("'" + text + "' is not " + expected + hint);
  }
}
