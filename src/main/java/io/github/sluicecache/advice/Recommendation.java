package io.github.sluicecache.advice;

import io.github.sluicecache.support.Units;
import io.github.sluicecache.trace.Profile;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Picks the best setting that keeps to the budget, and says what stands in the way of a better one.
 */
public final class Recommendation {
  /** Hit ratios this close are taken as equal, and the fewer writes win. */
  private static final double SAME_HIT_RATIO = 0.002;

  /** A loss is worth a remark if it is this much of the hit ratio, and a fifth of the hits. */
  private static final double NOTABLE = 0.02;

  final Study study;
  final Outcome always;
  final Outcome best;

  public Recommendation(Study study) {
    this.study = study;
    always = always(1);
    best = best(1);
  }

  Outcome always(double scale) {
    return study.at(scale).get(0);
  }

  /** A capped run always keeps to the budget, so there is one. */
  Outcome best(double scale) {
    List<Outcome> within = study.at(scale).stream().skip(1).filter(Outcome::keepsToBudget).toList();
    return cheapest(within, most(within) - SAME_HIT_RATIO);
  }

  /**
   * Returns the cheapest setting that has nearly all the hits that any has, whatever the budget.
   */
  Outcome unlimited(double scale) {
    return cheapest(study.at(scale), 0.9 * most(study.at(scale)));
  }

  private static double most(List<Outcome> outcomes) {
    return outcomes.stream().mapToDouble(Outcome::hitRatio).max().orElseThrow();
  }

  private static Outcome cheapest(List<Outcome> outcomes, double leastHitRatio) {
    return outcomes.stream()
        .filter(outcome -> outcome.hitRatio() >= leastHitRatio)
        .min(Comparator.comparingDouble(Outcome::bytesPerDay))
        .orElseThrow();
  }

  boolean helps() {
    double gain = best.hitRatio() - always.hitRatio();
    boolean fewerWrites = best.bytesPerDay() < 0.9 * always.bytesPerDay();
    return !always.keepsToBudget()
        || gain > 2 * SAME_HIT_RATIO
        || (gain > -2 * SAME_HIT_RATIO && fewerWrites);
  }

  /** Returns the verdict, and then any finding on the drive or the trace. */
  List<String> verdict() {
    return Stream.of(summary(), tooWeak(), tooSmall(), tooLarge())
        .filter(sentence -> !sentence.isEmpty())
        .toList();
  }

  private String summary() {
    if (!helps()) {
      return "Admission control does not help here: admitting everything keeps to the budget, and"
          + " no setting does clearly better.";
    } else if (most(study.at(1)) == 0) {
      return "The cache gets no hits on this trace with or without admission control, which can"
          + " only spare the drive.";
    }
    String trade =
        format(
            "%+.1f points of hit ratio, with %.0f%% of the device writes.",
            100 * (best.hitRatio() - always.hitRatio()),
            100 * best.bytesPerDay() / Math.max(1, always.bytesPerDay()));
    return always.keepsToBudget()
        ? "Admission control helps: " + trade
        : format(
            "Admission control is needed: admitting everything would write %.1f times the budget."
                + " Keeping to it gives %s",
            always.budgetShare(), trade);
  }

  private static boolean isNotablyBelow(double hitRatio, double other) {
    return hitRatio < other - NOTABLE && hitRatio < 0.8 * other;
  }

  String tooWeak() {
    Outcome wanted = unlimited(1);
    return !isNotablyBelow(best.hitRatio(), wanted.hitRatio())
        ? ""
        : format(
                "The drive is too weak for this workload: within its budget the cache hits %.1f%%"
                    + " of the time. Hitting %.1f%% takes %s.",
                100 * best.hitRatio(), 100 * wanted.hitRatio(), rating(wanted))
            + largerDrive(wanted);
  }

  private String largerDrive(Outcome wanted) {
    Drive drive = study.question.drive();
    return drive.dwpd() == null || drive.budget() != null
        ? ""
        : " At this rating, the same cache on a drive of "
            + Units.roughBytes(1.01 * wanted.bytesPerDay() * drive.amplification() / drive.dwpd())
            + " would do (--drive-size).";
  }

  private String tooSmall() {
    Outcome larger = unlimited(Study.SCALES.get(Study.SCALES.size() - 1));
    double here = most(study.at(1));
    Profile profile = study.loaded.profile();
    double ceiling = 1 - (double) profile.footprint() / study.evidence.requests();
    if (isNotablyBelow(here, larger.hitRatio()) && here < larger.hitRatio() - 0.05) {
      return format(
          "The cache is too small for this workload: it hits at most %.1f%% of the time. One of %s"
              + " would hit %.1f%%, with %s.",
          100 * here, larger.capacity(), 100 * larger.hitRatio(), rating(larger));
    }
    return here < ceiling / 2 && here < ceiling - 0.1
        ? format(
            "The cache is too small for this workload: it hits at most %.1f%% of the time. One that"
                + " held all %s could hit %.1f%%.",
            100 * here,
            Units.roughBytes((double) whole((double) profile.footprintBytes())),
            100 * ceiling)
        : "";
  }

  private String tooLarge() {
    Profile profile = study.loaded.profile();
    long footprint =
        whole(
            (double)
                (study.capacity.unit() == Capacity.Unit.BYTES
                    ? profile.footprintBytes()
                    : profile.footprint()));
    return footprint >= study.capacity.value()
        ? ""
        : format(
            "The trace never fills the cache: its footprint is %s of %s. These figures show the"
                + " first filling only, so capture for longer.",
            Capacity.of(footprint, study.capacity.unit()), study.capacity);
  }

  private String rating(Outcome outcome) {
    Drive drive = study.question.drive();
    return format(
        "%s a day: a rating of %s drive writes a day, or %s written in %s years",
        Units.roughBytes(outcome.bytesPerDay()),
        BigDecimal.valueOf(outcome.dwpd())
            .round(new MathContext(2, RoundingMode.UP))
            .toPlainString(),
        Units.roughBytes(outcome.bytesPerDay() * drive.amplification() * 365 * drive.years()),
        BigDecimal.valueOf(drive.years()).stripTrailingZeros().toPlainString());
  }

  long whole(double sampled) {
    return Math.round(sampled / study.loaded.sample.rate());
  }

  @SuppressWarnings("AnnotateFormatMethod")
  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
