package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Decay;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** What each candidate has earned and written lately. Not thread-safe. */
final class CandidateScores {
  /*
   * A score is the sum of three moving averages, so that a long record counts and a change of
   * workload still shows at once. The prices of a write are applied only when scores are compared,
   * so the operator, the floor and the budget can change them at any time.
   *
   * A burst of inserts flushes items whose lost hits will show only much later, when it cannot be
   * undone. So a candidate is also charged, at once, for inserting faster than it usually does.
   *
   * The constants are not sensitive. Tripling the two longer memories costs about 0.1 points of
   * mean utility. Cutting the shortest memory's weight to a sixth costs 0.2.
   */

  /** The memories, in cachefuls of accesses, and their weights. */
  private static final double[] MEMORIES = {0.03, 1, 5};

  private static final double[] WEIGHTS = {0.3, 1, 1};

  /**
   * Under a floor the prices are often near zero, so a leader that changes less wastes less. A lead
   * must also have lasted longer, since the floor stakes hits on it. These also serve where a few
   * large items earn most of the hits, as a short lead is then mostly luck, and under a limiting
   * budget, as each change of leader rewrites part of the cache.
   */
  private static final double[] STEADY_MEMORIES = {0.03, 3, 16};

  private static final double[] STEADY_WEIGHTS = {0.05, 1, 1};

  private static final int SPANS = MEMORIES.length;

  /** The hits charged for each insert of a burst. */
  private static final double BURST_COST = 1.5;

  /**
   * The same under a limiting budget, which cannot pay to bring back what the burst flushes. The
   * steady weights then apply, under which it counts for a sixth as much.
   */
  private static final double RATIONED_BURST_COST = 16;

  // What is counted for each candidate.
  private static final int HITS = 0;
  private static final int BYTES = 1;
  private static final int DISPLACED = 2;
  private static final int PENALTIES = 3;
  private static final int MEASURES = 4;

  /** This round's totals, by candidate and measure. */
  private final double[] round;

  /** The moving averages, by span and then as in {@link #round}. */
  private final double[][] averages;

  /** The weighted sums of the averages, with the cost of a burst taken from the hits. */
  private final double[] totals;

  // The share of each average that outlasts a round.
  private final double[] kept;
  private final double[] steadyKept;

  /** The share of each memory that has been lived, by which a young average is too small. */
  private final double[] ages = new double[SPANS];

  private final int count;

  CandidateScores(int count, double cachefulsPerRound) {
    this.count = count;
    round = new double[MEASURES * count];
    averages = new double[SPANS][round.length];
    totals = new double[round.length];
    kept = sharesKept(MEMORIES, cachefulsPerRound);
    steadyKept = sharesKept(STEADY_MEMORIES, cachefulsPerRound);
  }

  private static double[] sharesKept(double[] memories, double cachefuls) {
    return DoubleStream.of(memories).map(memory -> Math.exp(-cachefuls / memory)).toArray();
  }

  void earn(int candidates, double hits) {
    for (; candidates != 0; candidates &= candidates - 1) {
      round[MEASURES * Integer.numberOfTrailingZeros(candidates) + HITS] += hits;
    }
  }

  /**
   * Counts a write.
   *
   * @param penalties how many times it pays the write penalty
   * @param size its bytes, in typical items
   * @param displaced the room that it takes from items that may still be used
   */
  void write(int candidates, double penalties, double size, double displaced) {
    for (; candidates != 0; candidates &= candidates - 1) {
      int at = MEASURES * Integer.numberOfTrailingZeros(candidates);
      round[at + PENALTIES] += penalties;
      round[at + BYTES] += size;
      round[at + DISPLACED] += displaced;
    }
  }

  void endRound(boolean steady, boolean rationed) {
    double burstCost = rationed ? RATIONED_BURST_COST : BURST_COST;
    double[] weights = steady ? STEADY_WEIGHTS : WEIGHTS;
    Arrays.fill(totals, 0);
    for (int span = 0; span < SPANS; span++) {
      double keep = steady ? steadyKept[span] : kept[span];
      ages[span] = ages[span] * keep + 1 - keep;
      double weight = weights[span] / ages[span];
      double[] average = averages[span];
      for (int i = 0; i < round.length; i++) {
        average[i] = Decay.fade(average[i], keep) + round[i] * (1 - keep);
        totals[i] += weight * average[i];
      }
    }
    Arrays.fill(round, 0);
    for (int at = 0; at < round.length; at += MEASURES) {
      double burst = averages[0][at + DISPLACED] / ages[0] - averages[1][at + DISPLACED] / ages[1];
      totals[at + HITS] -= burst > 0 ? weights[0] * burstCost * burst : 0;
    }
  }

  /** Returns the best eligible candidate at these prices. The leader wins a tie. */
  int best(int leader, int eligible, double penalty, double surcharge) {
    int best = (eligible >>> leader & 1) != 0 ? leader : Integer.numberOfTrailingZeros(eligible);
    double top = score(best, penalty, surcharge);
    for (int i = 0; i < count; i++) {
      double score = score(i, penalty, surcharge);
      if (score > top && (eligible >>> i & 1) != 0) {
        best = i;
        top = score;
      }
    }
    return best;
  }

  private double score(int candidate, double penalty, double surcharge) {
    int at = MEASURES * candidate;
    return totals[at + HITS] - penalty * totals[at + PENALTIES] - surcharge * totals[at + BYTES];
  }

  /** Returns the hits in a round by which one candidate leads another, in both longer memories. */
  double steadyLead(int candidate, int other) {
    return Math.min(lead(candidate, other, 1), lead(candidate, other, 2));
  }

  private double lead(int candidate, int other, int span) {
    double[] average = averages[span];
    return ages[span] == 0
        ? 0
        : (average[MEASURES * candidate + HITS] - average[MEASURES * other + HITS]) / ages[span];
  }

  /** Forgets everything, as when it was learned under a wrong belief. */
  void clear() {
    for (double[] average : averages) {
      Arrays.fill(average, 0);
    }
    Arrays.fill(ages, 0);
    Arrays.fill(totals, 0);
  }

  /**
   * Returns a candidate's averages. First come its hits less its penalties, its bytes and what it
   * displaced, each over every span. Then come the spans' ages, and then its penalties and the
   * price that was taken for each.
   */
  double[] snapshot(int candidate, double penalty) {
    int at = MEASURES * candidate;
    double[] saved = new double[(MEASURES + 1) * SPANS + 1];
    for (int span = 0; span < SPANS; span++) {
      double[] average = averages[span];
      saved[span] = average[at + HITS] - penalty * average[at + PENALTIES];
      saved[SPANS + span] = average[at + BYTES];
      saved[2 * SPANS + span] = average[at + DISPLACED];
      saved[3 * SPANS + span] = ages[span];
      saved[4 * SPANS + span] = average[at + PENALTIES];
    }
    saved[5 * SPANS] = penalty;
    return saved;
  }

  /** An older section ends after the ages. Its writes are taken to have paid the given penalty. */
  void restore(int candidate, StateSection section, double penalty) {
    int at = MEASURES * candidate;
    for (int measure : new int[] {HITS, BYTES, DISPLACED}) {
      for (double[] average : averages) {
        average[at + measure] = section.nextDouble();
      }
    }
    Arrays.setAll(ages, span -> section.nextDouble());
    boolean older = section.remaining() == 0;
    for (double[] average : averages) {
      average[at + PENALTIES] = older ? average[at + BYTES] : section.nextDouble();
    }
    double paid = older ? penalty : section.nextDouble();
    for (double[] average : averages) {
      average[at + HITS] += paid * average[at + PENALTIES];
    }
  }
}
