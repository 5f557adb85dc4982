package io.github.sluicecache.simulator;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.trace.Trace;

/**
 * A simulated cache that takes a trace whole or in consecutive parts. Not thread-safe. A seeded run
 * repeats exactly if one thread plays all its parts.
 */
public sealed interface Replay permits Simulation, DualCostCache {
  /**
   * Plays the next accesses.
   *
   * @param trace the accesses
   * @return the outcomes of everything played so far
   */
  Tally play(Trace trace);

  /** {@return the utility of everything played so far} */
  double utility();
}
