package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.history.History;
import io.github.sluicecache.internal.util.Require;

/**
 * The two-state metrical task system of Dasgupta, Kumar and Sarlós (2017), which decides whether
 * one item is worth holding given its reads and writes. An item's state fits in 24 bits: the lowest
 * says that it is out, and the rest is how much holding it has cost lately.
 */
public final class WriteFilterRule {
  /** The state of an item that is in and has no writes to its name. */
  public static final int INITIAL = 0;

  private static final double MAX_RATIO = 1e6;
  private static final int OUT = 1;

  private final int writeCost;
  private final int readRelief;
  private final int ceiling;

  private WriteFilterRule(int writeCost, int readRelief, int ceiling) {
    this.writeCost = writeCost;
    this.readRelief = readRelief;
    this.ceiling = ceiling;
  }

  /** Leaves once the writes since the last read have cost as much as a read miss. */
  public static WriteFilterRule skiRental(double readMissCost, double writeHitCost) {
    // The tolerance keeps a quotient such as 2.1 / 0.7 from rounding up to 4.
    int writes = (int) Math.ceil(ratio(readMissCost, writeHitCost) * (1 - 1e-12));
    return new WriteFilterRule(1, writes, writes);
  }

  /**
   * Moves when the cheapest way to be in the present state is to come from the other. The cost kept
   * is the work function's value for in, less that for out, plus one write.
   */
  public static WriteFilterRule workFunction(double readMissCost, double writeHitCost) {
    double ratio = ratio(readMissCost, writeHitCost);
    // A unit with many divisors keeps everyday ratios exact.
    double spread = Math.max(ratio, 1 / ratio);
    int cheaper = spread <= 1000 ? 2520 : 4;
    int dearer = (int) Math.round(cheaper * spread);
    return ratio >= 1
        ? new WriteFilterRule(cheaper, dearer, cheaper + dearer)
        : new WriteFilterRule(dearer, cheaper, cheaper + dearer);
  }

  private static double ratio(double readMissCost, double writeHitCost) {
    double ratio =
        Require.positive("readMissCost", readMissCost)
            / Require.positive("writeHitCost", writeHitCost);
    return Require.between("readMissCost / writeHitCost", ratio, 1 / MAX_RATIO, MAX_RATIO);
  }

  /** Returns a name that is the same only for systems whose states mean the same. */
  public String name() {
    return "write filter " + writeCost + ":" + readRelief + ":" + ceiling;
  }

  /** Returns an item's state after an access. */
  public int serve(int state, boolean write) {
    int cost = state >>> 1;
    if (write) {
      cost = Math.min(ceiling, cost + writeCost);
      return cost << 1 | (cost == ceiling ? OUT : state & OUT);
    }
    cost = Math.max(0, cost - readRelief);
    return cost == 0 ? INITIAL : cost << 1 | (state & OUT);
  }

  public static boolean isIn(int state) {
    return (state & OUT) == 0;
  }

  /** Serves an access to an item whose state lives in a history, and returns whether it is in. */
  public boolean serve(History states, long hash, boolean write) {
    int before = Math.max(INITIAL, states.get(hash));
    int after = serve(before, write);
    if (after != INITIAL) {
      states.put(hash, after);
    } else if (before != INITIAL) {
      states.remove(hash);
    }
    return isIn(after);
  }
}
