package io.github.sluicecache.tool.command;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.oracle.Schedule;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.tool.simulation.OptimalFrontier;
import io.github.sluicecache.tool.simulation.ResultsPrinter;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Computes offline optima and baselines. */
@Command(
    name = "optimal",
    description = "Computes the best that any cache could do on a trace.",
    footer =
        "  sluice optimal web.csv.gz --algorithm mopt,min --capacity 5%% --write-penalty 0.1,0.5")
final class OptimalCommand implements Callable<Integer> {
  private static final int LONG_FOR_FOO = 200_000;

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      split = ",",
      defaultValue = "mopt",
      description =
          "mopt is the optimum, or bounds on it for a cache of bytes. For entries: hits-first, min,"
              + " min-bypass, m-plus, and with --cost-mode dual-cost the paper's dual-opt and"
              + " knapsack. For bytes: foo, pfoo, pfoo-l, pfoo-u, belady-size, freq-size and"
              + " infinite; where sizes vary, these read a bare number or a share as bytes.")
  List<AlgorithmName> algorithms = new ArrayList<>();

  @Option(
      names = "--capacity",
      paramLabel = "SIZE",
      split = ",",
      defaultValue = "5%",
      description = "Entries, bytes (10GiB), or a share of the footprint.")
  List<Capacity> capacities = new ArrayList<>();

  @Option(
      names = "--sweep",
      description = "Solve at a range of penalties, for the most hits at each number of writes.")
  boolean sweep;

  @Option(
      names = "--max-writes",
      paramLabel = "N",
      description = "Solve at the lowest penalty whose optimum makes at most N device writes.")
  @Nullable Long maxWrites;

  @Option(
      names = "--byte-price",
      paramLabel = "HITS",
      description = "What a byte written costs the algorithms for bytes, which ignore the penalty.")
  double bytePrice;

  @Mixin SolveOptions solving;
  @Mixin CostOptions costs;
  @Mixin TraceOptions input;
  @Mixin CommandOutput output;

  private final ResultTable table = new ResultTable();

  @Override
  public Integer call() throws IOException {
    if (Stream.of(sweep, maxWrites != null, output.wasGiven("--write-penalty"))
            .filter(given -> given)
            .count()
        > 1) {
      throw new IllegalArgumentException(
          "--sweep, --max-writes and --write-penalty conflict: give only one");
    }
    LoadedTrace loaded = input.load(output);
    for (Capacity capacity : capacities) {
      for (AlgorithmName algorithm : algorithms) {
        try (CommandOutput.Share progress = output.share(Names.of(algorithm))) {
          if (algorithm.isSized()) {
            solveSized(algorithm, loaded.trace, loaded.bytes(capacity), progress);
          } else if (algorithm == AlgorithmName.MOPT && loaded.needsSizedOracle(capacity)) {
            boundOptimum(loaded, loaded.bytes(capacity), progress);
          } else {
            long entries = loaded.entries(capacity, Names.of(algorithm));
            Oracle oracle = solving.oracle(entries, progress);
            for (CostModel cost : models(oracle, loaded)) {
              solve(algorithm, oracle, loaded.trace, entries, cost);
            }
          }
        }
      }
    }
    if (output.isForPeople()) {
      ResultsPrinter.printOptima(table, output.out());
    } else {
      output.print(table);
    }
    return 0;
  }

  private List<CostModel> models(Oracle oracle, LoadedTrace loaded) {
    if (maxWrites != null) {
      long writes =
          Math.round(
              (double) Require.atLeast("--max-writes", maxWrites, 0) * input.sample().rate());
      return List.of(CostModel.of(costs.mode, oracle.penaltyFor(loaded.trace, costs.mode, writes)));
    }
    return sweep ? OptimalFrontier.sweep(costs.mode) : costs.models();
  }

  private void solve(
      AlgorithmName algorithm, Oracle oracle, Trace trace, long entries, CostModel cost) {
    var rows = new Rows(entries, Capacity.Unit.ENTRIES, cost.writePenalty());
    String name = Names.of(algorithm);
    Consumer<Optimum> solved = optimum -> rows.add(name, optimum, solving.methodOf(optimum));
    Consumer<Schedule> baseline =
        schedule ->
            rows.add(name, schedule, schedule.tally().utility(cost), Double.NaN, "heuristic");
    switch (algorithm) {
      case MIN -> baseline.accept(oracle.min(trace, cost.mode()));
      case MIN_BYPASS -> baseline.accept(oracle.minWithBypass(trace, cost.mode()));
      case M_PLUS -> baseline.accept(oracle.mPlus(trace, cost.mode()));
      case HITS_FIRST -> {
        Optimum first = oracle.hitsFirst(trace, cost.mode());
        Schedule schedule = first.schedule();
        rows.add(
            name, schedule, schedule.tally().utility(cost), Double.NaN, solving.methodOf(first));
      }
      case DUAL_OPT ->
          solved.accept(
              oracle.dualCostOptimum(trace, costs.itemCosts(name, cost, input.pageBytes())));
      case KNAPSACK -> {
        ItemCosts itemCosts = costs.itemCosts(name, cost, input.pageBytes());
        Schedule schedule = oracle.knapsack(trace, itemCosts);
        rows.add(name, schedule, schedule.savings(trace, itemCosts), Double.NaN, "heuristic");
      }
      default -> solved.accept(costs.optimum(oracle, trace, cost, input.pageBytes()));
    }
  }

  private void boundOptimum(LoadedTrace loaded, long bytes, DoubleConsumer progress) {
    if (maxWrites != null) {
      throw new IllegalArgumentException("--max-writes needs a capacity in entries");
    }
    for (CostModel cost : sweep ? OptimalFrontier.sweep(costs.mode) : costs.models()) {
      SizedOracle oracle =
          SizedOracle.ofBytes(bytes).reporting(progress).withCosts(loaded.bySize(cost));
      new Rows(bytes, Capacity.Unit.BYTES, cost.writePenalty())
          .add(
              "mopt",
              solving.sizedOptimum(
                  output.wasGiven("--byte-price") ? oracle.withBytePrice(bytePrice) : oracle,
                  loaded.trace),
              "rounded");
    }
  }

  private void solveSized(
      AlgorithmName algorithm, Trace trace, long bytes, DoubleConsumer progress) {
    costs.requireWriteBack(Names.of(algorithm));
    SizedOracle oracle = SizedOracle.ofBytes(bytes).withBytePrice(bytePrice).reporting(progress);
    var rows = new Rows(bytes, Capacity.Unit.BYTES, 0);
    Consumer<Schedule> baseline =
        schedule ->
            rows.add(
                Names.of(algorithm),
                schedule,
                (double) schedule.tally().hits()
                    - bytePrice * (double) schedule.tally().bytesWritten(),
                Double.NaN,
                "heuristic");
    switch (algorithm) {
      case BELADY_SIZE -> baseline.accept(oracle.beladySize(trace));
      case FREQ_SIZE -> baseline.accept(oracle.frequencyOverSize(trace));
      case INFINITE -> baseline.accept(SizedOracle.infinite(trace));
      case FOO -> {
        if (trace.length() > LONG_FOR_FOO) {
          output.note(
              "foo's time grows faster than the trace. For a long one, --algorithm pfoo gives close"
                  + " bounds");
        }
        Optimum foo = oracle.foo(trace);
        rows.addBound("foo-l", trace, foo.upperBound());
        rows.add("foo-u", foo, "rounded");
      }
      default -> {
        if (algorithm != AlgorithmName.PFOO_U) {
          rows.addBound("pfoo-l", trace, oracle.pfooL(trace));
        }
        if (algorithm != AlgorithmName.PFOO_L) {
          rows.add("pfoo-u", oracle.pfooU(trace, solving.sizedSegment()), "segmented");
        }
      }
    }
  }

  /** Adds the rows of one cache. */
  private final class Rows {
    private final long capacity;
    private final Capacity.Unit unit;
    private final double penalty;

    Rows(long capacity, Capacity.Unit unit, double penalty) {
      this.capacity = capacity;
      this.unit = unit;
      this.penalty = penalty;
    }

    void add(String name, Optimum optimum, String method) {
      add(name, optimum.schedule(), optimum.utility(), optimum.upperBound(), method);
    }

    void add(String name, Schedule schedule, double utility, double upperBound, String method) {
      finish(
          table
              .add()
              .text("algorithm", name)
              .count("capacity", capacity)
              .tally(schedule.tally(), utility),
          upperBound,
          method);
    }

    /** A bound has no schedule, and is a count of hits only while writes are free. */
    void addBound(String name, Trace trace, double bound) {
      long requests =
          IntStream.range(0, trace.length())
              .filter(i -> trace.operation(i) != Operation.DELETE)
              .count();
      double hits = bytePrice == 0 ? bound : Double.NaN;
      finish(
          table
              .add()
              .text("algorithm", name)
              .count("capacity", capacity)
              .bound(requests, hits, bound),
          bound,
          "bound");
    }

    private void finish(ResultTable.Row row, double upperBound, String method) {
      row.text("capacity_unit", Names.of(unit))
          .exact("write_penalty", penalty)
          .number("upper_bound", upperBound)
          .text("method", input.sample().rate() < 1 ? "sampled-" + method : method)
          .exact("sample_rate", input.sample().rate())
          .text("trace", input.name());
    }
  }
}
