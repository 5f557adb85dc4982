package io.github.sluicecache.simulator;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.internal.util.TraceClock;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A simulated cache behind a real admitter.
 *
 * <p>In a cache of bytes, a read of size 0 hits any cached copy and otherwise inserts nothing. A
 * read whose size differs from the copy's is a miss. A write may change the size. An item larger
 * than the cache is never held.
 *
 * <p>Memory follows the trace. The admitter of a cache of over a million items starts smaller, and
 * grows well ahead of what has missed.
 */
public final class Simulation {
  private final TallyCounter tally = new TallyCounter();
  private final SimulatedCache cache;
  private final AccessDecider admission;
  private final CostModel cost;
  private final long room;
  private final boolean sizedInBytes;
  private @Nullable RamTier ram;
  private TraceClock clock = new TraceClock(1000);

  Simulation(
      Function<LongSupplier, AccessDecider> admission,
      Eviction eviction,
      long room,
      boolean sizedInBytes,
      CostModel cost) {
    this.cache = Require.present("eviction", eviction).newCache(room);

    this.room = room;
    this.sizedInBytes = sizedInBytes;
    this.admission = admission.apply(() -> (long) (clock.seconds() * 1e9));
    // The objective may come from the admitter's own settings.
    this.cost =
        this.admission instanceof SimulatedAdmitter simulated && cost.objective().isEmpty()
            ? simulated
                .admitter
                .costModel()
                .objective()
                .map(objective -> cost.withObjective(objective, simulated.admitter.itemBytes()))
                .orElse(cost)
            : cost;
  }

  /**
   * {@return a cache that holds a number of items, whatever their sizes}
   *
   * @param admitter the admitter's settings; this sets its capacity, costs and ticker
   * @param eviction how the cache chooses victims
   * @param entries the capacity
   * @param cost the cost model
   * @throws IllegalArgumentException if the capacity is below 1
   * @throws IllegalStateException if the builder has a capacity in the other unit, or a floor with
   *     a policy other than the adaptive one
   */
  public static Simulation ofEntries(
      AdmitterBuilder admitter, Eviction eviction, long entries, CostModel cost) {
    return new Simulation(
        ticker -> new SimulatedAdmitter(admitter, entries, false, cost, ticker),
        eviction,
        entries,
        false,
        cost);
  }

  /**
   * {@return a cache that holds a number of bytes}
   *
   * @param admitter the admitter's settings, with {@code itemBytes} near the mean size; this sets
   *     its capacity, costs and ticker
   * @param eviction how the cache chooses victims
   * @param bytes the capacity
   * @param cost the cost model
   * @throws IllegalArgumentException if the capacity is below 1
   * @throws IllegalStateException if the builder has a capacity in the other unit, or a floor with
   *     a policy other than the adaptive one
   */
  public static Simulation ofBytes(
      AdmitterBuilder admitter, Eviction eviction, long bytes, CostModel cost) {
    return new Simulation(
        ticker -> new SimulatedAdmitter(admitter, bytes, true, cost, ticker),
        eviction,
        bytes,
        true,
        cost);
  }

  /**
   * Puts an LRU memory tier in front, which decides as {@code TieredCache} does: every item enters
   * it, and the admitter rules on those that it evicts. Its hits count as hits. A write is never
   * one, and drops any copy on the device. Call this before playing.
   *
   * @param size the tier's size, in the unit of the cache behind it
   * @return this simulation
   * @throws IllegalArgumentException if the size is below 1
   */
  public Simulation behindRam(long size) {
    ram =
        new RamTier(
            Require.atLeast("ram", size, 1),
            cache,
            room,
            sizedInBytes,
            (SimulatedAdmitter) admission,
            tally);
    return this;
  }

  /** {@return the hits so far that the memory tier served} */
  public long ramHits() {
    return ram == null ? 0 : ram.hits;
  }

  /**
   * Sets the pace of accesses that have no times, for a write budget. Call it before playing.
   *
   * @param rate the accesses per second, by default 1,000
   * @return this simulation
   * @throws IllegalArgumentException unless it is above zero and finite
   */
  public Simulation accessesPerSecond(double rate) {
    clock = new TraceClock(rate);
    return this;
  }

  /**
   * Plays the next accesses. A seeded run repeats exactly if one thread plays all its parts.
   *
   * @param trace the accesses
   * @return the outcomes of everything played so far
   */
  public Tally play(Trace trace) {
    for (int i = 0; i < trace.length(); i++) {
      clock.advance(trace.seconds(i));
      Operation operation = trace.operation(i);
      if (operation == Operation.DELETE) {
        cache.remove(trace.key(i));
        admission.invalidated(trace.key(i));
        if (ram != null) {
          ram.remove(trace.key(i));
        }
      } else if (ram != null) {
        ram.access(trace.key(i), operation == Operation.WRITE, trace.bytes(i));
      } else {
        access(trace.key(i), operation == Operation.WRITE, trace.bytes(i));
      }
    }
    return new Tally(tally);
  }

  private void access(long key, boolean write, long bytes) {
    long weight = sizedInBytes ? bytes : 1;
    long held = cache.touch(key);
    if (held == 0) {
      miss(key, write, bytes, weight);
    } else if (weight == held) {
      hit(key, write, bytes);
    } else if (weight == 0) {
      hit(key, write, held);
    } else {
      resize(key, write, bytes);
    }
  }

  private void hit(long key, boolean write, long bytes) {
    if (admission.allows(key, true, write, bytes)) {
      tally.hit(write, bytes);
    } else {
      cache.remove(key);
      tally.invalidation(bytes);
    }
  }

  private void miss(long key, boolean write, long bytes, long weight) {
    boolean insert = weight > 0 && admission.allows(key, false, write, bytes) && weight <= room;
    if (insert) {
      cache.insert(key, weight);
    }
    tally.miss(insert, bytes);
  }

  private void resize(long key, boolean write, long bytes) {
    cache.remove(key);
    if (!write) {
      admission.invalidated(key);
      miss(key, false, bytes, bytes);
    } else if (admission.allows(key, true, true, bytes) && bytes <= room) {
      cache.insert(key, bytes);
      tally.hit(true, bytes);
    } else {
      tally.invalidation(bytes);
    }
  }

  /** {@return the utility of everything played so far} */
  public double utility() {
    return new Tally(tally).utility(cost);
  }
}
