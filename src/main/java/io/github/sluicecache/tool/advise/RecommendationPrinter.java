package io.github.sluicecache.tool.advise;

import static io.github.sluicecache.tool.output.NumberFormats.format;
import static io.github.sluicecache.tool.output.NumberFormats.percent;

import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.tool.output.NumberFormats;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.trace.Profile;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;

/** A recommendation in words and tables. */
public final class RecommendationPrinter {
  public final Recommendation recommendation;
  public final List<String> findings;
  public final List<String> assumptions;
  private final String command;
  private final SettingsSweep sweep;
  private final boolean driveIsTooWeak;

  /**
   * @param assumedTimeUnit the unit of the trace's times if that is only assumed, and otherwise
   *     empty
   * @param command makes a command line from the options that give the admitter's settings
   */
  public RecommendationPrinter(
      Recommendation recommendation, String assumedTimeUnit, UnaryOperator<String> command) {
    var found = new Findings(recommendation);
    this.recommendation = recommendation;
    this.command = command.apply(recommendation.best.settings().options());
    sweep = recommendation.sweep;
    findings = found.all();
    driveIsTooWeak = !found.tooWeak().isEmpty();
    assumptions = Assumptions.of(recommendation, assumedTimeUnit);
  }

  /** Returns the command that repeats the chosen run. */
  public String command() {
    return command;
  }

  public String settingsTitle() {
    return driveIsTooWeak
        ? "The best settings within your write limit"
        : recommendation.helps()
            ? "Recommended settings"
            : "The settings behind the figures with Sluice";
  }

  public void print(PrintWriter out) throws IOException {
    Profile profile = sweep.loaded.profile();
    out.print(
        format(
            "The trace has %s%,d requests, and %s of them are writes.%nThey are for %,d different"
                + " keys (%s), of which %s are seen once.%n%n",
            sweep.loaded.sample.rate() < 1 ? "about " : "",
            sweep.whole(sweep.sampled.requests()),
            percent((double) profile.writes() / (double) profile.requests()),
            sweep.whole((double) profile.footprint()),
            Units.roughBytes((double) sweep.whole((double) profile.footprintBytes())),
            percent((double) profile.seenOnce() / (double) profile.footprint())));
    findings.forEach(sentence -> out.printf("%s%n%n", sentence));
    comparison().write(ResultTable.Format.TABLE, out);
    AdmitterSettings settings = recommendation.best.settings();
    out.printf(
        "%n%s%n%n%s%n%nOr as configuration%n%n%s%n",
        settingsTitle(), settings.code(), settings.configuration());
    out.printf("%nTo repeat the run with Sluice%n%n%s%n", command);
    out.printf(
        "%nThe trade-off at %s, with misses and writes as shares of admitting everything%n",
        sweep.capacity);
    settingsTried().write(ResultTable.Format.TABLE, out);
    out.printf("%nOther capacities, each with the settings that suit it%n");
    capacities().write(ResultTable.Format.TABLE, out);
    out.printf("%nAssumptions%n");
    assumptions.forEach(line -> out.println("  - " + line));
    out.flush();
  }

  /** Returns the rows without and with Sluice, for people. */
  public ResultTable comparison() {
    var table = new ResultTable();
    for (ProjectedResult outcome : List.of(recommendation.always, recommendation.best)) {
      ResultTable.Row row = table.add().text(" ", outcome.run().policy);
      addRatios(row, outcome)
          .figure("written in the trace", Units.roughBytes(outcome.bytesWritten()));
      addWear(row, outcome);
    }
    return table;
  }

  private ResultTable.Row addRatios(ResultTable.Row row, ProjectedResult outcome) {
    row.figure("hit ratio", percent(outcome.hitRatio()));
    return sweep.sizesVary() ? row.figure("byte hit ratio", percent(outcome.byteHitRatio())) : row;
  }

  private void addWear(ResultTable.Row row, ProjectedResult outcome) {
    row.figure("written a day", Units.roughBytes(outcome.bytesPerDay()));
    if (sweep.request.drive().limitsWrites()) {
      row.figure("share of write limit", format("%,.0f%%", Math.ceil(100 * outcome.budgetShare())));
    }
    if (!Double.isNaN(outcome.lifeYears())) {
      row.figure(
          "drive life",
          Double.isFinite(outcome.lifeYears())
              ? NumberFormats.rough(outcome.lifeYears()) + " years"
              : "unlimited");
    }
  }

  /** Returns the settings that were tried at the user's capacity. */
  public ResultTable settingsTried() {
    var table = new ResultTable();
    sweep.at(1).stream()
        .filter(outcome -> outcome.equals(recommendation.best) || !isFallback(outcome.setting()))
        .sorted(Comparator.comparingDouble(ProjectedResult::bytesPerDay).reversed())
        .forEach(outcome -> addSettingsRow(table, outcome, recommendation.best));
    return table;
  }

  /** A floor that is tighter than was asked for matters only if it is chosen. */
  private boolean isFallback(SweepPoint setting) {
    return setting.kind() == SweepPoint.Kind.FLOOR
        && setting.floor().orElseThrow() < sweep.request.floor();
  }

  private void addSettingsRow(ResultTable table, ProjectedResult outcome, ProjectedResult chosen) {
    String name = outcome.setting() + (outcome.equals(chosen) ? " (chosen)" : "");
    ProjectedResult always = recommendation.always(outcome.setting().scale());
    ResultTable.Row row = addRatios(table.add().text("settings", name), outcome);
    row.figure("misses", NumberFormats.share(outcome.missesOver(always)));
    if (sweep.sizesVary()) {
      row.figure("bytes missed", NumberFormats.share(outcome.bytesMissedOver(always)));
    }
    addWear(row.figure("writes", NumberFormats.share(outcome.writesOver(always))), outcome);
  }

  public ResultTable capacities() {
    var table = new ResultTable();
    for (double scale : SettingsSweep.SCALES) {
      for (ProjectedResult outcome :
          scale == 1
              ? List.<ProjectedResult>of()
              : List.of(recommendation.always(scale), recommendation.best(scale))) {
        ResultTable.Row row =
            table
                .add()
                .text(
                    "capacity",
                    outcome.equals(recommendation.always(scale))
                        ? outcome.capacity().toString()
                        : "")
                .text(" ", outcome.run().policy);
        addWear(addRatios(row, outcome), outcome);
      }
    }
    return table;
  }

  /** Returns the rows without and with Sluice, for a program. */
  public ResultTable outcomes() {
    var table = new ResultTable();
    describe(recommendation.always.addTo(table, "without Sluice"));
    describe(recommendation.best.addTo(table, "with Sluice"))
        .text("settings", recommendation.best.settings().code())
        .text("configuration", recommendation.best.settings().configuration());
    return table;
  }

  private ResultTable.Row describe(ResultTable.Row row) {
    Profile profile = sweep.loaded.profile();
    return row.count("requests", sweep.whole(sweep.sampled.requests()))
        .count("writes", sweep.whole((double) profile.writes()))
        .count("footprint", sweep.whole((double) profile.footprint()))
        .count("seen_once", sweep.whole((double) profile.seenOnce()))
        .text("verdict", String.join(" ", findings))
        .text("assumptions", String.join(" ", assumptions));
  }

  /** Returns every setting at every capacity, for a program. */
  public ResultTable tradeOff() {
    var table = new ResultTable();
    for (ProjectedResult outcome : sweep.outcomes) {
      outcome
          .addTo(table, outcome.setting().toString())
          .significant("dwpd_needed", outcome.dwpd())
          .number("share_of_budget", outcome.budgetShare())
          .count("capacity", outcome.capacity().value())
          .text("capacity_unit", Names.of(outcome.capacity().unit()))
          .text(
              "role",
              outcome.setting().kind() == SweepPoint.Kind.ALWAYS
                  ? "without Sluice"
                  : outcome.equals(recommendation.best(outcome.setting().scale())) ? "best" : "");
    }
    return table;
  }

  /** Prints every setting at every capacity, for people. */
  public void printTradeOff(PrintWriter out) throws IOException {
    for (double scale : SettingsSweep.SCALES) {
      var table = new ResultTable();
      ProjectedResult chosen = recommendation.best(scale);
      sweep.at(scale).forEach(outcome -> addSettingsRow(table, outcome, chosen));
      out.printf("A cache of %s%n", recommendation.always(scale).capacity());
      table.write(ResultTable.Format.TABLE, out);
      out.println();
    }
    out.flush();
  }
}
