package io.github.sluicecache.tool.advise;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** Picks the settings to recommend at each capacity. */
public final class Recommendation {
  /** Hit ratios this close are taken as equal, and the fewer writes win. */
  private static final double SAME_RATIO = 0.002;

  public final SettingsSweep sweep;
  public final ProjectedResult always;
  public final ProjectedResult best;

  public Recommendation(SettingsSweep sweep) {
    this.sweep = sweep;
    always = always(1);
    best = best(1);
  }

  ProjectedResult always(double scale) {
    return sweep.at(scale).get(0);
  }

  /**
   * Returns whether the aim is to write least above a floor, rather than to hit most within a
   * budget.
   */
  boolean seeksFewestWrites() {
    return sweep.request.maxHitLoss() != null || !sweep.request.drive().limitsWrites();
  }

  ProjectedResult best(double scale) {
    List<ProjectedResult> offered =
        sweep.at(scale).stream()
            .filter(outcome -> outcome.setting().isRecommendable())
            .filter(outcome -> !isNeedlesslyTight(outcome, scale))
            .toList();
    // Rounding a sample's budget can take even the tight one a few bytes over.
    List<ProjectedResult> within =
        offered.stream().anyMatch(ProjectedResult::keepsToBudget)
            ? offered.stream().filter(ProjectedResult::keepsToBudget).toList()
            : offered;
    double nearlyMost = most(within) - SAME_RATIO;
    double floor = always(scale).soughtRatio() - sweep.request.floor();
    if (seeksFewestWrites()) {
      return cheapest(within, most(within) >= floor ? floor : nearlyMost);
    }
    // A floor that costs next to nothing here protects against what the trace did not show.
    ProjectedResult cheapest = cheapest(within, nearlyMost);
    return within.stream()
        .filter(
            outcome ->
                outcome.setting().maxHitLoss() != null && outcome.soughtRatio() >= nearlyMost)
        .filter(outcome -> outcome.bytesPerDay() <= 1.1 * cheapest.bytesPerDay())
        .findFirst()
        .orElse(cheapest);
  }

  /**
   * The tight budget is only for a penalty at which the full one writes too much, or for items that
   * are too large for its burst. Even then, another penalty may hit as often within the full one.
   */
  private boolean isNeedlesslyTight(ProjectedResult outcome, double scale) {
    SweepPoint tight = outcome.setting();
    return tight.kind() == SweepPoint.Kind.TIGHT_BUDGET
        && sweep.at(scale).stream()
            .filter(other -> other.setting().kind() == SweepPoint.Kind.FULL_BUDGET)
            .filter(
                other ->
                    other.setting().penalty() == tight.penalty()
                        || other.soughtRatio() >= outcome.soughtRatio())
            .filter(other -> Objects.equals(other.setting().maxHitLoss(), tight.maxHitLoss()))
            .anyMatch(other -> other.keepsToBudget() && burst(other.setting()) >= burst(tight));
  }

  private static long burst(SweepPoint setting) {
    return Objects.requireNonNull(setting.budget()).burst();
  }

  /**
   * Returns the cheapest run without a budget that has nearly all the hits that any of those has.
   */
  ProjectedResult unlimited(double scale) {
    List<ProjectedResult> free =
        sweep.at(scale).stream().filter(outcome -> outcome.setting().budget() == null).toList();
    return cheapest(free, 0.9 * most(free));
  }

  static double most(List<ProjectedResult> outcomes) {
    return outcomes.stream().mapToDouble(ProjectedResult::soughtRatio).max().orElseThrow();
  }

  private static ProjectedResult cheapest(List<ProjectedResult> outcomes, double leastRatio) {
    return outcomes.stream()
        .filter(outcome -> outcome.soughtRatio() >= leastRatio)
        .min(Comparator.comparingDouble(ProjectedResult::bytesPerDay))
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
