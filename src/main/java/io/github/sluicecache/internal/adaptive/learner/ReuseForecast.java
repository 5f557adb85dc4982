package io.github.sluicecache.internal.adaptive.learner;

/** What follows an access of one class, band by band. Not thread-safe. */
final class ReuseForecast {
  private static final int BANDS = ReuseRates.BANDS;

  /**
   * Added to each wait, in widths of its band, so that one lucky return proves little. Halving or
   * doubling it moves the mean utility by 0.02 points.
   */
  private static final double DOUBT = 0.5;

  /** The chances that the key's next event is a read or a write in each band. */
  final float[] reads = new float[BANDS];

  final float[] writes = new float[BANDS];

  /** The ticks that it is expected to wait in each band. */
  final float[] waits = new float[BANDS];

  /** The rate of its events in each band. */
  private final float[] rates = new float[BANDS];

  void update(ReuseRates observed, int accessClass) {
    double reaching = 1;
    for (int band = 0; band < BANDS; band++) {
      double width = width(band);
      double time = observed.waited(accessClass, band) + DOUBT * width;
      double readRate = observed.returns(accessClass, band, ReuseRates.READ) / time;
      double writeRate = observed.returns(accessClass, band, ReuseRates.WRITE) / time;
      double rate =
          readRate + writeRate + observed.returns(accessClass, band, ReuseRates.DELETE) / time;
      double wait = reaching * meanWait(rate, width);
      reads[band] = (float) (readRate * wait);
      writes[band] = (float) (writeRate * wait);
      waits[band] = (float) wait;
      rates[band] = (float) rate;
      reaching = Math.max(0, reaching - rate * wait);
    }
  }

  /** Returns the share of a band's events and waiting that comes within a lifetime. */
  double shareWithin(int band, double lifetime) {
    double width = width(band);
    double span = lifetime - ReuseRates.LIMITS[band] + width;
    return span >= width
        ? 1
        : span <= 0 ? 0 : meanWait(rates[band], span) / meanWait(rates[band], width);
  }

  /** Returns the chance that the key is read or written within some ticks. */
  double chanceOfReturn(double ticks) {
    double chance = 0;
    for (int band = 0; band < BANDS; band++) {
      chance += shareWithin(band, ticks) * (reads[band] + writes[band]);
    }
    return chance;
  }

  static double width(int band) {
    return ReuseRates.LIMITS[band] - (band == 0 ? 0 : ReuseRates.LIMITS[band - 1]);
  }

  /** Returns (1 - exp(-rate * span)) / rate, with the exponential cut after its cubic term. */
  private static double meanWait(double rate, double span) {
    double x = rate * span;
    double series = 1 + x * (0.5 + x / 6);
    return span * series / (1 + x * series);
  }
}
