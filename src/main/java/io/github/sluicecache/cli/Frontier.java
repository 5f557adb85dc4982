package io.github.sluicecache.cli;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.SizedOracle;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The optimum for each simulated cache, solved once. */
final class Frontier {
  private final LoadedTrace loaded;
  private final SolveOptions solving;
  private final Terminal terminal;
  private final Map<List<Object>, Optimum> solved = new HashMap<>();

  Frontier(LoadedTrace loaded, SolveOptions solving, Terminal terminal) {
    this.loaded = loaded;
    this.solving = solving;
    this.terminal = terminal;
  }

  /**
   * Returns the optimum. Where sizes vary it prices a write by its bytes, at the penalty for the
   * mean size, and so is not on the scale of a simulated utility unless the penalty is 0.
   */
  Optimum at(Capacity capacity, CostModel cost) {
    return solved.computeIfAbsent(
        List.of(capacity, cost.mode(), cost.writePenalty()),
        unused -> {
          try (Terminal.Share progress = terminal.share("optimum")) {
            if (isUnit(capacity)) {
              return solving
                  .oracle(loaded.trace, loaded.entries(capacity.value(), capacity.unit()), progress)
                  .optimum(loaded.trace, cost);
            }
            return solving.sizedOptimum(
                SizedOracle.ofBytes(capacity.value())
                    .withBytePrice(bytePrice(cost))
                    .reporting(progress),
                loaded.trace);
          }
        });
  }

  /** Returns a run's utility over the optimum's upper bound, with both on one scale. */
  double shareOf(Run run) {
    Tally tally = run.tally();
    double utility =
        isUnit(run.capacity)
            ? run.utility()
            : (double) tally.hits() - bytePrice(run.cost) * (double) tally.bytesWritten();
    return utility / at(run.capacity, run.cost).upperBound();
  }

  private boolean isUnit(Capacity capacity) {
    return capacity.unit() == Capacity.Unit.ENTRIES || loaded.trace.hasUniformSize();
  }

  private double bytePrice(CostModel cost) {
    if (cost.mode() != CostMode.WRITE_BACK) {
      throw new IllegalArgumentException(
          "the optimum for items of different sizes needs --cost-mode write-back");
    }
    return cost.writePenalty() / (double) loaded.meanBytes();
  }
}
