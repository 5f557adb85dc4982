package io.github.sluicecache.cli;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.advice.Briefing;
import io.github.sluicecache.advice.Capacity;
import io.github.sluicecache.advice.Drive;
import io.github.sluicecache.advice.Evidence;
import io.github.sluicecache.advice.Question;
import io.github.sluicecache.advice.Recommendation;
import io.github.sluicecache.advice.Report;
import io.github.sluicecache.advice.Study;
import io.github.sluicecache.advice.Table;
import io.github.sluicecache.advice.TraceSampler;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.support.Require;
import io.github.sluicecache.support.Units;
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
    description = "Recommends settings for a cache and a drive, and projects the drive's life.",
    footer = {
      "  sluice advise web.csv.gz --capacity 400GB --dwpd 1",
      "  sluice advise web.csv.gz --capacity 400GB --write-budget 20MB/s"
    })
final class AdviseCommand implements Callable<Integer> {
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

  @Mixin RamOption memory;
  @Mixin BudgetOptions budget;
  @Mixin SolveOptions solving;
  @Mixin TraceOptions input;
  @Mixin Terminal terminal;

  @Override
  public Integer call() throws IOException {
    var question =
        new Question(
            requireNonNull(capacity),
            memory.ram,
            eviction,
            mode,
            drive(),
            budget.accessesPerSecond(),
            input.seed);
    input.checkOutput(report);
    input.needTimes();
    var sampler =
        new TraceSampler(question.capacity(), input.seed, Runtime.getRuntime().maxMemory());
    input.stream(
        terminal, TraceOptions.STREAMED_PART, part -> sampler.accept(part, input.sample()));
    Evidence evidence = sampler.finish(input.sample());
    if (evidence.loaded().sample.rate() < input.sample().rate()) {
      terminal.note(
          "the trace is large: sampling its keys at rate " + evidence.loaded().sample.rate());
    }
    budget.noteUnusedRate(!Double.isNaN(evidence.seconds()), terminal);

    Briefing briefing;
    try (Terminal.Share progress = terminal.share("advise")) {
      var study =
          new Study(question, evidence, (tasks, atOnce) -> Workers.runAll(tasks, atOnce, progress));
      briefing = new Briefing(new Recommendation(study), input.assumedTimeUnit());
    }
    if (tradeOff || terminal.format != Table.Format.TABLE) {
      terminal.print(tradeOff ? briefing.tradeOff() : briefing.outcomes());
    } else {
      briefing.print(terminal.out());
    }
    if (report != null) {
      Report.write(
          report,
          input.name(),
          terminal.notes,
          briefing,
          memory.ram == null ? solving.frontier(evidence.loaded(), terminal) : null);
    }
    return 0;
  }

  private Drive drive() {
    Units.Rate allowance = budget.allowance();
    if (dwpd != null ? endurance != null : endurance == null && allowance == null) {
      throw new IllegalArgumentException("give one of --dwpd and --endurance, or --write-budget");
    }
    return new Drive(
        dwpd == null ? null : Require.positive("--dwpd", dwpd),
        endurance == null ? null : Units.parseBytes(endurance),
        driveSize == null ? null : Units.parseBytes(driveSize),
        Require.positive("--years", years),
        Require.between("--write-amplification", amplification, 1, 1000),
        allowance,
        allowance == null || budget.burst == null ? null : budget.burstBytes(allowance));
  }
}
