package io.github.sluicecache.internal.flow;

import static io.github.sluicecache.internal.flow.Intervals.NONE;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntHeapPriorityQueue;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Offline caches that store every item and then evict by a rank. Each returns, for every node, the
 * node at which its stay ends: its next if it is held that long, or itself if it is not stored.
 */
public final class GreedyEviction {
  private static final int SAMPLES = 64;

  private GreedyEviction() {}

  /**
   * Belady's rank. Of the items that never return the oldest goes first, or with bypass the newest.
   */
  public static IntToDoubleFunction farthestNext(Intervals problem, boolean bypass) {
    return node ->
        problem.next[node] == NONE
            ? 2.0 * problem.length() + (bypass ? node : -node)
            : problem.next[node];
  }

  /** Evicts the item of highest rank, which with bypass may be the one just requested. */
  public static int[] byRank(
      Intervals problem,
      long capacity,
      IntPredicate storable,
      IntToDoubleFunction rank,
      boolean bypass) {
    return byRank(problem, capacity, storable, node -> false, rank, bypass);
  }

  /** M+: runs MIN, and then again without the inserts that earned no hit the first time. */
  public static int[] minTwice(Intervals problem, long capacity, IntPredicate storable) {
    IntToDoubleFunction rank = farthestNext(problem, /* bypass= */ false);
    int[] first = byRank(problem, capacity, storable, rank, /* bypass= */ false);
    IntPredicate vain = node -> !isHit(problem, first, node) && first[node] != problem.next[node];
    return byRank(problem, capacity, storable, vain, rank, /* bypass= */ false);
  }

  private static int[] byRank(
      Intervals problem,
      long capacity,
      IntPredicate storable,
      IntPredicate refusedIfMissed,
      IntToDoubleFunction rank,
      boolean bypass) {
    int[] until = new int[problem.length()];
    var stored =
        new IntHeapPriorityQueue(
            (a, b) -> Double.compare(rank.applyAsDouble(b), rank.applyAsDouble(a)));
    long load = 0;
    for (int now = 0; now < until.length; now++) {
      boolean hit = isHit(problem, until, now);
      load -= hit ? problem.size(problem.previous[now]) : 0;
      until[now] = now;
      if (!storable.test(now)
          || (!hit && refusedIfMissed.test(now))
          || problem.size(now) > capacity) {
        continue;
      }
      until[now] = problem.next[now] == NONE ? until.length : problem.next[now];
      load += problem.size(now);
      if (bypass) {
        stored.enqueue(now);
      }
      while (load > capacity) {
        // A stay that has ended by itself is still in the heap.
        int victim = stored.dequeueInt();
        if (until[victim] > now) {
          until[victim] = now;
          load -= problem.size(victim);
        }
      }
      if (!bypass) {
        stored.enqueue(now);
      }
    }
    return until;
  }

  /**
   * Evicts the item with the most size times distance to its next access. That rank shifts with
   * time, so in a larger cache the victim is the worst of 64 seeded draws.
   */
  public static int[] bySizeAndDistance(Intervals problem, long capacity) {
    int[] until = IntStream.range(0, problem.length()).toArray();
    int[] place = new int[until.length];
    var stored = new IntArrayList();
    var random = new SplittableRandom(0);
    long load = 0;
    for (int now = 0; now < until.length; now++) {
      int before = problem.previous[now];
      if (isHit(problem, until, now)) {
        load -= problem.size(before);
        remove(stored, place, before);
      }
      if (problem.next[now] != NONE && problem.size(now) <= capacity) {
        until[now] = problem.next[now];
        load += problem.size(now);
        place[now] = stored.size();
        stored.add(now);
      }
      while (load > capacity) {
        int victim = stored.topInt();
        for (int draw = 0; draw < Math.min(SAMPLES, stored.size()); draw++) {
          int other =
              stored.getInt(stored.size() <= SAMPLES ? draw : random.nextInt(stored.size()));
          victim = area(problem, other, now) > area(problem, victim, now) ? other : victim;
        }
        until[victim] = now;
        load -= problem.size(victim);
        remove(stored, place, victim);
      }
    }
    return until;
  }

  private static boolean isHit(Intervals problem, int[] until, int node) {
    return problem.previous[node] != NONE && until[problem.previous[node]] == node;
  }

  private static double area(Intervals problem, int node, int now) {
    return (double) problem.size(node) * (problem.next[node] - now);
  }

  private static void remove(IntArrayList stored, int[] place, int node) {
    int last = stored.popInt();
    if (last != node) {
      stored.set(place[node], last);
      place[last] = place[node];
    }
  }
}
