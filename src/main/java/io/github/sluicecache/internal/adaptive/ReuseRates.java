package io.github.sluicecache.internal.adaptive;

import static io.github.sluicecache.internal.adaptive.AccessClass.BANDS;

import io.github.sluicecache.internal.util.Decay;

/**
 * How soon the keys of each class are used again. Not thread-safe.
 *
 * <p>For each band of ages, the rate is the keys that returned at that age over the time that keys
 * spent waiting at it. Keys that have not returned yet therefore count too.
 */
final class ReuseRates {
  /** What ends a key's wait. */
  static final int READ = 0;

  static final int WRITE = 1;
  static final int DELETE = 2;
  private static final int WAITED = 3;
  private static final int PER_BAND = 4;
  private static final int PER_CLASS = BANDS * PER_BAND;

  /** About how many periods the rates remember. */
  private static final double MEMORY = 8;

  private static final double FADE_STEP = MEMORY / 16;

  /** The reads that each band is given for nothing, so that an untried class is admitted. */
  private static final double PRIOR_READS = 0.02;

  /** A prime step visits every slot, and spreads the visits of one round over the table. */
  private static final int STRIDE = 40_503;

  /** The last class takes the slots that have none. */
  final float[] counts = new float[(AccessClass.COUNT + 1) * PER_CLASS];

  private final boolean[] inUse = new boolean[AccessClass.COUNT];
  private int turn;
  private int hand;
  private double unfaded;

  void countReturn(int accessClass, int age, int kind) {
    if (age < Miniatures.SPAN) {
      counts[cell(accessClass, AccessClass.band(age)) + kind]++;
    }
  }

  /** Counts time spent waiting. A few slots stand for all, so none need be kept in order of age. */
  void countWaits(SampledKeys keys, int now, double ticks, int visits) {
    float wait = (float) (ticks * keys.slots() / visits);
    int step = STRIDE % keys.slots();
    hand %= keys.slots();
    for (int i = 0; i < visits; i++) {
      hand += hand + step < keys.slots() ? step : step - keys.slots();
      int age = now - keys.tick(hand);
      if (Integer.compareUnsigned(age, Miniatures.SPAN) < 0) {
        counts[cell(keys.accessClass(hand), AccessClass.band(age)) + WAITED] += wait;
      }
    }
  }

  /** Gives the chances that a key's next access is a read, or a write, in each band. */
  void forecast(int accessClass, float[] reads, float[] writes) {
    double waiting = 1;
    for (int band = 0; band < BANDS; band++) {
      int cell = cell(accessClass, band);
      double width = AccessClass.bandEnd(band) - AccessClass.bandStart(band);
      double read = counts[cell + READ] + PRIOR_READS;
      double ended = read + counts[cell + WRITE] + counts[cell + DELETE];
      double chance =
          waiting * (1 - Math.exp(-ended * width / (counts[cell + WAITED] + width / 2)));
      reads[band] = (float) (chance * read / ended);
      writes[band] = (float) (chance * counts[cell + WRITE] / ended);
      waiting -= chance;
    }
  }

  /** Fades the counts in steps, since there are many. */
  void fade(double periods) {
    unfaded += periods;
    if (unfaded >= FADE_STEP) {
      Decay.fade(counts, (float) Decay.kept(unfaded, MEMORY));
      unfaded = 0;
    }
  }

  void markInUse(int accessClass) {
    inUse[accessClass] = true;
  }

  /** Takes the classes in turn, and skips those that no request has had since their last turn. */
  int nextInUse() {
    for (int skipped = 0; skipped < inUse.length; skipped++) {
      turn = turn + 1 < inUse.length ? turn + 1 : 0;
      if (inUse[turn]) {
        break;
      }
    }
    inUse[turn] = false;
    return turn;
  }

  private static int cell(int accessClass, int band) {
    return accessClass * PER_CLASS + band * PER_BAND;
  }
}
