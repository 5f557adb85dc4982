package io.github.sluicecache.simulator;

import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.policy.WriteFilterRule;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/**
 * Algorithm 1 of "Caching with Dual Costs" (Dasgupta, Kumar and Sarlós, 2017). A ghost cache sees
 * the reads alone, and an item is really held while it is in the ghost and its task system says in.
 */
public final class DualCostCache {
  /** How each item decides between in and out. */
  public enum Rule {
    /** Out once the writes since the last read cost as much as a read miss. */
    SKI_RENTAL,
    /** The work-function algorithm. */
    WORK_FUNCTION
  }

  private final TallyCounter tally = new TallyCounter();
  private final Long2IntOpenHashMap states = new Long2IntOpenHashMap();
  private final SimulatedCache ghost;
  private final long entries;
  private final ItemCosts costs;
  private final Rule rule;
  private final boolean stateful;
  private double paid;
  private double costWithoutCache;

  private DualCostCache(
      Rule rule, Eviction eviction, long entries, ItemCosts costs, boolean stateful) {
    this.ghost =
        Require.present("eviction", eviction).newCache(Require.atLeast("capacity", entries, 1));
    this.costs = Require.present("costs", costs);
    this.entries = entries;
    this.rule = Require.present("rule", rule);
    this.stateful = stateful;
  }

  /**
   * {@return the algorithm that remembers every item's state for ever}
   *
   * @param rule the task system
   * @param eviction the ghost cache's policy
   * @param entries the capacity
   * @param costs each item's costs
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public static DualCostCache stateful(
      Rule rule, Eviction eviction, long entries, ItemCosts costs) {
    return new DualCostCache(rule, eviction, entries, costs, true);
  }

  /**
   * {@return the algorithm that forgets an item's state when it leaves the ghost cache}
   *
   * @param rule the task system
   * @param eviction the ghost cache's policy
   * @param entries the capacity
   * @param costs each item's costs
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public static DualCostCache stateless(
      Rule rule, Eviction eviction, long entries, ItemCosts costs) {
    return new DualCostCache(rule, eviction, entries, costs, false);
  }

  /**
   * Plays the next accesses. A seeded run repeats exactly if one thread plays all its parts.
   *
   * @param trace the accesses
   * @return the outcomes of everything played so far
   */
  public Tally play(Trace trace) {
    for (int i = 0; i < trace.length(); i++) {
      switch (trace.operation(i)) {
        case READ -> read(trace.key(i), trace.bytes(i));
        case WRITE -> write(trace.key(i), trace.bytes(i));
        case DELETE -> ghost.remove(trace.key(i));
      }
    }
    return new Tally(tally);
  }

  private void read(long key, long bytes) {
    boolean inGhost = ghost.touch(key) > 0;
    if (!inGhost) {
      ghost.insert(key, 1);
      if (!stateful) {
        forgetEvicted(key);
      }
    }
    double readCost = costs.readMissCost(key, bytes);
    ghost.price(key, readCost);
    boolean hit = inGhost && WriteFilterRule.isIn(states.get(key));
    boolean held = serve(key, false, bytes);
    costWithoutCache += readCost;
    if (hit) {
      tally.hit(false, bytes);
    } else {
      paid += readCost;
      tally.miss(held, bytes);
    }
  }

  /** The ghost cache does not name its victims, so their states go in a sweep now and then. */
  private void forgetEvicted(long returning) {
    states.remove(returning);
    if (states.size() / 2 >= entries) {
      states.keySet().removeIf((long key) -> !ghost.contains(key));
    }
  }

  int statesKept() {
    return states.size();
  }

  private void write(long key, long bytes) {
    boolean inGhost = ghost.contains(key);
    boolean wasHeld = inGhost && WriteFilterRule.isIn(states.get(key));
    boolean held = inGhost && serve(key, true, bytes);
    paid += wasHeld ? costs.writeHitCost(key, bytes) : 0;
    if (held) {
      tally.hit(true, bytes);
    } else if (wasHeld) {
      tally.invalidation(bytes);
    } else {
      tally.miss(false, bytes);
    }
  }

  private boolean serve(long key, boolean write, long bytes) {
    double readCost = costs.readMissCost(key, bytes);
    double writeCost = costs.writeHitCost(key, bytes);
    WriteFilterRule system =
        rule == Rule.SKI_RENTAL
            ? WriteFilterRule.skiRental(readCost, writeCost)
            : WriteFilterRule.workFunction(readCost, writeCost);
    int state = system.serve(states.get(key), write);
    if (state == WriteFilterRule.INITIAL) {
      states.remove(key);
    } else {
      states.put(key, state);
    }
    return WriteFilterRule.isIn(state);
  }

  /** {@return the paper's cost so far: that of the read misses and of the writes to held items} */
  public double cost() {
    return paid;
  }

  /** {@return the utility of everything played so far} */
  public double utility() {
    return costWithoutCache - paid;
  }
}
