package io.github.sluicecache.retention;

import io.github.sluicecache.support.Require;
import java.util.stream.DoubleStream;

/** The wear of one write, as a polynomial in its retention time. Immutable. */
public final class Damage {
  private static final int MAX_DEGREE = 8;

  private final double[] coefficients;

  private Damage(double[] coefficients) {
    this.coefficients = coefficients;
  }

  /**
   * {@return the function a₁z + a₂z² + …}
   *
   * @param coefficients a₁ onwards: one to eight of them, none negative and not all zero
   */
  public static Damage polynomial(double... coefficients) {
    Require.inRange("the number of damage coefficients", coefficients.length, 1, MAX_DEGREE);
    Require.positive(
        "the sum of the damage coefficients",
        DoubleStream.of(coefficients).map(a -> Require.nonNegative("damage coefficient", a)).sum());
    return new Damage(coefficients.clone());
  }

  /**
   * {@return the wear of one write}
   *
   * @param retention how long it is kept
   */
  public double of(double retention) {
    double sum = 0;
    for (int k = coefficients.length; k >= 1; k--) {
      sum = (sum + coefficients[k - 1]) * retention;
    }
    return sum;
  }

  /** Returns the expected wear when retention is exponential with this mean. */
  double expected(double mean) {
    double sum = 0;
    for (int k = coefficients.length; k >= 1; k--) {
      sum = (sum + coefficients[k - 1]) * k * mean;
    }
    return sum;
  }

  /**
   * Returns the wear rate that buys one less miss per second, for an item with this request rate
   * and mean retention. With g for {@link #expected} it is g′(1/λ + m) − g, which never falls as m
   * grows.
   */
  double perMissSaved(double requestRate, double mean) {
    double sum = 0;
    double term = 1;
    for (int k = 1; k <= coefficients.length; k++) {
      term *= k;
      sum += coefficients[k - 1] * term * (k / requestRate + (k - 1) * mean);
      term *= mean;
    }
    return sum;
  }
}
