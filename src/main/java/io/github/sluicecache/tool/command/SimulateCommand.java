package io.github.sluicecache.tool.command;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.tool.report.HtmlReport;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.tool.simulation.OptimalFrontier;
import io.github.sluicecache.tool.simulation.Replay;
import io.github.sluicecache.tool.simulation.ResultsPrinter;
import io.github.sluicecache.tool.simulation.SimulationRun;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Compares policies on a trace. */
@Command(
    name = "simulate",
    description = "Replays a trace through admission policies and counts hits and device writes.",
    footer = "  sluice simulate web.csv.gz --policy fomo,always --capacity 5%%,10GiB --output csv")
final class SimulateCommand implements Callable<Integer> {

  /** The values of {@code --history}. */
  enum HistoryKind {
    LOCK_FREE,
    EXACT
  }

  @Option(
      names = "--policy",
      paramLabel = "NAME",
      split = ",",
      defaultValue = PolicyName.POLICIES,
      description =
          "Policies to compare, or learned with --model. With --cost-mode dual-cost, also the"
              + " paper's ski-rental and work-function, each with or without -stateless.")
  List<PolicyName> contenders = new ArrayList<>();

  @Option(
      names = "--eviction",
      paramLabel = "NAME",
      split = ",",
      defaultValue = "lru",
      description = "lru, fifo, arc, lirs or greedy-dual.")
  List<Eviction> evictions = new ArrayList<>();

  @Option(
      names = "--capacity",
      paramLabel = "SIZE",
      split = ",",
      defaultValue = "1%,5%,20%",
      description =
          "Entries, bytes (10GiB), or a share of the footprint. Without a share, the trace is"
              + " streamed.")
  List<Capacity> capacities = new ArrayList<>();

  @Option(
      names = "--history",
      paramLabel = "KIND",
      defaultValue = "lock-free",
      description = "lock-free, or exact to reproduce papers.")
  HistoryKind history = HistoryKind.LOCK_FREE;

  @Option(
      names = "--write-filter",
      paramLabel = "KIND:READ:WRITE",
      description =
          "ski-rental or work-function, with the costs of a read miss and a write hit, as in"
              + " ski-rental:4:1.")
  @Nullable String writeFilter;

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description =
          "A model from 'train', for the learned policy, and as a candidate of the adaptive one.")
  @Nullable Path modelFile;

  @Option(names = "--optimum", description = "Also show each run's share of the offline optimum.")
  boolean optimum;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write charts as one HTML page.")
  @Nullable Path report;

  @Option(
      names = "--item-bytes",
      paramLabel = "SIZE",
      description =
          "The size of a typical item, for --objective and the fixed policies. By default, the mean"
              + " size in the trace, or in its start if the trace is not held in memory.")
  @Nullable String itemBytes;

  @Mixin GoalOptions goal;
  @Mixin RamOption memory;
  @Mixin CostOptions costs;
  @Mixin BudgetOptions budget;
  @Mixin SolveOptions solving;
  @Mixin TraceOptions input;
  @Mixin CommandOutput output;

  private final List<SimulationRun> runs = new ArrayList<>();
  private @Nullable AdmissionModel model;

  @Override
  public Integer call() throws IOException {
    input.checkOutput(report, HtmlReport.SIGNATURE);
    if (costs.bySize
        && (optimum || contenders.stream().anyMatch(contender -> !contender.isDualCost()))) {
      throw new IllegalArgumentException(
          "--costs-by-size is for ski-rental and work-function alone, without --optimum");
    }
    if (goal.maxHitLoss().isPresent() && !contenders.contains(PolicyName.ADAPTIVE)) {
      throw new IllegalArgumentException(
          "--max-hit-loss needs the adaptive policy, because the others follow fixed rules and"
              + " cannot trade writes for hits");
    }
    if (optimum && memory.ram != null) {
      throw new IllegalArgumentException("--optimum is for one tier, and conflicts with --ram");
    } else if (budget.allowance() != null) {
      input.needTimes();
    }
    model = modelFile == null ? null : AdmissionModel.read(modelFile);
    boolean streams =
        !optimum
            && report == null
            && Stream.concat(capacities.stream(), Stream.ofNullable(memory.ram))
                .noneMatch(capacity -> capacity.unit() == Capacity.Unit.PERCENT);
    LoadedTrace loaded = streams ? null : input.load(output);
    try (var workers = new ParallelRuns();
        ProgressBar bar =
            output.progress("simulate", loaded == null ? -1 : loaded.trace.length())) {
      Consumer<Trace> play =
          part -> {
            if (runs.isEmpty()) {
              start(loaded == null ? new LoadedTrace(part, input.sample()) : loaded);
            }
            workers.play(runs, part);
            bar.stepBy(part.length());
          };
      if (loaded == null) {
        var sizes = new StreamedSizes();
        input.stream(
            output,
            TraceOptions.STREAMED_PART,
            part -> {
              sizes.add(part);
              play.accept(part);
              return true;
            });
        boolean usesMean =
            goal.objective != null
                || contenders.stream()
                    .anyMatch(name -> name != PolicyName.ADAPTIVE && name != PolicyName.ALWAYS);
        if (itemBytes == null && usesMean && !runs.isEmpty()) {
          sizes.noteIfUntypical(output);
        }
      } else {
        loaded.inParts(play);
      }
      workers.await();
    }
    runs.stream()
        .map(run -> run.capacity)
        .distinct()
        .filter(
            capacity ->
                runs.stream()
                    .filter(run -> run.capacity.equals(capacity))
                    .allMatch(SimulationRun::hadRoomToSpare))
        .forEach(
            capacity ->
                output.note(
                    "the trace never fills the cache of "
                        + capacity
                        + " with the items that were admitted, so nothing is evicted"));
    var table = new ResultTable();
    OptimalFrontier frontier =
        loaded == null || memory.ram != null ? null : solving.frontier(loaded, output);
    for (SimulationRun run : runs) {
      ResultTable.Row row =
          run.addTo(table).exact("sample_rate", input.sample().rate()).text("trace", input.name());
      if (memory.ram != null) {
        row.count("ram_hits", run.ramHits());
      }
      if (optimum && frontier != null) {
        Optimum best = frontier.at(run.capacity, run.cost);
        row.number("optimum", best.upperBound())
            .number("share_of_optimum", frontier.shareOf(run))
            .text("method", best.isExact() ? "exact" : "bound");
      }
    }
    if (output.isForPeople()) {
      ResultsPrinter.printSimulation(table, output.out());
    } else {
      output.print(table);
    }
    if (report != null) {
      HtmlReport.write(report, input.name(), output.notes, runs, frontier);
    }
    return 0;
  }

  private void start(LoadedTrace known) {
    budget.noteUnusedRate(!Double.isNaN(known.trace.seconds(0)), output);
    if (budget.allowance() != null && Double.isNaN(known.trace.seconds(0))) {
      output.note(
          "the trace has no usable times: assuming "
              + budget.accessesPerSecond()
              + " accesses a second (--rate)");
    }
    if (itemBytes != null) {
      known.setMeanBytes(Units.parseBytes(itemBytes));
    }
    for (CostModel plain : costs.models()) {
      CostModel cost =
          goal.objective == null ? plain : plain.withObjective(goal.objective, known.meanBytes());
      for (Capacity given : capacities) {
        Capacity capacity = known.resolve(given);
        for (Eviction eviction : evictions) {
          for (PolicyName contender : contenders) {
            runs.add(
                new SimulationRun(
                    Names.of(contender),
                    eviction,
                    capacity,
                    cost,
                    replay(contender, eviction, capacity, cost, known)));
          }
        }
      }
    }
  }

  private Replay replay(
      PolicyName contender,
      Eviction eviction,
      Capacity capacity,
      CostModel cost,
      LoadedTrace known) {
    if (contender.isDualCost()) {
      if (capacity.unit() == Capacity.Unit.BYTES
          || budget.allowance() != null
          || goal.objective != null
          || memory.ram != null) {
        throw new IllegalArgumentException(
            Names.of(contender)
                + " needs a capacity in entries, and takes no budget, --objective or --ram");
      }
      return Replay.of(
          contender.dualCostCache(
              eviction,
              capacity.value(),
              costs.itemCosts(Names.of(contender), cost, input.pageBytes())));
    }
    AdmitterBuilder admitter = contender.admitter(model).seed(input.seed);
    if (contender == PolicyName.ADAPTIVE) {
      // The simulator states the penalty, which would turn the default floor off.
      if (costs.penalties == null) {
        admitter.maxHitLoss(RuntimeSettings.DEFAULT_MAX_HIT_LOSS);
      }
      goal.maxHitLoss().ifPresent(admitter::maxHitLoss);
    }
    // The adaptive policy learns the size by itself, as it does in a service.
    if (itemBytes != null || contender != PolicyName.ADAPTIVE) {
      admitter.itemBytes(known.meanBytes());
    }
    if (history == HistoryKind.EXACT) {
      admitter.exactHistory();
    }
    if (writeFilter != null) {
      admitter.configure(Map.of("--write-filter", writeFilter));
    }
    return SimulationRun.simulation(
        budget.applyTo(admitter, known.sample),
        eviction,
        capacity,
        memory.ram,
        cost,
        known,
        budget.accessesPerSecond());
  }
}
