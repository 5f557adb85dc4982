package io.github.sluicecache.tool.advise;

import io.github.sluicecache.internal.text.Units;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a device may be given: by its rating, by an outright budget, by both, or by neither.
 *
 * @param bytes its size, if that is not the cache's
 * @param endurance the bytes that it is rated for in all
 * @param amplification the bytes charged to the rating for each byte admitted
 */
public record DriveLimits(
    @Nullable Double dwpd,
    @Nullable Long endurance,
    @Nullable Long bytes,
    double years,
    double amplification,
    Units.@Nullable Rate budget,
    @Nullable Long burst) {
  public boolean limitsWrites() {
    return dwpd != null || endurance != null || budget != null;
  }

  double size(double cacheBytes) {
    return bytes == null ? cacheBytes : (double) bytes;
  }

  /** Returns the bytes that it is rated for, or NaN if it has no rating. */
  double lifetimeBytes(double cacheBytes) {
    return dwpd != null
        ? dwpd * size(cacheBytes) * 365 * years
        : endurance == null ? Double.NaN : (double) endurance;
  }

  Units.Rate allowance(double cacheBytes) {
    if (budget != null) {
      return budget;
    }
    // The factor keeps a quotient that is whole from rounding down.
    return new Units.Rate(
        Math.max(
            1, (long) (lifetimeBytes(cacheBytes) / amplification / (365 * years) * (1 + 1e-15))),
        Duration.ofDays(1));
  }

  double lifeYears(double cacheBytes, double bytesPerDay) {
    return lifetimeBytes(cacheBytes) / amplification / bytesPerDay / 365;
  }
}
