package io.github.sluicecache.internal.adaptive.candidate;

import io.github.sluicecache.internal.history.LastAccess;
import java.util.stream.IntStream;

/** Sorts accesses into a few classes by what was known of the key, as an index into tables. */
public final class AccessClass {
  /** The last band, and one for unseen keys, follow these. */
  private static final int[] AGE_LIMITS = {2, 8, 32, 64, 128, 256};

  /** The fewest earlier accesses in each band of counts. */
  private static final int[] LEAST_COUNTS = {1, 2, 3, 6};

  private static final int UNSEEN = AGE_LIMITS.length + 1;

  /** Takes the place of the age for a key whose last copy was deleted before any reuse. */
  private static final int FUTILE = UNSEEN + 1;

  public static final int COUNT = (FUTILE + 1) * 16;

  private static final byte[] BAND_BY_BIT_LENGTH = {0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 6, 6, 6, 6, 6};
  private static final byte[] BAND_BY_COUNT = {0, 0, 1, 2, 2, 2, 3, 3};

  private AccessClass() {}

  /** Returns where each band of ages ends, in ticks. */
  public static IntStream ageLimits() {
    return IntStream.of(AGE_LIMITS);
  }

  public static int of(int lastAccess, boolean write) {
    int ageBand = BAND_BY_BIT_LENGTH[32 - Integer.numberOfLeadingZeros(LastAccess.age(lastAccess))];
    // An unseen key has no age or count. This takes it to its band without a branch to mispredict.
    ageBand += UNSEEN * ((LastAccess.count(lastAccess) - 1) >>> 31);
    return of(
        LastAccess.wasFutile(lastAccess) ? FUTILE : ageBand,
        BAND_BY_COUNT[LastAccess.count(lastAccess)],
        LastAccess.wasWrite(lastAccess),
        write);
  }

  /**
   * Returns the likeliest class of the access that follows one of the given class after an age
   * band.
   */
  public static int next(int accessClass, int ageBand, boolean write) {
    if (ageBand >= UNSEEN) {
      return of(UNSEEN, 0, false, write);
    }
    int countBand = (accessClass >>> 2) & 3;
    int nextCountBand = accessClass >>> 4 == UNSEEN ? 0 : countBand < 2 ? countBand + 1 : countBand;
    return of(ageBand, nextCountBand, isWrite(accessClass), write);
  }

  public static boolean isWrite(int accessClass) {
    return (accessClass & 1) != 0;
  }

  public static boolean isFutile(int accessClass) {
    return accessClass >>> 4 == FUTILE;
  }

  /** Returns whether the key is in the highest band of counts and the lowest of ages. */
  public static boolean isHot(int accessClass) {
    return accessClass >>> 2 == LEAST_COUNTS.length - 1;
  }

  /** Returns the fewest times that a key of this class has been seen before. */
  public static int leastCount(int accessClass) {
    return accessClass >>> 4 == UNSEEN ? 0 : LEAST_COUNTS[(accessClass >>> 2) & 3];
  }

  /** Returns the ticks within which a key of this class was last seen. */
  public static int greatestAge(int accessClass) {
    int band = accessClass >>> 4;
    return band < AGE_LIMITS.length ? AGE_LIMITS[band] : Integer.MAX_VALUE;
  }

  private static int of(int ageBand, int countBand, boolean wasWrite, boolean write) {
    return ageBand << 4 | countBand << 2 | (wasWrite ? 2 : 0) | (write ? 1 : 0);
  }
}
