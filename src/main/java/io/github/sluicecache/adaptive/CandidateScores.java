package io.github.sluicecache.adaptive;

import io.github.sluicecache.support.Section;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** What each candidate has earned and written lately. Not thread-safe. */
final class CandidateScores {
  /*
   * A standing is the sum of three moving averages, so that a long record counts and a change of
   * workload still shows at once. The price of a write is applied only when standings are compared,
   * so a budget can change it at any time.
   *
   * A burst of inserts flushes items whose lost hits will show only much later, when it cannot be
   * undone. So a candidate is also charged, at once, for inserting faster than it usually does.
   */

  /** The memories, in cachefuls of accesses, and their weights. */
  private static final double[] MEMORIES = {0.03, 3, 16};

  private static final double[] WEIGHTS = {0.3, 1, 1};
  private static final int SPANS = MEMORIES.length;

  /** The hits charged for each insert of a burst. */
  private static final double BURST_COST = 1.5;

  // This round's totals.
  private final double[] earned;
  private final double[] written;
  private final double[] displaced;

  // The moving averages, by span and candidate.
  private final double[][] earnings;
  private final double[][] writes;
  private final double[][] displacements;
  private final double[] kept;

  /** The share of each memory that has been lived, by which a young average is too small. */
  private final double[] ages = new double[SPANS];

  private final double[] weights = new double[SPANS];

  // The standings, and what a surcharge on each write takes from them.
  private final double[] points;
  private final double[] exposure;

  CandidateScores(int count, double cachefulsPerRound) {
    earned = new double[count];
    written = new double[count];
    displaced = new double[count];
    earnings = new double[SPANS][count];
    writes = new double[SPANS][count];
    displacements = new double[SPANS][count];
    points = new double[count];
    exposure = new double[count];
    kept = DoubleStream.of(MEMORIES).map(span -> Math.exp(-cachefulsPerRound / span)).toArray();
  }

  void earn(long candidates, double hits) {
    for (; candidates != 0; candidates &= candidates - 1) {
      earned[Long.numberOfTrailingZeros(candidates)] += hits;
    }
  }

  /** Counts a write of a size, which earns some hits and pushes out some weight. */
  void write(long candidates, double hits, double size, double weight) {
    for (; candidates != 0; candidates &= candidates - 1) {
      int i = Long.numberOfTrailingZeros(candidates);
      earned[i] += hits;
      written[i] += size;
      displaced[i] += weight;
    }
  }

  void endRound() {
    for (int span = 0; span < SPANS; span++) {
      ages[span] = ages[span] * kept[span] + 1 - kept[span];
      weights[span] = WEIGHTS[span] / ages[span];
      average(earnings[span], earned, kept[span]);
      average(writes[span], written, kept[span]);
      average(displacements[span], displaced, kept[span]);
    }
    Arrays.fill(earned, 0);
    Arrays.fill(written, 0);
    Arrays.fill(displaced, 0);
    for (int i = 0; i < points.length; i++) {
      double burst = displacements[0][i] - displacements[1][i];
      points[i] = weighted(earnings, i) - (burst > 0 ? WEIGHTS[0] * BURST_COST * burst : 0);
      exposure[i] = weighted(writes, i);
    }
  }

  /** The constant keeps an idle average from fading into slow denormal arithmetic. */
  private static void average(double[] averages, double[] latest, double kept) {
    for (int i = 0; i < averages.length; i++) {
      averages[i] = averages[i] * kept + latest[i] * (1 - kept) + 1e-30;
    }
  }

  private double weighted(double[][] averages, int i) {
    return weights[0] * averages[0][i] + weights[1] * averages[1][i] + weights[2] * averages[2][i];
  }

  /** Returns the best candidate at a surcharge on each write. The leader wins a tie. */
  int best(int leader, long eligible, double surcharge) {
    int best = (eligible >>> leader & 1) != 0 ? leader : Long.numberOfTrailingZeros(eligible);
    double top = points[best] - surcharge * exposure[best];
    for (int i = 0; i < points.length; i++) {
      double standing = points[i] - surcharge * exposure[i];
      if (standing > top && (eligible >>> i & 1) != 0) {
        best = i;
        top = standing;
      }
    }
    return best;
  }

  /**
   * Returns a candidate's earnings, writes and displacements over each span, and the spans' ages.
   */
  double[] snapshot(int i) {
    return DoubleStream.concat(
            Stream.of(earnings, writes, displacements)
                .flatMap(Stream::of)
                .mapToDouble(averages -> averages[i]),
            DoubleStream.of(ages))
        .toArray();
  }

  void restore(int i, Section saved) {
    Stream.of(earnings, writes, displacements)
        .flatMap(Stream::of)
        .forEach(averages -> averages[i] = saved.nextDouble());
    Arrays.setAll(ages, span -> saved.nextDouble());
  }
}
