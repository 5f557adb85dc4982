package io.github.sluicecache.internal.util;

import org.jspecify.annotations.Nullable;

/** Argument checks whose errors give the name, the value and the allowed range. */
public final class Require {
  private Require() {}

  public static long inRange(String name, long value, long min, long max) {
    if (value < min || value > max) {
      throw invalid(name, value, "from " + min + " to " + max);
    }
    return value;
  }

  public static long atLeast(String name, long value, long min) {
    if (value < min) {
      throw invalid(name, value, "at least " + min);
    }
    return value;
  }

  public static double between(String name, double value, double min, double max) {
    if (!(value >= min && value <= max)) {
      throw invalid(name, value, "from " + min + " to " + max);
    }
    return value;
  }

  public static double nonNegative(String name, double value) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw invalid(name, value, "finite and at least 0");
    }
    return value;
  }

  public static double positive(String name, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw invalid(name, value, "finite and above 0");
    }
    return value;
  }

  /** Checks a share of something that cannot be empty. */
  public static double fraction(String name, double value) {
    if (!(value > 0 && value <= 1)) {
      throw invalid(name, value, "above 0 and at most 1");
    }
    return value;
  }

  public static <T> T present(String name, @Nullable T value) {
    if (value == null) {
      throw new NullPointerException(name + " is null, but must be non-null");
    }
    return value;
  }

  public static IllegalArgumentException invalid(String name, Object value, String range) {
    return new IllegalArgumentException(name + " is " + value + ", but must be " + range);
  }
}
