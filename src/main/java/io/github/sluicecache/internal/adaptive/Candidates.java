package io.github.sluicecache.internal.adaptive;

import static io.github.sluicecache.internal.adaptive.AccessClass.BANDS;
import static io.github.sluicecache.internal.adaptive.Miniatures.BASELINE;
import static io.github.sluicecache.internal.adaptive.Miniatures.COUNT;
import static io.github.sluicecache.internal.adaptive.Miniatures.FIRST_CANDIDATE;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.model.AdmissionModel;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The rules that compete to decide, each with a miniature of its own. One thread at a time may
 * revise them, while any thread asks what they admit.
 *
 * <p>Every candidate gives each class a value, and admits an item whose value is above its
 * threshold times the item's cost. For most, the value is the hits that holding the item should
 * earn, and they differ in their thresholds. A threshold stands for the price of a write and the
 * worth of room together, so neither has to be estimated. The rest are fixed rules, which need no
 * time to learn.
 */
final class Candidates {
  /** In hits for a typical item. Each is about twice the last. */
  private static final float[] THRESHOLDS = {.01f, .03f, .07f, .15f, .3f, .5f, .8f, 1.3f, 2.2f, 4};

  /** Admits keys that were used at least so often, and last within so many ticks. */
  private record Rule(String name, int leastCount, int ticks) {}

  private static final List<Rule> RULES =
      List.of(
          new Rule("seen-lately", 1, LastAccess.TICKS_PER_TURNOVER / 2),
          new Rule("seen-1", 1, Miniatures.SPAN),
          new Rule("seen-2", 2, Miniatures.SPAN),
          new Rule("seen-3", 3, Miniatures.SPAN),
          new Rule("seen-6", 6, Miniatures.SPAN));

  private static final int FIRST_RULE = FIRST_CANDIDATE + THRESHOLDS.length;

  static final int SEEN_BEFORE = FIRST_RULE + 1;

  /** Follows a trained model. Until there is one, it admits everything and cannot lead. */
  static final int MODEL = COUNT - 1;

  /** A rule drops an update only if writing it costs over twice the hit that it gives. */
  private static final float RULE_THRESHOLD = 0.5f;

  /** A rule admits its keys whatever their size. */
  private static final float RULE_VALUE = 1e30f;

  /** Only hits in this share of an item's lifetime are counted on, since lifetimes vary. */
  private static final float SURE_LIFETIME = 0.75f;

  /** The miniatures that can lead. */
  static final int ALL = Miniatures.ALL >> FIRST_CANDIDATE << FIRST_CANDIDATE | 1 << BASELINE;

  private static final String[] NAMES =
      IntStream.range(0, COUNT).mapToObj(Candidates::nameOf).toArray(String[]::new);

  private final float[] values = new float[AccessClass.COUNT * COUNT];

  private final float[] thresholds = new float[COUNT];
  private final float[] reads = new float[BANDS];
  private final float[] writes = new float[BANDS];
  private final RuntimeSettings settings;

  Candidates(RuntimeSettings settings) {
    this.settings = settings;
    System.arraycopy(THRESHOLDS, 0, thresholds, FIRST_CANDIDATE, THRESHOLDS.length);
    Arrays.fill(thresholds, FIRST_RULE, COUNT, RULE_THRESHOLD);
    for (int c = 0; c < AccessClass.COUNT; c++) {
      values[c * COUNT + BASELINE] = 1;
      values[c * COUNT + MODEL] = RULE_VALUE;
      for (int i = 0; i < RULES.size(); i++) {
        Rule rule = RULES.get(i);
        boolean admits =
            AccessClass.leastCount(c) >= rule.leastCount()
                && AccessClass.leastAge(c) < rule.ticks();
        values[c * COUNT + FIRST_RULE + i] = admits ? RULE_VALUE : 0;
      }
    }
  }

  static String name(int candidate) {
    return NAMES[candidate];
  }

  static List<String> names() {
    return Stream.of(NAMES).distinct().toList();
  }

  private static String nameOf(int miniature) {
    if (miniature < FIRST_CANDIDATE) {
      return "always";
    } else if (miniature == MODEL) {
      return "model";
    }
    return miniature < FIRST_RULE
        ? "above-" + THRESHOLDS[miniature - FIRST_CANDIDATE]
        : RULES.get(miniature - FIRST_RULE).name();
  }

  /**
   * @param cost the item's cost to write over its worth in a hit, which is 1 for a typical item
   */
  boolean inserts(int candidate, int accessClass, float cost) {
    return values[accessClass * COUNT + candidate] > thresholds[candidate] * cost;
  }

  boolean updates(int candidate, int accessClass, float cost, float price) {
    return values[accessClass * COUNT + candidate] + updateGain()
            > lesser(thresholds[candidate], price) * cost
        || candidate == BASELINE;
  }

  /** Returns the hit that an update earns at once. */
  private float updateGain() {
    return settings.mode() == CostMode.WRITE_BACK ? 1 : 0;
  }

  /** Returns the candidates that would insert an item. */
  int inserting(int accessClass, float cost) {
    return above(accessClass, 0, cost, Float.MAX_VALUE);
  }

  /** Returns the candidates that would update their copy of an item. */
  int updating(int accessClass, float cost, float price) {
    if (updateGain() > price * cost) {
      return ALL;
    }
    return above(accessClass, updateGain(), cost, price);
  }

  private int above(int accessClass, float gain, float cost, float price) {
    int candidates = 0;
    for (int m = 0; m < COUNT; m++) {
      float shortfall =
          lesser(thresholds[m], price) * cost - (values[accessClass * COUNT + m] + gain);
      candidates |= Float.floatToRawIntBits(shortfall) >>> 31 << m;
    }
    return candidates & ALL;
  }

  void install(AdmissionModel model) {
    for (int c = 0; c < AccessClass.COUNT; c++) {
      boolean admits = model.chance(AccessClass.typicalFeatures(c)) >= model.threshold();
      values[c * COUNT + MODEL] = admits ? RULE_VALUE : 0;
    }
  }

  /** Returns a candidate and those that admit no more than it does. */
  static int atLeastAsStrict(int candidate) {
    return candidate < FIRST_RULE ? (1 << FIRST_RULE) - (1 << candidate) : 1 << candidate;
  }

  /** Works out the hits that holding an item of one class would earn in each miniature. */
  void revise(int accessClass, ReuseRates rates, Miniatures miniatures, double penalty) {
    rates.forecast(accessClass, reads, writes);
    // However high the penalty, one candidate admits only what pays for it.
    thresholds[FIRST_RULE - 1] = Math.max(THRESHOLDS[THRESHOLDS.length - 1], (float) penalty);
    for (int m = FIRST_CANDIDATE; m < FIRST_RULE; m++) {
      float lifetime = SURE_LIFETIME * miniatures.lifetime(m);
      float threshold = thresholds[m];
      float writeCost = Math.min(threshold, (float) penalty);
      float value = 0;
      for (int band = 0; band < BANDS && AccessClass.bandStart(band) < lifetime; band++) {
        int start = AccessClass.bandStart(band);
        float reached = lesser(1, (lifetime - start) / (AccessClass.bandEnd(band) - start));
        int next = AccessClass.next(accessClass, band) * COUNT + m;
        // Holding it is worth no more later than the threshold, at which it could be inserted then.
        float afterRead = 1 + lesser(values[next], threshold);
        float afterWrite = afterWrite(lesser(values[next + COUNT], threshold), writeCost, penalty);
        value += reached * (reads[band] * afterRead + writes[band] * afterWrite);
      }
      values[accessClass * COUNT + m] = value;
    }
  }

  /** Returns what it is worth to hold an item when it is written. */
  private float afterWrite(float laterValue, float writeCost, double penalty) {
    return switch (settings.mode()) {
      case WRITE_BACK, WRITE_THROUGH -> -lesser(0, writeCost - updateGain() - laterValue);
      case WRITE_AROUND -> 0;
      case DUAL_COST -> laterValue - (float) penalty;
    };
  }

  /** Several times faster than {@link Math#min(float, float)}, which has to mind NaN. */
  private static float lesser(float a, float b) {
    return a < b ? a : b;
  }
}
