package io.github.sluicecache.cli;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.support.Names;
import io.github.sluicecache.support.Require;
import io.github.sluicecache.support.Units;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Says whether admission control pays on a trace, and with which settings. */
@Command(
    name = "advise",
    description = "Recommends settings for a cache and a drive, and projects the drive's life.",
    footer = {
      "  sluice advise web.csv.gz --capacity 400GB --dwpd 1",
      "  sluice advise web.csv.gz --capacity 400GB --write-budget 20MB/s"
    })
final class AdviseCommand implements Callable<Integer> {
  private static final double DAY = 86_400;
  private static final List<Double> PENALTIES = List.of(0.0, 0.1, 0.25, 0.5, 1.0, 2.0);

  @Option(
      names = "--capacity",
      paramLabel = "SIZE",
      required = true,
      description = "The cache's size: bytes (400GB), entries, or a share of the footprint.")
  @Nullable Capacity capacity;

  @Option(
      names = "--dwpd",
      paramLabel = "N",
      description = "The drive's rating in drive writes per day.")
  @Nullable Double dwpd;

  @Option(
      names = "--endurance",
      paramLabel = "SIZE",
      description = "The drive's rating in total bytes written, such as 600TB.")
  @Nullable String endurance;

  @Option(
      names = "--drive-size",
      paramLabel = "SIZE",
      description = "The drive's size, for --dwpd. By default, the cache's.")
  @Nullable String driveSize;

  @Option(
      names = "--years",
      description = "The years that the rating covers, and that the drive should last.")
  double years = 5;

  @Option(
      names = "--write-amplification",
      paramLabel = "X",
      description = "Bytes charged to the rating for each byte admitted.")
  double amplification = 1;

  @Option(
      names = "--eviction",
      paramLabel = "NAME",
      defaultValue = "lru",
      description = "lru, fifo, arc or lirs.")
  Eviction eviction = Eviction.LRU;

  @Option(
      names = "--cost-mode",
      paramLabel = "MODE",
      defaultValue = "write-back",
      description = "write-back, write-through, write-around or dual-cost.")
  CostMode mode = CostMode.WRITE_BACK;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write charts as one HTML page.")
  @Nullable Path report;

  @Mixin BudgetOptions budget;
  @Mixin SolveOptions solving;
  @Mixin TraceOptions input;
  @Mixin Terminal terminal;

  @Override
  public Integer call() throws IOException {
    if (dwpd != null ? endurance != null : endurance == null && budget.allowance() == null) {
      throw new IllegalArgumentException("give one of --dwpd and --endurance, or --write-budget");
    }
    Require.positive("--years", years);
    Require.between("--write-amplification", amplification, 1, 1000);
    input.checkOutput(report);
    LoadedTrace loaded = input.load(terminal);
    Capacity cache = loaded.resolve(requireNonNull(capacity));
    double lifetimeBytes = lifetimeBytes(cache, loaded);
    Units.Rate given = budget.allowance();
    Units.Rate allowance =
        given != null
            ? given
            : new Units.Rate(
                Math.max(1, (long) (lifetimeBytes / amplification / (365 * years))),
                Duration.ofDays(1));
    double seconds =
        loaded.hasTimes() ? loaded.profile().seconds() : loaded.seconds(budget.accessesPerSecond());
    double allowed = allowance.bytesPerSecond() * seconds * input.sample().rate();

    var runs = new ArrayList<Run>();
    runs.add(start("always", Admitter.builder().policy(Policy.always()), cache, 0, loaded));
    for (double penalty : PENALTIES) {
      // A trace is shorter than most budgets' periods, so hold it to its own share of the budget.
      var admitter =
          Admitter.builder()
              .writeBudget(
                  (long) (0.9 * allowed),
                  Duration.ofNanos((long) Math.ceil(1e9 * seconds)),
                  (long) (0.1 * allowed));
      runs.add(start("adaptive", Admitter.builder(), cache, penalty, loaded));
      runs.add(start("adaptive-capped", admitter, cache, penalty, loaded));
    }
    try (var workers = new Workers();
        Terminal.Share progress = terminal.share("advise")) {
      loaded.inParts(
          part -> {
            workers.playAll(runs, part);
            progress.accept(
                (double) runs.get(0).tally().requests() / (double) loaded.profile().requests());
          });
    }

    var advice =
        new Recommendation(
            loaded,
            runs,
            new Recommendation.Limits(
                allowance,
                budget.burstBytes(allowance),
                lifetimeBytes / amplification,
                seconds,
                allowed));
    List<String> assumptions = assumptions(loaded, lifetimeBytes, seconds);
    advice.print(terminal, assumptions);
    if (report != null) {
      Report.write(
          report,
          input.name(),
          Stream.concat(Stream.of(advice.verdict()), assumptions.stream()).toList(),
          List.of(runs.get(0), advice.best),
          new Frontier(loaded, solving, terminal));
    }
    return 0;
  }

  private Run start(
      String name, AdmitterBuilder admitter, Capacity cache, double penalty, LoadedTrace loaded) {
    CostModel cost = CostModel.of(mode, penalty);
    return new Run(
        name,
        eviction,
        cache,
        cost,
        Run.simulation(
            admitter.seed(input.seed), eviction, cache, cost, loaded, budget.accessesPerSecond()));
  }

  /** Returns the bytes that the drive is rated for, or NaN if only a budget was given. */
  private double lifetimeBytes(Capacity cache, LoadedTrace loaded) {
    if (dwpd == null) {
      return endurance == null ? Double.NaN : (double) Units.parseBytes(endurance);
    }
    double cacheBytes =
        (double) cache.value()
            * (double) (cache.unit() == Capacity.Unit.BYTES ? 1 : loaded.meanBytes())
            / input.sample().rate();
    return Require.positive("--dwpd", dwpd)
        * (driveSize == null ? cacheBytes : (double) Units.parseBytes(driveSize))
        * 365
        * years;
  }

  private List<String> assumptions(LoadedTrace loaded, double lifetimeBytes, double seconds) {
    var lines = new ArrayList<String>();
    lines.add(
        "The cache is "
            + Names.of(mode)
            + ", evicts by "
            + Names.of(eviction)
            + ", and starts empty, so its first fill counts as wear.");
    String span =
        seconds < DAY
            ? String.format(Locale.ROOT, "%,.1f seconds", seconds)
            : String.format(Locale.ROOT, "%,.1f days", seconds / DAY);
    if (!loaded.hasTimes()) {
      lines.add(
          "The trace has no usable times, so it is taken to run at "
              + budget.accessesPerSecond()
              + " accesses a second (--rate).");
    }
    lines.add("The trace's " + span + " are typical of the drive's whole life.");
    lines.add("Write amplification is " + amplification + " (--write-amplification).");
    lines.add(
        Double.isNaN(lifetimeBytes)
            ? "Drive life is not projected: that needs --dwpd or --endurance."
            : "The drive wears out after "
                + Units.formatBytes(lifetimeBytes)
                + ", and should last "
                + years
                + " years (--years).");
    if (input.sample().rate() < 1) {
      lines.add(
          "Figures are scaled up from a sample of the keys at rate " + input.sample().rate() + ".");
    }
    return lines;
  }
}
