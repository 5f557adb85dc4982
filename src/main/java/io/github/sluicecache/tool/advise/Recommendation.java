package io.github.sluicecache.tool.advise;

import static java.util.Comparator.comparingDouble;

import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.tool.advise.SweepPoint.Kind;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;

/** Picks the settings to recommend at each capacity: the simplest that do the job. */
public final class Recommendation {
  /** A further setting has to gain this much of a ratio. */
  private static final double WORTH_A_SETTING = 0.005;

  /** How far one run may stray from its floor by chance. */
  private static final double NOISE = 0.002;

  /** A smaller share of the writes is not worth deploying anything for. */
  private static final double LEAST_SAVING = 0.1;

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

  ProjectedResult best(double scale) {
    if (!sweep.request.drive().limitsWrites()) {
      List<ProjectedResult> offered = those(scale, point -> point.kind() == Kind.FLOOR);
      return offered.stream()
          .filter(outcome -> holdsFloor(outcome) && isWorthItsMisses(outcome))
          .findFirst()
          .orElseGet(() -> Collections.max(offered, comparingDouble(this::gain)));
    }
    List<ProjectedResult> offered = those(scale, point -> point.budget() != null);
    // Rounding a sample's budget can take even the tight one a few bytes over.
    List<ProjectedResult> within =
        offered.stream().anyMatch(ProjectedResult::keepsToBudget)
            ? offered.stream().filter(ProjectedResult::keepsToBudget).toList()
            : offered;
    double most = within.stream().mapToDouble(this::gain).max().orElseThrow();
    return within.stream()
        .filter(outcome -> gain(outcome) >= most - WORTH_A_SETTING)
        .findFirst()
        .orElseThrow();
  }

  private List<ProjectedResult> those(double scale, Predicate<SweepPoint> wanted) {
    return sweep.at(scale).stream().filter(outcome -> wanted.test(outcome.setting())).toList();
  }

  /** Returns the change in the objective's ratio or, with no objective, the worse of the two. */
  private double gain(ProjectedResult outcome) {
    ProjectedResult base = always(outcome.setting().scale());
    double sought = outcome.soughtRatio() - base.soughtRatio();
    return sweep.objective == null
        ? Math.min(sought, outcome.byteHitRatio() - base.byteHitRatio())
        : sought;
  }

  boolean holdsFloor(ProjectedResult outcome) {
    return gain(outcome) >= -sweep.request.floor() - NOISE;
  }

  /**
   * Returns whether the load on the backing store rises by a smaller share than half that by which
   * the writes fall. A user who names a floor has made that trade already.
   */
  private boolean isWorthItsMisses(ProjectedResult outcome) {
    ProjectedResult base = always(outcome.setting().scale());
    double requests = sweep.objective == Objective.BYTE_HITS ? 0 : outcome.missesOver(base);
    double bytes = sweep.objective == Objective.HITS ? 0 : outcome.bytesMissedOver(base);
    return sweep.request.maxHitLoss() != null
        || Math.max(requests, bytes) - 1 <= Math.max(0, 1 - outcome.writesOver(base)) / 2;
  }

  /** Returns the cheapest run without a budget that has nearly all the hits of any such run. */
  ProjectedResult unlimited(double scale) {
    List<ProjectedResult> free =
        those(scale, point -> point.kind() == Kind.ALWAYS || point.kind() == Kind.FLOOR);
    double nearlyMost = 0.9 * most(free);
    return free.stream()
        .filter(outcome -> outcome.soughtRatio() >= nearlyMost)
        .min(comparingDouble(ProjectedResult::bytesPerDay))
        .orElseThrow();
  }

  static double most(List<ProjectedResult> outcomes) {
    return outcomes.stream().mapToDouble(ProjectedResult::soughtRatio).max().orElseThrow();
  }

  boolean helps() {
    boolean saves = best.writesOver(always) < 1 - LEAST_SAVING;
    return !always.keepsToBudget()
        || gain(best) > WORTH_A_SETTING
        || (saves && holdsFloor(best) && isWorthItsMisses(best));
  }
}
