package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.util.Decay;

/** How often something has happened lately, in each of several cases. Not thread-safe. */
final class Proportions {
  /** The trials and then the events of each case. */
  final float[] counts;

  private final float keptPerTrial;

  /**
   * @param memory about how many trials of a case are remembered
   */
  Proportions(int cases, double memory) {
    counts = new float[2 * cases];
    keptPerTrial = (float) (1 - 1 / memory);
  }

  void count(int which, boolean happened) {
    counts[2 * which] = counts[2 * which] * keptPerTrial + 1;
    counts[2 * which + 1] = Decay.fade(counts[2 * which + 1], keptPerTrial) + (happened ? 1 : 0);
  }

  float trials(int which) {
    return counts[2 * which];
  }

  float events(int which) {
    return counts[2 * which + 1];
  }

  void fade(double kept) {
    Decay.fade(counts, (float) kept);
  }
}
