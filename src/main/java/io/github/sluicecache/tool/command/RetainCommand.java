package io.github.sluicecache.tool.command;

import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.retention.Damage;
import io.github.sluicecache.retention.RetentionPlan;
import io.github.sluicecache.retention.RetentionSchedule;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Computes retention times. */
@Command(
    name = "retain",
    description = "Chooses how long the flash should keep each write, for the least wear.",
    footer = {
      "  sluice retain web.csv.gz --capacity 1%% --damage 0,1",
      "  sluice retain web.csv.gz --delay-bound 0.5 --details --output csv"
    })
final class RetainCommand implements Callable<Integer> {
  @Option(
      names = "--capacity",
      paramLabel = "SIZE",
      defaultValue = "5%",
      description = "Entries, or a share of the footprint.")
  Capacity capacity = Capacity.parse("5%");

  @Option(
      names = "--damage",
      paramLabel = "A",
      split = ",",
      defaultValue = "0,1",
      description = "The coefficients of z, z², ... in the wear of a write kept for z.")
  List<Double> coefficients = new ArrayList<>();

  @Option(
      names = "--delay-bound",
      paramLabel = "SHARE",
      description =
          "Plan online from each key's request rate, in seconds, so that at most this share of"
              + " requests miss. Without it, solve offline, in accesses.")
  @Nullable Double delayBound;

  @Option(
      names = "--longest",
      paramLabel = "PERIOD",
      description = "The longest mean retention of an online plan.")
  String longest = "3650d";

  @Option(
      names = "--retention",
      paramLabel = "KIND",
      defaultValue = "fixed",
      description = "In an online plan: fixed, or exponential as in the paper, which wears more.")
  RetentionPlan.Draw draw = RetentionPlan.Draw.FIXED;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Accesses per second, for a trace without times.")
  double rate = 1000;

  @Option(
      names = "--details",
      description = "Give a row for each write, or for each key of an online plan.")
  boolean details;

  @Mixin TraceOptions input;
  @Mixin CommandOutput output;

  private final ResultTable table = new ResultTable();

  @Override
  public Integer call() throws IOException {
    Damage damage = Damage.polynomial(coefficients.stream().mapToDouble(a -> a).toArray());
    if (delayBound != null) {
      input.needTimes();
    }
    LoadedTrace loaded = input.load(output);
    if (delayBound == null) {
      long entries = loaded.entries(capacity, "retain");
      offline("belady", RetentionSchedule.belady(loaded.trace, entries), loaded, entries, damage);
      offline("dare", RetentionSchedule.dare(loaded.trace, entries), loaded, entries, damage);
      offline(
          "dare-star", RetentionSchedule.dareStar(loaded.trace, entries), loaded, entries, damage);
    } else {
      online(loaded, delayBound, damage);
    }
    output.print(table);
    return 0;
  }

  private void offline(
      String name, RetentionSchedule schedule, LoadedTrace loaded, long entries, Damage damage) {
    if (!details) {
      table
          .add()
          .text("algorithm", name)
          .count("capacity", entries)
          .count("requests", loaded.profile().requests())
          .count("misses", schedule.misses())
          .count("writes", schedule.writes())
          .number("damage", schedule.damage(damage));
      return;
    }
    IntStream.range(0, loaded.trace.length())
        .filter(i -> schedule.retention(i) > 0)
        .forEach(
            i ->
                table
                    .add()
                    .text("algorithm", name)
                    .count("index", i)
                    .count("retention", schedule.retention(i)));
  }

  private void online(LoadedTrace loaded, double bound, Damage damage) {
    Trace trace = loaded.trace;
    double seconds =
        loaded.hasTimes()
            ? loaded.profile().seconds()
            : loaded.seconds(Require.positive("--rate", rate));
    var planned =
        new RetentionReplay(trace, seconds, bound, damage, Units.parseDuration(longest), draw);
    if (details) {
      // A trace keeps only the hashes of keys, so rows name each by its first access.
      planned
          .keys()
          .forEach(
              key ->
                  table
                      .add()
                      .count("first_index", planned.firstIndex(key))
                      .number("request_rate", planned.rate(key))
                      .number("mean_retention", planned.plan.meanRetention(key))
                      .number("worth", planned.plan.worth(key)));
      return;
    }
    RetentionReplay.Outcome expected = planned.expected();
    RetentionReplay.Outcome replayed =
        planned.replay(
            loaded.hasTimes() ? trace::seconds : i -> seconds * i / trace.length(),
            damage,
            input.seed);
    double requests = (double) planned.requests();
    table
        .add()
        .text("algorithm", "dare-delta")
        .count("keys", planned.plan.files())
        .number("miss_ratio", expected.misses() / requests)
        .number("damage_per_second", expected.damage() / seconds)
        .count("requests", planned.requests())
        .count("first_accesses", planned.unavoidable())
        .count("replayed_misses", (long) replayed.misses())
        .number("replayed_miss_ratio", replayed.misses() / requests)
        .number("replayed_damage", replayed.damage())
        .number("replayed_damage_per_second", replayed.damage() / seconds);
  }
}
