package io.github.sluicecache;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;

/**
 * An LRU cache of bytes, in which writing the mean item costs half a hit. Every access of the trace
 * is taken as a read of the key's first size. A point is utility for each 100 requests, or for each
 * 100 bytes requested under {@link Objective#BYTE_HITS}.
 */
public final class SizedExperiment {
  public final Trace trace;
  public final long room;
  public final long itemBytes;

  /** How often each access's key was seen before. */
  private final int[] earlier;

  /** Makes a cache that holds a share of the bytes of a public trace's keys. */
  public SizedExperiment(String name, double share) {
    this(Shared.trace(name), share);
  }

  public SizedExperiment(Trace given, double share) {
    var sizes = new Long2LongOpenHashMap();
    var counts = new Long2IntOpenHashMap();
    Trace.Builder reads = Trace.builder();
    earlier = new int[given.length()];
    for (int i = 0; i < given.length(); i++) {
      sizes.putIfAbsent(given.key(i), Math.max(1, given.bytes(i)));
      reads.add(given.key(i), Operation.READ, sizes.get(given.key(i)));
      earlier[i] = counts.addTo(given.key(i), 1);
    }
    long footprint = sizes.values().longStream().sum();
    trace = reads.build();
    room = (long) (share * (double) footprint);
    itemBytes = footprint / sizes.size();
  }

  public CostModel cost(Objective objective) {
    return CostModel.of(CostMode.WRITE_BACK, 0.5).withObjective(objective, itemBytes);
  }

  public double points(Tally tally, Objective objective) {
    double requested =
        objective == Objective.HITS
            ? (double) tally.requests()
            : (double) tally.bytesRequested() / (double) itemBytes;
    return 100 * tally.utility(cost(objective)) / requested;
  }

  public Tally play(AdmitterBuilder builder) {
    return play(builder.capacityBytes(room).itemBytes(itemBytes).buildLong());
  }

  public Tally play(LongAdmitter admitter) {
    return play(
        (i, hit) ->
            hit
                ? admitter.shouldKeep(trace.key(i), false, trace.bytes(i))
                : admitter.shouldInsert(trace.key(i), false, trace.bytes(i)));
  }

  /** Decides on the access at an index. The answer for a hit is ignored. */
  public interface Rule {
    boolean admits(int index, boolean hit);
  }

  public Tally play(Rule rule) {
    var cache = new Long2LongLinkedOpenHashMap();
    var tally = new TallyCounter();
    long used = 0;
    for (int i = 0; i < trace.length(); i++) {
      long bytes = trace.bytes(i);
      boolean hit = cache.getAndMoveToLast(trace.key(i)) > 0;
      boolean insert = rule.admits(i, hit) && !hit && bytes <= room;
      if (hit) {
        tally.hit(false, bytes);
      } else {
        tally.miss(insert, bytes);
      }
      if (insert) {
        cache.put(trace.key(i), bytes);
        used += bytes;
      }
      while (used > room) {
        used -= cache.removeFirstLong();
      }
    }
    return new Tally(tally);
  }

  public double adaptive(Objective objective, long seed) {
    return points(
        play(Admitter.builder().objective(objective).writePenalty(0.5).seed(seed)), objective);
  }

  /**
   * Returns the best of 24 rules that admit a key seen so often, up to such a size, and of no
   * cache.
   */
  public double bestRule(Objective objective) {
    double best = 0;
    for (int times : new int[] {0, 1, 2, 4}) {
      for (double largest : new double[] {0.125, 0.5, 2, 8, 32, 1e9}) {
        Tally tally =
            play(
                (i, hit) ->
                    earlier[i] >= times && (double) trace.bytes(i) <= largest * (double) itemBytes);
        best = Math.max(best, points(tally, objective));
      }
    }
    return best;
  }
}
