package io.github.sluicecache.retention;

import io.github.sluicecache.internal.util.Require;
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
   * @throws IllegalArgumentException if there are too many coefficients, one is negative, or none
   *     is above zero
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

  /** Returns the function that gives the expected wear of an exponential retention by its mean. */
  Damage ofExponential() {
    double[] scaled = coefficients.clone();
    double factorial = 1;
    for (int k = 1; k <= scaled.length; k++) {
      factorial *= k;
      scaled[k - 1] *= factorial;
    }
    return new Damage(scaled);
  }

  /**
   * Returns the wear rate that buys one less miss per second, for an item with this request rate
   * and retention. With g for {@link #of} it is g′(1/λ + m) − g, which never falls as m grows.
   */
  double perMissSaved(double requestRate, double retention) {
    double sum = 0;
    double power = 1;
    for (int k = 1; k <= coefficients.length; k++) {
      sum += coefficients[k - 1] * power * (k / requestRate + (k - 1) * retention);
      power *= retention;
    }
    return sum;
  }
}
