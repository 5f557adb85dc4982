package io.github.sluicecache.adaptive;

/** What becomes of an item that is cached after an access of each class. Not thread-safe. */
final class Forecast {
  private static final int BANDS = ReuseRates.BANDS;

  /** Added to each wait, in widths of its band, so that one lucky return proves little. */
  private static final double DOUBT = 0.5;

  private final float[] readChance = new float[AccessClass.COUNT * BANDS];
  private final float[] writeChance = new float[AccessClass.COUNT * BANDS];

  /** The ticks that the item is held before its key returns or it is evicted. */
  final float[] held = new float[AccessClass.COUNT];

  /** Assumes that an untouched item stays cached for {@code lifetime} ticks. */
  void update(ReuseRates rates, double lifetime) {
    for (int c = 0; c < AccessClass.COUNT; c++) {
      double waiting = 1;
      double ticks = 0;
      for (int band = 0; band < BANDS; band++) {
        int start = band == 0 ? 0 : ReuseRates.LIMITS[band - 1];
        double span = Math.max(0, Math.min(lifetime, ReuseRates.LIMITS[band]) - start);
        double reads = rates.returns(c, band, false);
        double returns = reads + rates.returns(c, band, true);
        double chance = 0;
        if (returns > 0 && span > 0) {
          double rate =
              returns / (rates.waited(c, band) + DOUBT * (ReuseRates.LIMITS[band] - start));
          chance = -waiting * Math.expm1(-rate * span);
          ticks += chance / rate;
        } else {
          ticks += waiting * span;
        }
        readChance[c * BANDS + band] = chance == 0 ? 0 : (float) (chance * reads / returns);
        writeChance[c * BANDS + band] = (float) chance - readChance[c * BANDS + band];
        waiting -= chance;
      }
      held[c] = (float) ticks;
    }
  }

  /**
   * Takes one step of value iteration on {@code values}, the worth of holding an item after an
   * access of each class. A return is credited only with what being cached adds to it, since the
   * item could be inserted then instead.
   *
   * @param rent what a tick in the cache costs the items that are crowded out
   */
  void improve(float[] values, Tariff tariff, double rent) {
    for (int c = 0; c < AccessClass.COUNT; c++) {
      double value = -rent * held[c];
      for (int band = 0; band < BANDS; band++) {
        float read = readChance[c * BANDS + band];
        float write = writeChance[c * BANDS + band];
        if (read > 0) {
          value += read * tariff.readAdvantage(values[AccessClass.next(c, band, false)]);
        }
        if (write > 0) {
          value += write * tariff.writeAdvantage(values[AccessClass.next(c, band, true)]);
        }
      }
      values[c] = (float) value;
    }
  }
}
