package io.github.sluicecache.adaptive;

/** The room that each class of access has lately asked of one shadow cache. Not thread-safe. */
final class Arrivals {
  private static final float KEPT = 0.85f;

  /** Sizes fall in bands, each four times the last, with the typical size in the middle one. */
  private static final int SIZE_BANDS = 9;

  private final float[] hits = new float[AccessClass.COUNT];
  private final float[][] misses = new float[SIZE_BANDS][AccessClass.COUNT];
  private final boolean[] used = new boolean[SIZE_BANDS];
  private double ticks;
  private double countedUntil;

  void count(int accessClass, boolean hit, double weight) {
    int band = Math.max(0, Math.min(SIZE_BANDS - 1, (Math.getExponent(weight) + SIZE_BANDS) >> 1));
    used[band] = true;
    (hit ? hits : misses[band])[accessClass] += (float) weight;
  }

  /** Ends a round, fading what came before. */
  void advance(double now) {
    ticks = KEPT * (ticks + Math.max(0, now - countedUntil));
    countedUntil = now;
    ReuseRates.fade(hits, KEPT);
    for (float[] band : misses) {
      ReuseRates.fade(band, KEPT);
    }
  }

  /**
   * Returns whether the hits and the misses that a learner would admit need over this many entries.
   */
  boolean overfill(double entries, Learner learner, float[] held) {
    double occupied = 0;
    for (int c = 0; c < AccessClass.COUNT; c++) {
      double arriving = hits[c];
      for (int band = 0; band < SIZE_BANDS; band++) {
        if (used[band]) {
          arriving +=
              misses[band][c]
                  * Math.max(
                      0,
                      Math.min(
                          1, learner.draftChance(c, Math.scalb(1.0, 2 * band + 1 - SIZE_BANDS))));
        }
      }
      occupied += arriving * held[c];
    }
    return occupied > entries * ticks;
  }
}
