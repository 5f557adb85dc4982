package io.github.sluicecache.tool.command;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.tool.advise.DriveLimits;
import io.github.sluicecache.tool.advise.Recommendation;
import io.github.sluicecache.tool.advise.RecommendationPrinter;
import io.github.sluicecache.tool.advise.RecommendationRequest;
import io.github.sluicecache.tool.advise.SettingsSweep;
import io.github.sluicecache.tool.advise.TraceSample;
import io.github.sluicecache.tool.advise.TraceSampler;
import io.github.sluicecache.tool.report.HtmlReport;
import io.github.sluicecache.tool.simulation.Capacity;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Says whether admission control pays on a trace, and with which settings. */
@Command(
    name = "advise",
    description =
        "Recommends settings. By default they keep your hit ratio and your byte hit ratio. Given a"
            + " drive's rating or a write budget, they hit the most within it.",
    footer = {
      "  sluice advise web.csv.gz --capacity 400GB",
      "  sluice advise web.csv.gz --capacity 400GB --dwpd 1",
      "  sluice advise web.csv.gz --capacity 400GB --write-budget 20MB/s"
    })
final class AdviseCommand implements Callable<Integer> {
  @Option(
      names = "--capacity",
      paramLabel = "SIZE",
      required = true,
      description =
          "The cache's size: bytes (400GB), entries, or a share of the trace's keys (5%%).")
  @Nullable Capacity capacity;

  @Option(
      names = "--dwpd",
      paramLabel = "N",
      description = "The drive's rating in drive writes per day.")
  @Nullable Double dwpd;

  @Option(
      names = "--endurance",
      paramLabel = "SIZE",
      description = "The drive's rating in total bytes written, such as 600TBW.")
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
      description = "lru, fifo, arc, lirs or greedy-dual.")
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

  @Option(
      names = "--trade-off",
      description = "Give a row for every setting and capacity tried, and nothing else.")
  boolean tradeOff;

  @Mixin GoalOptions goal;
  @Mixin RamOption memory;
  @Mixin BudgetOptions budget;
  @Mixin SolveOptions solving;
  @Mixin TraceOptions input;
  @Mixin CommandOutput output;

  @Override
  public Integer call() throws IOException {
    var request =
        new RecommendationRequest(
            requireNonNull(capacity),
            memory.ram,
            eviction,
            mode,
            goal.objective,
            goal.maxHitLoss().isPresent() ? goal.maxHitLoss().getAsDouble() : null,
            drive(),
            budget.accessesPerSecond(),
            input.seed);
    input.checkOutput(report, HtmlReport.SIGNATURE);
    input.showTimes();
    if (request.drive().limitsWrites()) {
      input.needTimes();
    }
    var sampler =
        new TraceSampler(request.capacity(), input.seed, Runtime.getRuntime().maxMemory());
    input.stream(output, TraceOptions.STREAMED_PART, part -> sampler.accept(part, input.sample()));
    TraceSample sampled = sampler.finish(input.sample());
    if (sampled.loaded().sample.rate() < input.sample().rate()) {
      output.note(
          "the trace is large: sampling its keys at rate " + sampled.loaded().sample.rate());
    }
    budget.noteUnusedRate(!Double.isNaN(sampled.seconds()), output);

    RecommendationPrinter printer;
    try (CommandOutput.Share progress = output.share("advise")) {
      var sweep =
          new SettingsSweep(
              request, sampled, (tasks, atOnce) -> ParallelRuns.runAll(tasks, atOnce, progress));
      printer =
          new RecommendationPrinter(
              new Recommendation(sweep),
              input.assumedTimeUnit(),
              settings ->
                  RepeatCommand.of(
                      output.command.commandLine().getParseResult(),
                      input.sources,
                      settings,
                      sampled.timesSetAside()));
    }
    if (!output.isForPeople()) {
      output.print(tradeOff ? printer.tradeOff() : printer.outcomes());
      output.note("to repeat the run with Sluice: " + printer.command());
    } else if (tradeOff) {
      printer.printTradeOff(output.out());
    } else {
      printer.print(output.out());
    }
    if (report != null) {
      HtmlReport.write(
          report,
          input.name(),
          output.notes,
          printer,
          memory.ram == null ? solving.frontier(sampled.loaded(), output) : null);
    }
    return 0;
  }

  private DriveLimits drive() {
    if (dwpd != null && endurance != null) {
      throw new IllegalArgumentException("give only one of --dwpd and --endurance");
    }
    // A burst may go with a rating as well as with a budget.
    boolean rated = dwpd != null || endurance != null;
    Units.Rate allowance = (rated && budget.budget == null) ? null : budget.allowance();
    return new DriveLimits(
        dwpd == null ? null : Require.positive("--dwpd", dwpd),
        endurance == null ? null : Units.parseBytes(endurance),
        driveSize == null ? null : Units.parseBytes(driveSize),
        Require.positive("--years", years),
        Require.between("--write-amplification", amplification, 1, 1000),
        allowance,
        budget.burstBytes());
  }
}
