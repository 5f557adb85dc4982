package io.github.sluicecache.retention;

import io.github.sluicecache.internal.util.Zipf;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A cache whose items expire, under synthetic Poisson requests. */
public final class RetentionSimulator {
  /** Chooses which file to give up, from the cached ones, oldest first, and the request. */
  public interface Victim {
    int of(int[] cached, int requested);
  }

  /** The share of requests that missed, and the wear per second. */
  public record Result(double missRatio, double damageRate) {}

  private RetentionSimulator() {}

  public static double[] zipfRates(int files, double skew) {
    return IntStream.rangeClosed(1, files).mapToDouble(rank -> Math.pow(rank, -skew)).toArray();
  }

  public static RetentionPlan plan(int files, double skew, double missRatio, Damage damage) {
    return plan(files, skew, missRatio, damage, RetentionPlan.Draw.FIXED);
  }

  public static RetentionPlan plan(
      int files, double skew, double missRatio, Damage damage, RetentionPlan.Draw draw) {
    return RetentionPlan.optimise(
        zipfRates(files, skew),
        DoubleStream.generate(() -> 1).limit(files).toArray(),
        missRatio,
        damage,
        Duration.ofDays(1),
        draw);
  }

  public static Result run(
      int files,
      double skew,
      int capacity,
      int requests,
      IntToDoubleFunction retention,
      Victim victim,
      boolean byRecency,
      Damage damage) {
    var random = new SplittableRandom(1);
    var zipf = new Zipf(files, skew);
    double totalRate = DoubleStream.of(zipfRates(files, skew)).sum();
    var expiries = new LinkedHashMap<Integer, Double>(16, 0.75f, byRecency);
    double now = 0;
    double wear = 0;
    int misses = 0;
    for (int i = 0; i < requests; i++) {
      double time = now += random.nextExponential() / totalRate;
      int file = zipf.next(random);
      if (expiries.getOrDefault(file, 0.0) > time) {
        continue;
      }
      misses++;
      expiries.values().removeIf(expiry -> expiry <= time);
      int evicted =
          expiries.size() < capacity
              ? -1
              : victim.of(expiries.keySet().stream().mapToInt(key -> key).toArray(), file);
      double kept = retention.applyAsDouble(file);
      if (evicted != file && kept > 0) {
        expiries.remove(evicted);
        expiries.put(file, time + kept);
        wear += damage.of(kept);
      }
    }
    return new Result((double) misses / requests, wear / now);
  }
}
