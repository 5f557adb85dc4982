package io.github.sluicecache.tool.simulation;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.trace.Trace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** The optimum for each simulated cache, solved once. */
public final class OptimalFrontier {
  /** Finds optima by the method that the user chose. */
  public interface Solver {
    Optimum ofEntries(Trace trace, long entries, CostModel cost);

    Optimum ofBytes(Trace trace, SizedOracle oracle);
  }

  private final LoadedTrace loaded;
  private final Solver solver;
  private final Map<List<Object>, Optimum> solved = new HashMap<>();

  public OptimalFrontier(LoadedTrace loaded, Solver solver) {
    this.loaded = loaded;
    this.solver = solver;
  }

  /** Returns penalties that trace out the frontier. The first is tiny, so that no write is idle. */
  public static List<CostModel> sweep(CostMode mode) {
    return DoubleStream.of(0.001, 0.25, 0.5, 1, 2, 4, 16, 64)
        .mapToObj(penalty -> CostModel.of(mode, penalty))
        .toList();
  }

  /**
   * Returns the optimum. Where sizes vary it prices a write by its bytes, at the penalty for the
   * mean size, and so is not on the scale of a simulated utility unless the penalty is 0.
   */
  public Optimum at(Capacity capacity, CostModel cost) {

    return solved.computeIfAbsent(
        List.of(capacity, cost.mode(), cost.writePenalty(), cost.objective()),
        unused ->
            isUnit(capacity)
                ? solver.ofEntries(
                    loaded.trace, loaded.entries(capacity.value(), capacity.unit()), cost)
                : solver.ofBytes(
                    loaded.trace,
                    SizedOracle.ofBytes(capacity.value()).withCosts(loaded.bySize(cost))));
  }

  /** Returns a run's utility over the optimum's upper bound, with both on one scale. */
  public double shareOf(SimulationRun run) {
    double utility =
        isUnit(run.capacity) ? run.utility() : run.tally().utility(loaded.bySize(run.cost));
    return utility / at(run.capacity, run.cost).upperBound();
  }

  private boolean isUnit(Capacity capacity) {
    return !loaded.needsSizedOracle(capacity);
  }
}
