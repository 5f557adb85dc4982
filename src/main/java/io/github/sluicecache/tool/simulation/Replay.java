package io.github.sluicecache.tool.simulation;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.DualCostCache;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Trace;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.LongSupplier;

/** A simulated cache of either kind, which takes a trace in consecutive parts. */
public record Replay(Function<Trace, Tally> play, DoubleSupplier utility, LongSupplier ramHits) {
  public static Replay of(Simulation cache) {
    return new Replay(cache::play, cache::utility, cache::ramHits);
  }

  public static Replay of(DualCostCache cache) {
    return new Replay(cache::play, cache::utility, () -> 0);
  }
}
