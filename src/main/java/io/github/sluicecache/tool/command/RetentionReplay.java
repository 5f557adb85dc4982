package io.github.sluicecache.tool.command;

import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.retention.Damage;
import io.github.sluicecache.retention.RetentionPlan;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.time.Duration;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** An online retention plan for the keys of a trace, and what comes of following it. */
final class RetentionReplay {
  /** What a cache that never evicts would see. */
  record Outcome(double misses, double damage) {}

  /** Keys are numbered in order of first sight. */
  private final Long2IntOpenHashMap numbers = new Long2IntOpenHashMap();

  private final IntArrayList firstIndexes = new IntArrayList();
  private final IntArrayList requests = new IntArrayList();

  /** The requests of each key that no retention can serve: its first, and those after a delete. */
  private final IntArrayList unavoidable = new IntArrayList();

  private final Trace trace;
  private final double seconds;
  final RetentionPlan plan;

  RetentionReplay(
      Trace trace,
      double seconds,
      double bound,
      Damage damage,
      Duration longest,
      RetentionPlan.Draw draw) {
    this.trace = trace;
    this.seconds = seconds;
    count();
    Require.atLeast("the number of requests", requests(), 1);
    double floor = (double) unavoidable() / (double) requests();
    if (bound < floor) {
      throw infeasible(
          bound, floor, "are the first for their key or follow its delete, and must miss");
    }
    double least = missesAt(key -> (double) longest.toMillis() / 1000) / (double) requests();
    if (bound < least) {
      throw infeasible(bound, least, "are expected to miss even at the --longest retention");
    }
    // The plan can save only a key's other requests, so their share is what its misses weigh.
    double[] weights =
        keys()
            .mapToDouble(key -> 1 - (double) unavoidable.getInt(key) / requests.getInt(key))
            .toArray();
    plan =
        RetentionPlan.optimise(
            keys().mapToDouble(this::rate).toArray(),
            weights,
            bound - floor,
            damage,
            longest,
            draw);
  }

  private void count() {
    numbers.defaultReturnValue(-1);
    var seen = new LongOpenHashSet();
    for (int i = 0; i < trace.length(); i++) {
      if (trace.operation(i) == Operation.DELETE) {
        seen.remove(trace.key(i));
        continue;
      }
      if (numbers.putIfAbsent(trace.key(i), requests.size()) < 0) {
        firstIndexes.add(i);
        requests.add(0);
        unavoidable.add(0);
      }
      int key = numbers.get(trace.key(i));
      requests.elements()[key]++;
      unavoidable.elements()[key] += seen.add(trace.key(i)) ? 1 : 0;
    }
  }

  private static IllegalArgumentException infeasible(double bound, double least, String reason) {
    return new IllegalArgumentException(
        String.format(
            Locale.ROOT,
            "--delay-bound is %s, which is infeasible: a share of %.6f of the requests %s",
            bound,
            Math.ceil(least * 1e6) / 1e6,
            reason));
  }

  IntStream keys() {
    return IntStream.range(0, requests.size());
  }

  int firstIndex(int key) {
    return firstIndexes.getInt(key);
  }

  double rate(int key) {
    return requests.getInt(key) / seconds;
  }

  long requests() {
    return requests.intStream().asLongStream().sum();
  }

  long unavoidable() {
    return unavoidable.intStream().asLongStream().sum();
  }

  /** Returns the outcome if each key's requests were Poisson. */
  Outcome expected() {
    return new Outcome(
        missesAt(plan::meanRetention),
        keys()
            .mapToDouble(key -> misses(key, plan.meanRetention(key)) * plan.expectedDamage(key))
            .sum());
  }

  private double missesAt(IntToDoubleFunction retention) {
    return keys().mapToDouble(key -> misses(key, retention.applyAsDouble(key))).sum();
  }

  private double misses(int key, double retention) {
    return unavoidable.getInt(key)
        + (requests.getInt(key) - unavoidable.getInt(key)) / (1 + rate(key) * retention);
  }

  /** Returns the outcome on the trace itself, given the time of each access. */
  Outcome replay(IntToDoubleFunction clock, Damage damage, long seed) {
    var random = new SplittableRandom(seed);
    double[] expiries = keys().mapToDouble(key -> Double.NEGATIVE_INFINITY).toArray();
    double now = Double.NEGATIVE_INFINITY;
    long misses = 0;
    double wear = 0;
    for (int i = 0; i < trace.length(); i++) {
      // A row that is out of order must not bring an expired item back.
      now = Math.max(now, clock.applyAsDouble(i));
      int key = numbers.get(trace.key(i));
      if (trace.operation(i) != Operation.DELETE && now >= expiries[key]) {
        double retention = plan.drawRetention(key, random);
        expiries[key] = now + retention;
        misses++;
        wear += damage.of(retention);
      } else if (trace.operation(i) == Operation.DELETE && key >= 0) {
        expiries[key] = Double.NEGATIVE_INFINITY;
      }
    }
    return new Outcome((double) misses, wear);
  }
}
