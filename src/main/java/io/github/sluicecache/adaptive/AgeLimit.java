package io.github.sluicecache.adaptive;

import io.github.sluicecache.support.Section;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds the age that best parts an item's recent hits from its misses. Not thread-safe. */
final class AgeLimit {
  static final float KEPT = 0.9f;

  /** Bins are an eighth of an octave wide. */
  private static final int BIN_BITS = 3;

  private static final int BINS = 28 << BIN_BITS;
  private static final int FRACTION_BITS = 23 - BIN_BITS;
  private static final int FIRST_BIN = Float.floatToRawIntBits(1) >>> FRACTION_BITS;

  /** Added to both sides of a comparison, so that a few misses prove nothing. */
  private static final double DOUBT = 8;

  /** The hits less the misses in each bin. */
  private final float[] balance = new float[BINS];

  /** The age from which to expect a miss, or 0 if none has been found. */
  double limit;

  /** The outcomes that this limit gets wrong, over those that its rival does. */
  double error = 1;

  void count(int age, boolean hit) {
    int bin = (Float.floatToRawIntBits((float) Math.max(1, age)) >>> FRACTION_BITS) - FIRST_BIN;
    balance[Math.min(BINS - 1, bin)] += hit ? 1 : -1;
  }

  /** Fits the limit, and fades the counts. */
  void fit(float misses, double rivalErrors) {
    float wrong = misses;
    float least = misses;
    // Most caches never surprise, and then there is nothing to search for.
    for (int bin = misses > 1 ? BINS - 1 : -1; bin >= 0; bin--) {
      wrong += balance[bin];
      if (wrong < least) {
        least = wrong;
        limit = Float.intBitsToFloat((bin + FIRST_BIN) << FRACTION_BITS);
      }
    }
    error = (Math.max(0, least) + DOUBT) / (rivalErrors + DOUBT);
    for (int bin = 0; bin < BINS; bin++) {
      // The constant keeps an empty bin from fading into slow denormal arithmetic.
      balance[bin] = balance[bin] * KEPT + 1e-20f;
    }
  }

  DoubleStream snapshot() {
    return IntStream.range(0, BINS).mapToDouble(bin -> balance[bin]);
  }

  void restore(Section saved) {
    for (int bin = 0; bin < BINS; bin++) {
      balance[bin] = (float) saved.nextDouble();
    }
  }
}
