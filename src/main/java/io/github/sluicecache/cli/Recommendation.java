package io.github.sluicecache.cli;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.support.Units;
import io.github.sluicecache.trace.Profile;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/**
 * Picks the best of some runs that keeps to a budget, and explains it beside admitting everything.
 */
final class Recommendation {
  /** Hit ratios this close are taken as equal, and the fewer writes win. */
  private static final double SAME_HIT_RATIO = 0.002;

  /**
   * What the drive allows.
   *
   * @param lifetimeBytes the bytes that may be admitted over its life, or NaN
   * @param seconds the time that the trace spans
   * @param allowedBytes the budget for that time, scaled to the sample
   */
  record Limits(
      Units.Rate allowance,
      long burst,
      double lifetimeBytes,
      double seconds,
      double allowedBytes) {}

  final Run best;
  private final Run always;
  private final LoadedTrace loaded;
  private final Limits limits;

  /** The first run admits everything, and at least one other keeps to the budget. */
  Recommendation(LoadedTrace loaded, List<Run> runs, Limits limits) {
    this.loaded = loaded;
    this.limits = limits;
    always = runs.get(0);
    List<Run> within = runs.stream().skip(1).filter(this::keepsToBudget).toList();
    double most = within.stream().mapToDouble(run -> run.tally().hitRatio()).max().orElseThrow();
    best =
        within.stream()
            .filter(run -> run.tally().hitRatio() >= most - SAME_HIT_RATIO)
            .min(Comparator.comparingLong(run -> run.tally().bytesWritten()))
            .orElseThrow();
  }

  private boolean keepsToBudget(Run run) {
    return (double) run.tally().bytesWritten() <= limits.allowedBytes();
  }

  private boolean helps() {
    double gain = best.tally().hitRatio() - always.tally().hitRatio();
    boolean fewerWrites =
        (double) best.tally().bytesWritten() < 0.9 * (double) always.tally().bytesWritten();
    return !keepsToBudget(always)
        || gain > 2 * SAME_HIT_RATIO
        || (gain > -2 * SAME_HIT_RATIO && fewerWrites);
  }

  String verdict() {
    if (!helps()) {
      return "Admission control does not help here: admitting everything keeps to the budget, and"
          + " no setting does clearly better.";
    } else if (always.tally().hits() == 0 && best.tally().hits() == 0) {
      return "The cache gets no hits on this trace with or without admission control, which can"
          + " only spare the drive.";
    }
    String trade =
        String.format(
            Locale.ROOT,
            "%+.1f points of hit ratio, with %.0f%% of the device writes.",
            100 * (best.tally().hitRatio() - always.tally().hitRatio()),
            100.0 * (double) best.tally().bytesWritten() / (double) always.tally().bytesWritten());
    return keepsToBudget(always)
        ? "Admission control helps: " + trade
        : String.format(
            Locale.ROOT,
            "Admission control is needed: admitting everything would write %.1f times the budget."
                + " Keeping to it gives %s",
            (double) always.tally().bytesWritten() / limits.allowedBytes(),
            trade);
  }

  void print(Terminal terminal, List<String> assumptions) throws IOException {
    var table = new Table();
    if (terminal.format != Table.Format.TABLE) {
      describe(addOutcome(table, "without Sluice", always), assumptions);
      describe(addOutcome(table, "with Sluice", best), assumptions).text("settings", code());
      terminal.print(table);
      return;
    }
    Profile profile = loaded.profile();
    PrintWriter out = terminal.out();
    out.printf(
        Locale.ROOT,
        "Trace%n  %,d requests, %.1f%% of them writes%n  footprint %,d keys (%s), %.1f%% of them"
            + " seen once%n%n",
        whole(profile.requests()),
        100.0 * (double) profile.writes() / (double) profile.requests(),
        whole(profile.footprint()),
        Units.formatBytes((double) whole(profile.footprintBytes())),
        100.0 * (double) profile.seenOnce() / (double) profile.footprint());
    out.printf("%s%n%n", verdict());
    addOutcome(table, "without Sluice", always);
    addOutcome(table, "with Sluice", best);
    terminal.print(table);
    out.printf(
        "%n%s%n%n%s%n%nAssumptions%n",
        helps()
            ? "Recommended settings"
            : "Settings for the row with Sluice, should you want its cap anyway",
        code());
    assumptions.forEach(line -> out.println("  - " + line));
    out.flush();
  }

  private Table.Row addOutcome(Table table, String name, Run run) {
    double perDay = (double) whole(run.tally().bytesWritten()) / limits.seconds() * 86_400;
    return table
        .add()
        .text("setting", name)
        .number("hit_ratio", run.tally().hitRatio())
        .count("device_writes", whole(run.tally().deviceWrites()))
        .count("bytes_per_day", Math.round(perDay))
        .significant("drive_life_years", limits.lifetimeBytes() / perDay / 365);
  }

  private Table.Row describe(Table.Row row, List<String> assumptions) {
    Profile profile = loaded.profile();
    return row.count("requests", whole(profile.requests()))
        .count("writes", whole(profile.writes()))
        .count("footprint", whole(profile.footprint()))
        .count("seen_once", whole(profile.seenOnce()))
        .text("verdict", verdict())
        .text("assumptions", String.join(" ", assumptions));
  }

  private String code() {
    long capacity = whole(best.capacity.value());
    return "Admitter<String> admitter = Admitter.builder()\n"
        + (best.capacity.unit() == Capacity.Unit.BYTES ? "    .capacityBytes(" : "    .capacity(")
        + capacity
        + "L)\n"
        + "    .itemBytes("
        + loaded.meanBytes()
        + ")\n"
        + (best.cost.mode() == CostMode.WRITE_BACK
            ? ""
            : "    .costMode(CostMode." + best.cost.mode() + ")\n")
        + "    .writePenalty("
        + best.cost.writePenalty()
        + ")\n"
        + "    .writeBudget("
        + limits.allowance().bytes()
        + "L, Duration.ofMillis("
        + limits.allowance().per().toMillis()
        + "L), "
        + limits.burst()
        + "L)\n"
        + "    .build();";
  }

  private long whole(long sampled) {
    return Math.round((double) sampled / loaded.sample.rate());
  }
}
