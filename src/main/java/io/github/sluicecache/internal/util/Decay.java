package io.github.sluicecache.internal.util;

/** Fades old evidence. */
public final class Decay {
  /** Far below any count that matters, and far above the smallest normal float. */
  private static final float NEGLIGIBLE = 1e-20f;

  private Decay() {}

  /** Returns the share of evidence that outlasts some time. For a short time it is exponential. */
  public static double kept(double time, double memory) {
    return memory / (memory + time);
  }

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

  public static void fade(float[] values, float kept) {
    for (int i = 0; i < values.length; i++) {
      values[i] = fade(values[i], kept);
    }
  }
}
