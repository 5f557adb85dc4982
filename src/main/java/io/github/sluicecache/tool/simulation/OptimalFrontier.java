package io.github.sluicecache.tool.simulation;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.trace.Trace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** The optimum for each simulated cache, solved once. */
public final class OptimalFrontier {
  private static final double SAMPLED_ACCESSES = 60_000;
  private static final double LEAST_SAMPLED_ENTRIES = 100;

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

  /** One optimum, as a point of hits against writes. */
  public record Point(double hitRatio, long bytesWritten, boolean exact) {}

  /** Returns the optima at a range of penalties. */
  public List<Point> curve(Capacity capacity, CostMode mode) {
    return sweep(mode).stream()
        .map(cost -> at(capacity, cost))
        .map(optimum -> point(optimum.schedule().tally(), optimum.isExact()))
        .toList();
  }

  private static Point point(Tally tally, boolean exact) {
    return new Point(tally.hitRatio(), tally.bytesWritten(), exact);
  }

  /**
   * Returns about the same curve from a sample of the keys, where the trace is long. A chart needs
   * no more, and solving the whole would take many times as long as the simulations beside it.
   */
  public List<Point> estimatedCurve(Capacity capacity, CostMode mode) {
    Trace trace = loaded.trace;
    double entries = capacity.bytes(loaded.meanBytes()) / (double) loaded.meanBytes();
    double rate = Math.max(SAMPLED_ACCESSES / trace.length(), LEAST_SAMPLED_ENTRIES / entries);
    if (rate >= 1) {
      return curve(capacity, mode);
    }
    // Another seed than the trace's own sample has, or this would keep all of it.
    var keys = new KeySample(rate, ~loaded.sample.seed());
    var thin = new OptimalFrontier(new LoadedTrace(trace.sample(rate, keys.seed()), keys), solver);
    thin.loaded.setMeanBytes(loaded.meanBytes());
    var small = Capacity.of(keys.scale(capacity.value()), capacity.unit());
    // Whether a hot key is in the sample sways the hits, and hardly the misses.
    double requests = rate * (double) loaded.profile().requests();
    return sweep(mode).stream()
        .map(cost -> thin.at(small, cost).schedule().tally())
        .map(
            tally ->
                new Point(
                    Math.max(0, 1 - (double) tally.misses() / requests),
                    Math.round((double) tally.bytesWritten() / rate),
                    /* exact= */ false))
        .toList();
  }
}
