package io.github.sluicecache.adaptive;

import io.github.sluicecache.history.LastAccess;

/** Sorts accesses into a few classes by what was known of the key, as an index into tables. */
final class AccessClass {
  /** Where each band of ages ends, in ticks. The last band, and one for unseen keys, follow. */
  static final int[] AGE_LIMITS = {2, 8, 32, 64, 128, 256};

  /** The fewest earlier accesses in each band of counts. */
  private static final int[] LEAST_COUNTS = {1, 2, 3, 6};

  private static final int UNSEEN = AGE_LIMITS.length + 1;

  /** Takes the place of the age for a key whose last copy was deleted before any reuse. */
  private static final int FUTILE = UNSEEN + 1;

  static final int COUNT = (FUTILE + 1) * 16;

  private static final byte[] BAND_BY_BIT_LENGTH = {0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 6, 6, 6, 6, 6};
  private static final byte[] BAND_BY_COUNT = {0, 0, 1, 2, 2, 2, 3, 3};

  private AccessClass() {}

  static int of(int sighting, boolean write) {
    int ageBand = BAND_BY_BIT_LENGTH[32 - Integer.numberOfLeadingZeros(LastAccess.age(sighting))];
    // An unseen key has no age or count. This takes it to its band without a branch to mispredict.
    ageBand += UNSEEN * ((LastAccess.count(sighting) - 1) >>> 31);
    return of(
        LastAccess.wasFutile(sighting) ? FUTILE : ageBand,
        BAND_BY_COUNT[LastAccess.count(sighting)],
        LastAccess.wasWrite(sighting),
        write);
  }

  /**
   * Returns the likeliest class of the access that follows one of the given class after an age
   * band.
   */
  static int next(int accessClass, int ageBand, boolean write) {
    if (ageBand >= UNSEEN) {
      return of(UNSEEN, 0, false, write);
    }
    int countBand = (accessClass >>> 2) & 3;
    int nextCountBand = accessClass >>> 4 == UNSEEN ? 0 : countBand < 2 ? countBand + 1 : countBand;
    return of(ageBand, nextCountBand, isWrite(accessClass), write);
  }

  static boolean isWrite(int accessClass) {
    return (accessClass & 1) != 0;
  }

  static boolean isFutile(int accessClass) {
    return accessClass >>> 4 == FUTILE;
  }

  /** Returns the fewest times that a key of this class has been seen before. */
  static int leastCount(int accessClass) {
    return accessClass >>> 4 == UNSEEN ? 0 : LEAST_COUNTS[(accessClass >>> 2) & 3];
  }

  /** Returns the ticks within which a key of this class was last seen. */
  static int greatestAge(int accessClass) {
    int band = accessClass >>> 4;
    return band < AGE_LIMITS.length ? AGE_LIMITS[band] : Integer.MAX_VALUE;
  }

  private static int of(int ageBand, int countBand, boolean wasWrite, boolean write) {
    return ageBand << 4 | countBand << 2 | (wasWrite ? 2 : 0) | (write ? 1 : 0);
  }
}
