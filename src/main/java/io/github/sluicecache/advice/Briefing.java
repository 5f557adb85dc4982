package io.github.sluicecache.advice;

import static io.github.sluicecache.advice.Recommendation.format;

import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.support.Names;
import io.github.sluicecache.support.Units;
import io.github.sluicecache.trace.Profile;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** A recommendation in words and tables. */
public final class Briefing {
  /** What the default policy's history takes for each entry. */
  private static final long HISTORY_BYTES = 20;

  final Recommendation advice;
  final Recipe recipe;
  final List<String> assumptions;

  private final Study study;

  /** Takes the unit of the trace's times if that is only assumed, and otherwise an empty string. */
  public Briefing(Recommendation advice, String assumedTimeUnit) {
    this.advice = advice;
    study = advice.study;
    recipe = new Recipe(study, advice.best);
    assumptions = assumptions(assumedTimeUnit);
  }

  String settingsTitle() {
    return !advice.tooWeak().isEmpty()
        ? "The best settings within this budget"
        : advice.helps()
            ? "Recommended settings"
            : "Settings for the row with Sluice, should you want its cap anyway";
  }

  public void print(PrintWriter out) throws IOException {
    Profile profile = study.loaded.profile();
    out.printf(
        Locale.ROOT,
        "Trace%n  %,d requests, %.1f%% of them writes%n  footprint %,d keys (%s), %.1f%% of them"
            + " seen once%n%n",
        advice.whole(study.evidence.requests()),
        100.0 * (double) profile.writes() / (double) profile.requests(),
        advice.whole((double) profile.footprint()),
        Units.roughBytes((double) advice.whole((double) profile.footprintBytes())),
        100.0 * (double) profile.seenOnce() / (double) profile.footprint());
    advice.verdict().forEach(sentence -> out.printf("%s%n%n", sentence));
    var table = new Table();
    advice
        .always
        .addTo(table, "without Sluice")
        .text("per_day", Units.roughBytes(advice.always.bytesPerDay()));
    advice
        .best
        .addTo(table, "with Sluice")
        .text("per_day", Units.roughBytes(advice.best.bytesPerDay()));
    table.write(Table.Format.TABLE, out);
    out.printf(
        "%n%s%n%n%s%n%nOr as configuration%n%n%s%n",
        settingsTitle(), recipe.code(), recipe.configuration());
    out.printf("%nThe trade-off at %s%n", study.capacity);
    settingsTried().write(Table.Format.TABLE, out);
    out.printf("%nOther capacities%n");
    capacities().write(Table.Format.TABLE, out);
    out.printf("%nAssumptions%n");
    assumptions.forEach(line -> out.println("  - " + line));
    out.flush();
  }

  /** Returns the rows without and with Sluice, for a program. */
  public Table outcomes() {
    var table = new Table();
    describe(advice.always.addTo(table, "without Sluice"));
    describe(advice.best.addTo(table, "with Sluice"))
        .text("settings", recipe.code())
        .text("configuration", recipe.configuration());
    return table;
  }

  private Table.Row describe(Table.Row row) {
    Profile profile = study.loaded.profile();
    return row.count("requests", advice.whole(study.evidence.requests()))
        .count("writes", advice.whole((double) profile.writes()))
        .count("footprint", advice.whole((double) profile.footprint()))
        .count("seen_once", advice.whole((double) profile.seenOnce()))
        .text("verdict", String.join(" ", advice.verdict()))
        .text("assumptions", String.join(" ", assumptions));
  }

  /** Returns every setting at every capacity, for a program. */
  public Table tradeOff() {
    var table = new Table();
    for (Outcome outcome : study.outcomes) {
      outcome
          .addTo(table, outcome.setting().toString())
          .significant("dwpd_needed", outcome.dwpd())
          .number("share_of_budget", outcome.budgetShare())
          .count("capacity", outcome.capacity().value())
          .text("capacity_unit", Names.of(outcome.capacity().unit()))
          .text(
              "role",
              outcome.setting().kind() == Setting.Kind.ALWAYS
                  ? "without Sluice"
                  : outcome.equals(advice.best(outcome.setting().scale())) ? "best" : "");
    }
    return table;
  }

  Table settingsTried() {
    var table = new Table();
    study.at(1).stream()
        .sorted(Comparator.comparingDouble(Outcome::bytesPerDay).reversed())
        .forEach(
            outcome ->
                table
                    .add()
                    .text("setting", outcome.setting().toString())
                    .text("hits", percent(outcome))
                    .text("per day", Units.roughBytes(outcome.bytesPerDay()))
                    .significant("life in years", outcome.lifeYears())
                    .significant("DWPD needed", outcome.dwpd())
                    .text(
                        "budget",
                        outcome.equals(advice.best)
                            ? "kept: chosen"
                            : outcome.keepsToBudget()
                                ? "kept"
                                : format("%.1f times over", outcome.budgetShare())));
    return table;
  }

  Table capacities() {
    var table = new Table();
    for (double scale : Study.SCALES) {
      table
          .add()
          .text("capacity", advice.always(scale).capacity().toString())
          .text("hits without", percent(advice.always(scale)))
          .significant("life without", advice.always(scale).lifeYears())
          .text("hits within budget", percent(advice.best(scale)))
          .text("hits with no cap", percent(advice.unlimited(scale)))
          .significant("DWPD needed", advice.unlimited(scale).dwpd());
    }
    return table;
  }

  private static String percent(Outcome outcome) {
    return format("%5.1f%%", 100 * outcome.hitRatio());
  }

  private List<String> assumptions(String assumedTimeUnit) {
    Question question = study.question;
    Drive drive = question.drive();
    var lines = new ArrayList<String>();
    lines.add(
        "The cache is "
            + Names.of(question.mode())
            + ", evicts by "
            + Names.of(question.eviction())
            + ", and starts empty, so its first fill counts as wear.");
    if (question.ram() != null) {
      lines.add(
          "A memory tier of "
              + question.ram()
              + " is in front, as in TieredCache. Its hits count, and writes are never hits.");
    }
    if (Double.isNaN(study.evidence.seconds())) {
      lines.add(
          "The trace has no usable times, so it is taken to run at "
              + question.accessesPerSecond()
              + " accesses a second (--rate).");
    } else if (!assumedTimeUnit.isEmpty()) {
      lines.add("The trace's times are taken as " + assumedTimeUnit + " (--time-unit).");
    }
    lines.add(
        "The trace's "
            + (study.evidence.cutShort() ? "first " : "")
            + Units.formatSeconds(study.seconds)
            + " are typical of the drive's whole life."
            + (study.evidence.cutShort()
                ? " The rest was not read, as a thinner sample would leave too small a cache."
                : ""));
    lines.add("Write amplification is " + drive.amplification() + " (--write-amplification).");
    double lifetime = drive.lifetimeBytes(study.cacheBytes(1));
    lines.add(
        Double.isNaN(lifetime)
            ? "Drive life is not projected: that needs --dwpd or --endurance."
            : "The drive wears out after "
                + Units.roughBytes(lifetime)
                + ", and should last "
                + drive.years()
                + " years (--years).");
    double entries = study.cacheBytes(1) / (double) study.loaded.meanBytes();
    if (entries > (double) CacheCapacity.MAX_ENTRIES) {
      lines.add(
          format(
              "The cache holds %,.0f items of this size, and one admitter takes at most 2^31, so"
                  + " shard it.",
              entries));
    } else if (entries * HISTORY_BYTES > 1e9) {
      lines.add(
          "The admitter needs about " + Units.roughBytes(entries * HISTORY_BYTES) + " of heap.");
    }
    if (study.loaded.sample.rate() < 1) {
      lines.add(
          "Figures are scaled up from a sample of the keys at rate "
              + study.loaded.sample.rate()
              + ". "
              + study
                  .spread(advice.best)
                  .map(
                      spread ->
                          format(
                              "From how its quarters differ, the error is about %.1f points of hit"
                                  + " ratio and %.0f%% of the writes.",
                              100 * spread.hitRatio(), Math.ceil(100 * spread.shareOfWrites())))
                  .orElse("It has too few keys to tell its error."));
    }
    return lines;
  }
}
