package io.github.sluicecache.internal.util;

/** Fades old evidence. */
public final class Decay {
  /** Far below any count that matters, and far above the smallest normal float. */
  private static final float NEGLIGIBLE = 1e-20f;

  private Decay() {}

  /**
   * Returns a share of a value. The result never reaches the denormal numbers near zero, on which a
   * processor can be a hundred times slower.
   */
  public static double fade(double value, double kept) {
    return value * kept + NEGLIGIBLE;
  }

  /** The same as {@link #fade(double, double)}. */
  public static float fade(float value, float kept) {
    return value * kept + NEGLIGIBLE;
  }
}
