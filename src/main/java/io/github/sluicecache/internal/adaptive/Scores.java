package io.github.sluicecache.internal.adaptive;

import static io.github.sluicecache.internal.adaptive.Miniatures.BASELINE;
import static io.github.sluicecache.internal.adaptive.Miniatures.COUNT;

import io.github.sluicecache.internal.util.Decay;
import java.util.Arrays;

/**
 * Each candidate's recent hits and writes for each request, less the baseline's. They are kept
 * apart so that a new price picks a new leader at once. Not thread-safe.
 */
final class Scores {
  /** In periods. The short memory follows a change, and the long one recalls what recurs. */
  private static final double[] MEMORIES = {2, 32};

  private static final int HITS = 0;
  private static final int WRITES = COUNT;

  /** The periods that a memory has covered. */
  private static final int TIME = 2 * COUNT;

  private static final int ROW = TIME + 1;

  /** One row for each memory. */
  final float[] sums = new float[MEMORIES.length * ROW];

  private final float[] round = new float[ROW];

  void countHits(int candidates, float worth) {
    count(HITS, candidates, worth);
  }

  void countWrites(int candidates, float cost) {
    count(WRITES, candidates, cost);
  }

  /** Most requests go the same way in most miniatures, so only the exceptions are counted. */
  private void count(int column, int candidates, float amount) {
    boolean baseline = (candidates >> BASELINE & 1) != 0;
    int others = (baseline ? ~candidates : candidates) & Candidates.ALL;
    float difference = baseline ? -amount : amount;
    for (; others != 0; others &= others - 1) {
      round[column + Integer.numberOfTrailingZeros(others)] += difference;
    }
  }

  void endRound(double periods) {
    round[TIME] = (float) periods;
    for (int memory = 0; memory < MEMORIES.length; memory++) {
      float kept = (float) Decay.kept(periods, MEMORIES[memory]);
      for (int i = 0; i < ROW; i++) {
        sums[memory * ROW + i] = Decay.fade(sums[memory * ROW + i], kept) + round[i];
      }
    }
    Arrays.fill(round, 0);
  }

  /**
   * Returns the candidate with the most hits less the price of its writes. Ties go to the leader.
   */
  int best(int candidates, int leader, double price) {
    int best = leader;
    double bestScore = score(leader, price);
    for (int rest = candidates; rest != 0; rest &= rest - 1) {
      int candidate = Integer.numberOfTrailingZeros(rest);
      double score = score(candidate, price);
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  /** Lets a newcomer start level with another candidate, so that only its own record counts. */
  void copy(int from, int to) {
    for (int row = 0; row < sums.length; row += ROW) {
      sums[row + HITS + to] = sums[row + HITS + from];
      sums[row + WRITES + to] = sums[row + WRITES + from];
    }
  }

  private double score(int candidate, double price) {
    double score = 0;
    for (int row = 0; row < sums.length; row += ROW) {
      score += mean(row, HITS + candidate) - price * mean(row, WRITES + candidate);
    }
    return score;
  }

  /** Returns the least by which a candidate's hit ratio has beaten the baseline's in any memory. */
  double lead(int candidate) {
    return Math.min(mean(0, HITS + candidate), mean(ROW, HITS + candidate));
  }

  private double mean(int row, int column) {
    return sums[row + column] / (sums[row + TIME] + 1e-9f);
  }
}
