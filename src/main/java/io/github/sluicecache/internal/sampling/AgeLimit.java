package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Decay;
import java.util.Arrays;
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

  private final float[] hits = new float[BINS];
  private final float[] misses = new float[BINS];

  /** The age from which to expect a miss, or 0 if none has been found. */
  double limit;

  /** The outcomes that this limit gets wrong, over those that its rival does. */
  double error = 1;

  /**
   * The same outside the bin in which the limit falls. Without this, the luck of lying near an edge
   * would choose between two ages that fit alike.
   */
  double errorElsewhere = 1;

  void count(int age, boolean hit) {
    int bin = (Float.floatToRawIntBits((float) Math.max(1, age)) >>> FRACTION_BITS) - FIRST_BIN;
    (hit ? hits : misses)[Math.min(BINS - 1, bin)]++;
  }

  /** Fits the limit, and fades the counts. */
  void fit(float allMisses, double rivalErrors) {
    float wrong = allMisses;
    float least = allMisses;
    int best = -1;
    // Most caches never surprise, and then there is nothing to search for.
    for (int bin = allMisses > 1 ? BINS - 1 : -1; bin >= 0; bin--) {
      wrong -= misses[bin];
      if (wrong < least) {
        least = wrong;
        best = bin;
      }
      wrong += hits[bin];
    }
    errorElsewhere = (Math.max(0, least) + DOUBT) / (rivalErrors + DOUBT);
    if (best >= 0) {
      least += Math.min(hits[best], misses[best]);
      limit = edge(best) + (edge(best + 1) - edge(best)) * hits[best] / (hits[best] + misses[best]);
    }
    error = (Math.max(0, least) + DOUBT) / (rivalErrors + DOUBT);
    for (int bin = 0; bin < BINS; bin++) {
      hits[bin] = Decay.fade(hits[bin], KEPT);
      misses[bin] = Decay.fade(misses[bin], KEPT);
    }
  }

  void clear() {
    Arrays.fill(hits, 0);
    Arrays.fill(misses, 0);
    limit = 0;
    error = 1;
    errorElsewhere = 1;
  }

  private static double edge(int bin) {
    return Float.intBitsToFloat((bin + FIRST_BIN) << FRACTION_BITS);
  }

  DoubleStream snapshot() {
    return IntStream.range(0, 2 * BINS).mapToDouble(i -> (i % 2 == 0 ? hits : misses)[i / 2]);
  }

  void restore(StateSection saved) {
    for (int bin = 0; bin < BINS; bin++) {
      hits[bin] = (float) saved.nextDouble();
      misses[bin] = (float) saved.nextDouble();
    }
  }
}
