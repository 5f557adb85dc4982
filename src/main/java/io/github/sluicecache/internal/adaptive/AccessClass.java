package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.model.Features;
import java.util.Arrays;

/**
 * What is known of a key at an access, as a small number. The policy treats a class's keys alike.
 *
 * <p>A known key's class says how long ago it was last used, how often, and whether that was a
 * write. A new key has no past, so its class is its place in the present run of new keys. That
 * tells a scan from scattered misses without knowing any addresses. The lowest bit of every class
 * says that this access is a write.
 */
final class AccessClass {
  /** The ages, in ticks, at which each band of ages ends. */
  private static final int[] BAND_ENDS = {2, 8, 32, 64, 128, 256, 512, Miniatures.SPAN};

  static final int BANDS = BAND_ENDS.length;

  /** The fewest earlier accesses in each band of counts. */
  private static final int[] LEAST_COUNTS = {1, 2, 3, 6};

  private static final int KNOWN_BANDS = 7;
  private static final int RUN_BANDS = 16;
  private static final int FIRST_NEW = KNOWN_BANDS << 4;

  /** The key was last deleted before it had been used again. */
  private static final int FUTILE = FIRST_NEW + (RUN_BANDS << 2);

  static final int COUNT = FUTILE + 2;

  private static final byte[] BAND_OF_AGE = new byte[Miniatures.SPAN];

  /** The count's band for each count from 0 to 7, in two bits each. */
  private static final int BAND_OF_COUNT = 0b11_11_10_10_10_01_00_00;

  static {
    for (int band = 0; band < BANDS; band++) {
      Arrays.fill(BAND_OF_AGE, bandStart(band), bandEnd(band), (byte) band);
    }
  }

  private AccessClass() {}

  static int ofKnown(int lastAccess, boolean write) {
    int past =
        LastAccess.wasFutile(lastAccess)
            ? FUTILE
            : known(
                band(LastAccess.age(lastAccess)),
                (BAND_OF_COUNT >> (2 * LastAccess.count(lastAccess))) & 3,
                LastAccess.wasWrite(lastAccess));
    return past | (write ? 1 : 0);
  }

  /**
   * @param run the new keys that came just before this one
   * @param previousRun the length of the run before, which tends to repeat
   */
  static int ofNew(int run, int previousRun, boolean write) {
    int band = Math.min(RUN_BANDS - 1, Integer.SIZE - Integer.numberOfLeadingZeros(run));
    return FIRST_NEW + (band << 2 | (run + 1 == previousRun ? 2 : 0) | (write ? 1 : 0));
  }

  private static int known(int band, int countBand, boolean wasWrite) {
    return Math.min(KNOWN_BANDS - 1, band) << 4 | countBand << 2 | (wasWrite ? 2 : 0);
  }

  /** Returns the class that a key is likely to have if it is next read in the given band. */
  static int next(int accessClass, int band) {
    int countBand = accessClass >> 2 & 3;
    return known(
        band,
        !isKnown(accessClass) ? 0 : countBand + (countBand < 2 ? 1 : 0),
        isWrite(accessClass));
  }

  static boolean isWrite(int accessClass) {
    return (accessClass & 1) != 0;
  }

  /** A write has to reach the backing store anyway, unless the cache is write-back. */
  static boolean hitSavesWork(int accessClass, CostMode mode) {
    return mode == CostMode.WRITE_BACK || !isWrite(accessClass);
  }

  static boolean isKnown(int accessClass) {
    return accessClass < FIRST_NEW;
  }

  /** Returns whether the key was used often, and last only a moment ago. */
  static boolean isHot(int accessClass) {
    return accessClass >> 2 == LEAST_COUNTS.length - 1;
  }

  /** Returns how many times at least the key was used before. */
  static int leastCount(int accessClass) {
    return isKnown(accessClass) ? LEAST_COUNTS[accessClass >> 2 & 3] : 0;
  }

  /** Returns how many ticks at least a known key has gone unused. */
  static int leastAge(int accessClass) {
    return bandStart(accessClass >> 4);
  }

  /** Returns what a trained model would be told of a typical access in the class. */
  static Features typicalFeatures(int accessClass) {
    if (!isKnown(accessClass)) {
      return new Features(isWrite(accessClass), 0, 0, /* wasWrite= */ false);
    }
    double ticks = (leastAge(accessClass) + bandEnd(accessClass >> 4)) / 2.0;
    return new Features(
        isWrite(accessClass),
        Math.min(LastAccess.MAX_COUNT, leastCount(accessClass) * 4 / 3),
        ticks / LastAccess.TICKS_PER_TURNOVER,
        (accessClass & 2) != 0);
  }

  static int band(int age) {
    return BAND_OF_AGE[Math.min(age, Miniatures.SPAN - 1)];
  }

  static int bandStart(int band) {
    return band == 0 ? 0 : BAND_ENDS[band - 1];
  }

  static int bandEnd(int band) {
    return BAND_ENDS[band];
  }
}
