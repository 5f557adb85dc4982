package io.github.sluicecache.tool.advise;

import static io.github.sluicecache.tool.output.NumberFormats.format;
import static io.github.sluicecache.tool.output.NumberFormats.percent;

import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.tool.output.NumberFormats;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Says in sentences what a recommendation gives, and what stands in the way of a better one. */
final class Findings {
  /** A loss is worth a remark if it is this much of the hit ratio, and a fifth of the hits. */
  private static final double NOTABLE = 0.02;

  private final Recommendation recommendation;
  private final SettingsSweep sweep;
  private final ProjectedResult always;
  private final ProjectedResult best;

  Findings(Recommendation recommendation) {
    this.recommendation = recommendation;
    sweep = recommendation.sweep;
    always = recommendation.always;
    best = recommendation.best;
  }

  /** Returns the summary, and then any finding on the settings, the drive or the trace. */
  List<String> all() {
    return Stream.of(
            assumedPace(),
            summary(),
            missedFloor(),
            lostBytes(),
            largeItems(),
            tooWeak(),
            tooSmall(),
            tooLarge())
        .filter(sentence -> !sentence.isEmpty())
        .toList();
  }

  private String assumedPace() {
    return sweep.request.drive().limitsWrites() && Double.isNaN(sweep.sampled.seconds())
        ? "The trace has no usable times, so all that follows about your write limit assumes "
            + NumberFormats.plain(sweep.request.accessesPerSecond())
            + " accesses a second. Give your real pace as --rate."
        : "";
  }

  private String summary() {
    boolean limited = sweep.request.drive().limitsWrites();
    if (!recommendation.helps()) {
      return "Admission control does not help here: "
          + (limited
              ? "admitting everything keeps to your write limit, and no setting does clearly"
                  + " better."
              : "no setting writes clearly less without sending many more misses to the backing"
                  + " store.");
    } else if (Recommendation.most(sweep.at(1)) == 0) {
      return "The cache gets no hits on this trace, with or without admission control. Sluice can"
          + " only spare the drive.";
    }
    String trade =
        format(
            "With Sluice, the cache writes %s of the bytes that it would write without. The hit"
                + " ratio %s%s. The backing store gets %s of the requests and %s of the bytes that"
                + " it would get without.",
            NumberFormats.share(best.writesOver(always)),
            NumberFormats.change(always.hitRatio(), best.hitRatio()),
            sweep.sizesVary()
                ? ", and the byte hit ratio "
                    + NumberFormats.change(always.byteHitRatio(), best.byteHitRatio())
                : "",
            NumberFormats.share(best.missesOver(always)),
            NumberFormats.share(best.bytesMissedOver(always)));
    return always.keepsToBudget()
        ? "Admission control helps. " + trade
        : format(
            "Admission control is needed: admitting everything would write %s of your write limit."
                + " %s",
            format("%,.0f%%", Math.ceil(100 * always.budgetShare())), trade);
  }

  private String ratioName() {
    return sweep.objective == Objective.BYTE_HITS ? "byte hit ratio" : "hit ratio";
  }

  private String missedFloor() {
    boolean promised = sweep.request.maxHitLoss() != null || !sweep.request.drive().limitsWrites();
    return (!promised || recommendation.holdsFloor(best))
        ? ""
        : format(
            "No setting kept %s within max-hit-loss (%s) of admitting everything. %s",
            sweep.objective == null && sweep.sizesVary() ? "both ratios" : "the " + ratioName(),
            NumberFormats.exactPercent(sweep.request.floor()),
            sweep.request.drive().limitsWrites() && !always.keepsToBudget()
                ? "The write limit comes first."
                : "The trace may be too short for Sluice to learn from.");
  }

  private String lostBytes() {
    return (sweep.objective == Objective.HITS
            && sweep.sizesVary()
            && best.byteHitRatio() < always.byteHitRatio() - NOTABLE)
        ? "These settings favour small items, so more bytes come from the backing store than"
            + " without Sluice. If you pay for those bytes, run again without --objective."
        : "";
  }

  private String largeItems() {
    WriteLimit budget = best.setting().budget();
    long room =
        sweep.capacity.unit() == Capacity.Unit.BYTES ? sweep.capacity.value() : Long.MAX_VALUE;
    long largest = budget == null || budget.burst() == null ? room : Math.min(room, budget.burst());
    Trace trace = sweep.loaded.trace;
    double larger =
        IntStream.range(0, trace.length())
            .mapToDouble(trace::bytes)
            .filter(bytes -> bytes > (double) largest)
            .sum();
    return larger == 0
        ? ""
        : format(
            "The largest item that these settings can admit is %s, which is %s. Larger items are %s"
                + " of the bytes requested.",
            Units.roughBytes((double) largest),
            largest == room ? "the size of the cache" : "the budget's burst (--burst)",
            NumberFormats.share(larger / (double) always.run().tally().bytesRequested()));
  }

  private static boolean isNotablyBelow(double ratio, double other) {
    return ratio < other - NOTABLE && ratio < 0.8 * other;
  }

  /**
   * Says whether the write limit costs many hits, and whether its rate or its burst is to blame.
   */
  String tooWeak() {
    ProjectedResult wanted = recommendation.unlimited(1);
    if (!sweep.request.drive().limitsWrites()
        || !isNotablyBelow(best.soughtRatio(), wanted.soughtRatio())) {
      return "";
    } else if (wanted.keepsToBudget()) {
      return format(
          "The burst is too small for this workload: it holds the %s to %s. Over the whole trace,"
              + " your write limit would allow %s. Try a larger --burst.",
          ratioName(), percent(best.soughtRatio()), percent(wanted.soughtRatio()));
    }
    return format(
            "The drive is too weak for this workload: its write limit holds the %s to %s. Hitting"
                + " %s takes %s.",
            ratioName(), percent(best.soughtRatio()), percent(wanted.soughtRatio()), rating(wanted))
        + largerDrive(wanted);
  }

  private String largerDrive(ProjectedResult wanted) {
    DriveLimits drive = sweep.request.drive();
    return (drive.dwpd() == null || drive.budget() != null)
        ? ""
        : " At your present rating, the same cache on a drive of "
            + Units.roughBytes(1.01 * wanted.bytesPerDay() * drive.amplification() / drive.dwpd())
            + " would do (--drive-size).";
  }

  private String tooSmall() {
    ProjectedResult larger =
        recommendation.unlimited(SettingsSweep.SCALES.get(SettingsSweep.SCALES.size() - 1));
    double here = sweep.at(1).stream().mapToDouble(ProjectedResult::hitRatio).max().orElseThrow();
    Profile profile = sweep.loaded.profile();
    double ceiling = 1 - (double) profile.footprint() / sweep.sampled.requests();
    String opening =
        "The cache is too small for this workload: it hits at most "
            + percent(here)
            + " of the time. ";
    if (isNotablyBelow(here, larger.hitRatio()) && here < larger.hitRatio() - 0.05) {
      return opening
          + format(
              "One of %s would hit %s, and write %s.",
              larger.capacity(), percent(larger.hitRatio()), rating(larger));
    }
    return (here < ceiling / 2 && here < ceiling - 0.1)
        ? opening
            + format(
                "One that held all %s could hit %s.",
                Units.roughBytes((double) sweep.whole((double) profile.footprintBytes())),
                percent(ceiling))
        : "";
  }

  private String tooLarge() {
    Profile profile = sweep.loaded.profile();
    long footprint =
        sweep.whole(
            (double)
                (sweep.capacity.unit() == Capacity.Unit.BYTES
                    ? profile.footprintBytes()
                    : profile.footprint()));
    return footprint >= sweep.capacity.value()
        ? ""
        : format(
            "The trace never fills the cache: all its items together take %s of %s. These figures"
                + " show only the time before the cache is full, so capture for longer.",
            Capacity.of(footprint, sweep.capacity.unit()), sweep.capacity);
  }

  private String rating(ProjectedResult outcome) {
    DriveLimits drive = sweep.request.drive();
    return format(
        "%s a day, which needs a rating of %s drive writes a day, or %s written in %s years",
        Units.roughBytes(outcome.bytesPerDay()),
        BigDecimal.valueOf(outcome.dwpd())
            .round(new MathContext(2, RoundingMode.UP))
            .toPlainString(),
        Units.roughBytes(outcome.bytesPerDay() * drive.amplification() * 365 * drive.years()),
        NumberFormats.plain(drive.years()));
  }
}
