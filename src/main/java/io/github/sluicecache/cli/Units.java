package io.github.sluicecache.cli;

import io.github.sluicecache.support.Require;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes and durations as people write them. */
final class Units {
  private static final Pattern BYTES =
      Pattern.compile("(?i)(\\d+(?:\\.\\d+)?) ?(?:([KMGTP])(i?)B|B)?");
  private static final Pattern DURATION = Pattern.compile("(\\d{0,9})(ms|s|min|h|d)");
  private static final String PREFIXES = "KMGTP";

  private Units() {}

  /** Parses a size such as 4096, 500GB (powers of 1,000) or 1.5GiB (powers of 1,024). */
  static long parseBytes(String text) {
    Matcher size = BYTES.matcher(text.strip());
    if (!size.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a size such as 4096B, 500GB or 10GiB");
    }
    BigDecimal bytes = new BigDecimal(size.group(1));
    if (size.group(2) != null) {
      int power = 1 + PREFIXES.indexOf(size.group(2).toUpperCase(Locale.ROOT));
      bytes = bytes.multiply(BigDecimal.valueOf(size.group(3).isEmpty() ? 1000 : 1024).pow(power));
    }
    if (bytes.toBigInteger().bitLength() > 60 || bytes.longValue() < 1) {
      throw Require.invalid("size", text, "from 1 byte to 2^60 bytes");
    }
    return bytes.longValue();
  }

  /** Parses a duration such as s, 10min or 1d. */
  static Duration parseDuration(String text) {
    Matcher duration = DURATION.matcher(text.strip());
    if (!duration.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a duration such as 100ms, s, 10min, h or d");
    }
    long count = duration.group(1).isEmpty() ? 1 : Long.parseLong(duration.group(1));
    return switch (duration.group(2)) {
      case "ms" -> Duration.ofMillis(count);
      case "s" -> Duration.ofSeconds(count);
      case "min" -> Duration.ofMinutes(count);
      case "h" -> Duration.ofHours(count);
      default -> Duration.ofDays(count);
    };
  }

  static String formatBytes(double bytes) {
    int power = bytes < 1024 ? 0 : Math.min(PREFIXES.length(), Math.getExponent(bytes) / 10);
    return power == 0
        ? Math.round(bytes) + " B"
        : String.format(
            Locale.ROOT, "%.1f %siB", bytes / Math.pow(1024, power), PREFIXES.charAt(power - 1));
  }
}
