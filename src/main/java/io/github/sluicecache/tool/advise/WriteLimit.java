package io.github.sluicecache.tool.advise;

import io.github.sluicecache.internal.text.Units;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** A write budget, as it is printed. A burst of null is the default. */
record WriteLimit(Units.Rate rate, @Nullable Long burst) {
  /** The share of what a trace may write that a short burst takes. */
  private static final double BURST_SHARE = 0.1;

  /**
   * An item larger than the burst is refused, and one that nearly empties the balance seldom gets
   * in.
   */
  private static final double ITEMS_IN_A_BURST = 4;

  /** Returns the budget that the user gave, or else the one that the drive's rating allows. */
  static WriteLimit full(DriveLimits drive, double cacheBytes) {
    Units.Rate rate = drive.allowance(cacheBytes);
    long bytes = drive.budget() != null ? rate.bytes() : roundedDown((double) rate.bytes());
    return new WriteLimit(new Units.Rate(bytes, rate.per()), drive.burst());
  }

  /**
   * Returns a budget whose rate and burst together keep within this one's rate over a trace. A
   * burst of a whole day would let a trace of an hour write as it liked, and so would show nothing
   * of the long run.
   */
  WriteLimit within(double seconds, long largestItem) {
    double allowed = rate.bytesPerSecond() * seconds;
    double enough =
        Math.max(rate.bytesPerSecond() * 86_400, ITEMS_IN_A_BURST * (double) largestItem);
    long shortBurst = roundedDown(Math.min(BURST_SHARE * allowed, enough));
    return new WriteLimit(
        new Units.Rate(
            roundedDown((double) rate.bytes() * (1 - (double) shortBurst / allowed)), rate.per()),
        shortBurst);
  }

  private static long roundedDown(double bytes) {
    return BigDecimal.valueOf(Math.max(1, Math.min(1e18, bytes)))
        .round(new MathContext(3, RoundingMode.DOWN))
        .longValue();
  }

  String rateText() {
    return Units.exactBytes(rate.bytes()) + "/" + period().text();
  }

  /** A length of time, as code and as a setting. */
  record Period(String method, String unit, long count) {
    String text() {
      return (count == 1 ? "" : count) + unit;
    }
  }

  Period period() {
    long millis = rate.per().toMillis();
    if (millis % 86_400_000 == 0) {
      return new Period("ofDays", "day", millis / 86_400_000);
    } else if (millis % 3_600_000 == 0) {
      return new Period("ofHours", "h", millis / 3_600_000);
    } else if (millis % 60_000 == 0) {
      return new Period("ofMinutes", "min", millis / 60_000);
    }
    return millis % 1000 == 0
        ? new Period("ofSeconds", "s", millis / 1000)
        : new Period("ofMillis", "ms", millis);
  }
}
