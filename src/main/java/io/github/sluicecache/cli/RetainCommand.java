package io.github.sluicecache.cli;

import io.github.sluicecache.advice.Capacity;
import io.github.sluicecache.advice.LoadedTrace;
import io.github.sluicecache.advice.Table;
import io.github.sluicecache.retention.Damage;
import io.github.sluicecache.retention.RetentionPlan;
import io.github.sluicecache.retention.RetentionSchedule;
import io.github.sluicecache.support.Require;
import io.github.sluicecache.support.Units;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2IntLinkedOpenHashMap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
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
      names = "--rate",
      paramLabel = "N",
      description = "Accesses per second, for a trace without times.")
  double rate = 1000;

  @Option(
      names = "--details",
      description = "Give a row for each write, or for each key of an online plan.")
  boolean details;

  @Mixin TraceOptions input;
  @Mixin Terminal terminal;

  private final Table table = new Table();

  @Override
  public Integer call() throws IOException {
    Damage damage = Damage.polynomial(coefficients.stream().mapToDouble(a -> a).toArray());
    if (delayBound != null) {
      input.needTimes();
    }
    LoadedTrace loaded = input.load(terminal);
    if (delayBound == null) {
      long entries = loaded.entries(capacity, "retain");
      offline("belady", RetentionSchedule.belady(loaded.trace, entries), loaded, entries, damage);
      offline("dare", RetentionSchedule.dare(loaded.trace, entries), loaded, entries, damage);
      offline(
          "dare-star", RetentionSchedule.dareStar(loaded.trace, entries), loaded, entries, damage);
    } else {
      online(loaded, delayBound, damage);
    }
    terminal.print(table);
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
    // Keys with equal counts get equal plans, so rows name each key by its first access.
    var counts = new Long2IntLinkedOpenHashMap();
    int[] firsts =
        IntStream.range(0, trace.length())
            .filter(
                i -> trace.operation(i) != Operation.DELETE && counts.addTo(trace.key(i), 1) == 0)
            .toArray();
    double[] rates = counts.values().intStream().mapToDouble(count -> count / seconds).toArray();
    double[] delays = new double[rates.length];
    Arrays.fill(delays, 1);
    RetentionPlan plan =
        RetentionPlan.optimise(rates, delays, bound, damage, Units.parseDuration(longest));
    if (!details) {
      table
          .add()
          .text("algorithm", "dare-delta")
          .count("keys", plan.files())
          .number("miss_ratio", plan.expectedDelay())
          .number("damage_per_second", plan.expectedDamageRate());
      return;
    }
    for (int file = 0; file < plan.files(); file++) {
      table
          .add()
          .count("first_index", firsts[file])
          .number("request_rate", rates[file])
          .number("mean_retention", plan.meanRetention(file))
          .number("worth", plan.worth(file));
    }
  }
}
