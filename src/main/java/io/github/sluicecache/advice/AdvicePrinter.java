package io.github.sluicecache.advice;

import static io.github.sluicecache.advice.Formats.format;
import static io.github.sluicecache.advice.Formats.percent;

import io.github.sluicecache.support.Names;
import io.github.sluicecache.support.Units;
import io.github.sluicecache.trace.Profile;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.function.UnaryOperator;

/** A recommendation in words and tables. */
public final class AdvicePrinter {
  final Recommendation advice;
  final List<String> findings;
  final List<String> assumptions;
  private final String command;
  private final SettingsSweep sweep;
  private final boolean driveIsTooWeak;

  /**
   * @param assumedTimeUnit the unit of the trace's times if that is only assumed, and otherwise
   *     empty
   * @param command makes a command line from the options that give the admitter's settings
   */
  public AdvicePrinter(
      Recommendation advice, String assumedTimeUnit, UnaryOperator<String> command) {
    var found = new Findings(advice);
    this.advice = advice;
    this.command = command.apply(advice.best.settings().options());
    sweep = advice.sweep;
    findings = found.all();
    driveIsTooWeak = !found.tooWeak().isEmpty();
    assumptions = Assumptions.of(advice, assumedTimeUnit);
  }

  /** Returns the command that repeats the chosen run. */
  public String command() {
    return command;
  }

  String settingsTitle() {
    return driveIsTooWeak
        ? "The best settings within your write limit"
        : advice.helps() ? "Recommended settings" : "The settings behind the figures with Sluice";
  }

  public void print(PrintWriter out) throws IOException {
    Profile profile = sweep.loaded.profile();
    out.print(
        format(
            "The trace has %,d requests, and %s of them are writes.%nThey are for %,d different"
                + " keys (%s), of which %s are seen once.%n%n",
            sweep.whole(sweep.sampled.requests()),
            percent((double) profile.writes() / (double) profile.requests()),
            sweep.whole((double) profile.footprint()),
            Units.roughBytes((double) sweep.whole((double) profile.footprintBytes())),
            percent((double) profile.seenOnce() / (double) profile.footprint())));
    findings.forEach(sentence -> out.printf("%s%n%n", sentence));
    comparison().write(Table.Format.TABLE, out);
    AdmitterSettings settings = advice.best.settings();
    out.printf(
        "%n%s%n%n%s%n%nOr as configuration%n%n%s%n",
        settingsTitle(), settings.code(), settings.configuration());
    out.printf("%nTo repeat the run with Sluice%n%n%s%n", command);
    out.printf(
        "%nThe trade-off at %s, from the most bytes written to the fewest%n", sweep.capacity);
    settingsTried().write(Table.Format.TABLE, out);
    out.printf("%nOther capacities, each with the settings that suit it%n");
    capacities().write(Table.Format.TABLE, out);
    out.printf("%nAssumptions%n");
    assumptions.forEach(line -> out.println("  - " + line));
    out.flush();
  }

  /** Returns the rows without and with Sluice, for people. */
  Table comparison() {
    var table = new Table();
    for (Outcome outcome : List.of(advice.always, advice.best)) {
      Table.Row row = table.add().text(" ", outcome.run().policy);
      addRatios(row, outcome)
          .figure("written in the trace", Units.roughBytes(outcome.bytesWritten()));
      addWear(row, outcome);
    }
    return table;
  }

  private Table.Row addRatios(Table.Row row, Outcome outcome) {
    row.figure("hit ratio", percent(outcome.hitRatio()));
    return sweep.sizesVary() ? row.figure("byte hit ratio", percent(outcome.byteHitRatio())) : row;
  }

  private void addWear(Table.Row row, Outcome outcome) {
    row.figure("written a day", Units.roughBytes(outcome.bytesPerDay()));
    if (sweep.request.drive().limitsWrites()) {
      row.figure("share of write limit", format("%,.0f%%", Math.ceil(100 * outcome.budgetShare())));
    }
    if (!Double.isNaN(outcome.lifeYears())) {
      row.figure(
          "drive life",
          Double.isFinite(outcome.lifeYears())
              ? Formats.rough(outcome.lifeYears()) + " years"
              : "unlimited");
    }
  }

  /**
   * Returns the settings at the user's capacity, but for those that only repeat a simpler one's
   * result.
   */
  Table settingsTried() {
    var table = new Table();
    var shown = new HashSet<>(List.of(resultOf(advice.always), resultOf(advice.best)));
    sweep.at(1).stream()
        .filter(
            outcome ->
                outcome.equals(advice.always)
                    || outcome.equals(advice.best)
                    || shown.add(resultOf(outcome)))
        .sorted(Comparator.comparingDouble(Outcome::bytesPerDay).reversed())
        .forEach(
            outcome -> {
              String name = outcome.setting() + (outcome.equals(advice.best) ? " (chosen)" : "");
              addWear(addRatios(table.add().text("settings", name), outcome), outcome);
            });
    return table;
  }

  private static String resultOf(Outcome outcome) {
    return percent(outcome.hitRatio()) + Units.roughBytes(outcome.bytesPerDay());
  }

  Table capacities() {
    var table = new Table();
    for (double scale : SettingsSweep.SCALES) {
      for (Outcome outcome :
          scale == 1 ? List.<Outcome>of() : List.of(advice.always(scale), advice.best(scale))) {
        Table.Row row =
            table
                .add()
                .text(
                    "capacity",
                    outcome.equals(advice.always(scale)) ? outcome.capacity().toString() : "")
                .text(" ", outcome.run().policy);
        addWear(addRatios(row, outcome), outcome);
      }
    }
    return table;
  }

  /** Returns the rows without and with Sluice, for a program. */
  public Table outcomes() {
    var table = new Table();
    describe(advice.always.addTo(table, "without Sluice"));
    describe(advice.best.addTo(table, "with Sluice"))
        .text("settings", advice.best.settings().code())
        .text("configuration", advice.best.settings().configuration());
    return table;
  }

  private Table.Row describe(Table.Row row) {
    Profile profile = sweep.loaded.profile();
    return row.count("requests", sweep.whole(sweep.sampled.requests()))
        .count("writes", sweep.whole((double) profile.writes()))
        .count("footprint", sweep.whole((double) profile.footprint()))
        .count("seen_once", sweep.whole((double) profile.seenOnce()))
        .text("verdict", String.join(" ", findings))
        .text("assumptions", String.join(" ", assumptions));
  }

  /** Returns every setting at every capacity, for a program. */
  public Table tradeOff() {
    var table = new Table();
    for (Outcome outcome : sweep.outcomes) {
      outcome
          .addTo(table, outcome.setting().id())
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

  /** Prints every setting at every capacity, for people. */
  public void printTradeOff(PrintWriter out) throws IOException {
    for (double scale : SettingsSweep.SCALES) {
      var table = new Table();
      for (Outcome outcome : sweep.at(scale)) {
        String name = outcome.setting() + (outcome.equals(advice.best(scale)) ? " (chosen)" : "");
        addWear(addRatios(table.add().text("settings", name), outcome), outcome);
      }
      out.printf("A cache of %s%n", advice.always(scale).capacity());
      table.write(Table.Format.TABLE, out);
      out.println();
    }
    out.flush();
  }
}
