package io.github.sluicecache.advice;

import java.util.Comparator;
import java.util.List;

/** Picks the settings to recommend at each capacity. */
public final class Recommendation {
  /** Hit ratios this close are taken as equal, and the fewer writes win. */
  private static final double SAME_RATIO = 0.002;

  final SettingsSweep sweep;
  final Outcome always;
  final Outcome best;

  public Recommendation(SettingsSweep sweep) {
    this.sweep = sweep;
    always = always(1);
    best = best(1);
  }

  Outcome always(double scale) {
    return sweep.at(scale).get(0);
  }

  /**
   * Returns whether the aim is to write least above a floor, rather than to hit most within a
   * budget.
   */
  boolean seeksFewestWrites() {
    return sweep.request.maxHitLoss() != null || !sweep.request.drive().limitsWrites();
  }

  Outcome best(double scale) {
    List<Outcome> offered =
        sweep.at(scale).stream().filter(outcome -> outcome.setting().isRecommendable()).toList();
    // Rounding a sample's budget can take even the tight one a few bytes over.
    List<Outcome> within =
        offered.stream().anyMatch(Outcome::keepsToBudget)
            ? offered.stream().filter(Outcome::keepsToBudget).toList()
            : offered;
    double nearlyMost = most(within) - SAME_RATIO;
    double floor = always(scale).soughtRatio() - sweep.request.floor();
    if (seeksFewestWrites()) {
      return cheapest(within, most(within) >= floor ? floor : nearlyMost);
    }
    // A floor that costs next to nothing here protects against what the trace did not show.
    Outcome cheapest = cheapest(within, nearlyMost);
    return within.stream()
        .filter(
            outcome ->
                outcome.setting().maxHitLoss() != null && outcome.soughtRatio() >= nearlyMost)
        .filter(outcome -> outcome.bytesPerDay() <= 1.1 * cheapest.bytesPerDay())
        .findFirst()
        .orElse(cheapest);
  }

  /**
   * Returns the cheapest run without a budget that has nearly all the hits that any of those has.
   */
  Outcome unlimited(double scale) {
    List<Outcome> free =
        sweep.at(scale).stream().filter(outcome -> outcome.setting().budget() == null).toList();
    return cheapest(free, 0.9 * most(free));
  }

  static double most(List<Outcome> outcomes) {
    return outcomes.stream().mapToDouble(Outcome::soughtRatio).max().orElseThrow();
  }

  private static Outcome cheapest(List<Outcome> outcomes, double leastRatio) {
    return outcomes.stream()
        .filter(outcome -> outcome.soughtRatio() >= leastRatio)
        .min(Comparator.comparingDouble(Outcome::bytesPerDay))
        .orElseThrow();
  }

  boolean holdsFloor() {
    return best.soughtRatio() >= always.soughtRatio() - sweep.request.floor();
  }

  boolean helps() {
    double gain = best.soughtRatio() - always.soughtRatio();
    boolean fewerWrites = best.bytesPerDay() < 0.9 * always.bytesPerDay();
    boolean keepsHits = seeksFewestWrites() ? holdsFloor() : gain > -2 * SAME_RATIO;
    return !always.keepsToBudget() || gain > 2 * SAME_RATIO || (keepsHits && fewerWrites);
  }
}
