package io.github.sluicecache.retention;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Advice;
import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoublePredicate;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * DARE-Δ: the retention of each file that wears the flash least while the mean delay of a request
 * stays within a bound. Requests are Poisson, and a hit does not extend a retention. Times are in
 * seconds. Immutable.
 */
public final class RetentionPlan {

  /*
   * A file with request rate λ and mean retention m misses a share 1 / (1 + λm) of its requests,
   * and writes at each. The problem is separable and convex in those shares, so one price on delay
   * solves it: each file lengthens its retention until a miss saved costs that price in wear.
   */

  /** How the retention of each write follows from its file's mean. */
  public enum Draw {
    /** It is the mean. No other draw has the same misses for less wear. */
    FIXED,
    /** It is exponential, as in the paper. Under quadratic damage that doubles the wear. */
    EXPONENTIAL
  }

  private final double[] rates;
  private final double[] delays;
  private final double totalRate;
  private final Draw draw;

  /** The expected wear of a write, by its mean retention. */
  private final Damage damage;

  private final double longest;
  private final double[] means;

  private RetentionPlan(
      double[] rates, double[] delays, double bound, Damage damage, double longest, Draw draw) {
    this.rates =
        DoubleStream.of(rates).map(rate -> Require.positive("request rate", rate)).toArray();
    this.delays =
        DoubleStream.of(delays).map(delay -> Require.nonNegative("miss delay", delay)).toArray();
    this.totalRate = DoubleStream.of(rates).sum();
    this.draw = Require.present("draw", draw);
    Require.present("damage", damage);
    this.damage = draw == Draw.FIXED ? damage : damage.ofExponential();
    this.longest = longest;
    this.means = solve(bound);
  }

  /**
   * {@return the best plan with fixed retentions}
   *
   * @param requestRates each file's requests per second
   * @param missDelays each file's delay on a miss
   * @param delayBound the most that a request may be delayed on average, in the same unit
   * @param damage the wear of a write, by its retention in seconds
   * @param longestMean the longest retention that the device offers
   * @throws IllegalArgumentException if even the longest retention cannot meet the bound
   */
  public static RetentionPlan optimise(
      double[] requestRates,
      double[] missDelays,
      double delayBound,
      Damage damage,
      Duration longestMean) {
    return optimise(requestRates, missDelays, delayBound, damage, longestMean, Draw.FIXED);
  }

  /**
   * {@return the best plan}
   *
   * @param requestRates each file's requests per second
   * @param missDelays each file's delay on a miss
   * @param delayBound the most that a request may be delayed on average, in the same unit
   * @param damage the wear of a write, by its retention in seconds
   * @param longestMean the longest mean retention that the device offers
   * @param draw how each write's retention follows from the mean
   * @throws IllegalArgumentException if even the longest retention cannot meet the bound
   */
  public static RetentionPlan optimise(
      double[] requestRates,
      double[] missDelays,
      double delayBound,
      Damage damage,
      Duration longestMean,
      Draw draw) {
    Require.atLeast("the number of files", requestRates.length, 1);
    Require.inRange(
        "the number of miss delays", missDelays.length, requestRates.length, requestRates.length);
    double longest =
        (double) Require.present("longestMean", longestMean).toSeconds()
            + longestMean.toNanosPart() * 1e-9;
    return new RetentionPlan(
        requestRates,
        missDelays,
        Require.nonNegative("delay bound", delayBound),
        damage,
        Require.positive("longestMean", longest),
        draw);
  }

  private double[] solve(double bound) {
    double[] slow = meansAt(0);
    if (delay(slow) <= bound) {
      return slow;
    }
    double[] fast = meansAt(Double.MAX_VALUE);
    if (delay(fast) > bound) {
      throw new IllegalArgumentException(
          "delay bound is "
              + bound
              + ", which is infeasible: even a retention of "
              + longest
              + " s for every file leaves a mean delay of "
              + delay(fast));
    }
    double price = largestBelow(Double.MAX_VALUE, candidate -> delay(meansAt(candidate)) > bound);
    slow = meansAt(price);
    fast = meansAt(Math.nextUp(price));
    // Under linear damage files jump from no retention to the longest, so the last one goes part
    // way.
    double share = (delay(slow) - bound) / (delay(slow) - delay(fast));
    for (int file = 0; file < rates.length; file++) {
      double missRatio = (1 - share) * missRatio(file, slow) + share * missRatio(file, fast);
      fast[file] = Math.max(slow[file], Math.min(fast[file], (1 / missRatio - 1) / rates[file]));
    }
    return fast;
  }

  private double[] meansAt(double price) {
    var known = new HashMap<List<Double>, Double>();
    return IntStream.range(0, rates.length)
        .mapToDouble(
            file ->
                known.computeIfAbsent(
                    List.of(rates[file], delays[file]),
                    alike ->
                        largestBelow(
                            longest,
                            mean -> damage.perMissSaved(rates[file], mean) < price * delays[file])))
        .toArray();
  }

  /**
   * Returns the last number from 0 to {@code limit} that passes, or 0. Doubles order as their bits.
   */
  private static double largestBelow(double limit, DoublePredicate passes) {
    long low = 0;
    long high = Double.doubleToLongBits(limit);
    while (low < high) {
      long middle = (low + high + 1) >>> 1;
      if (passes.test(Double.longBitsToDouble(middle))) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return Double.longBitsToDouble(low);
  }

  private double missRatio(int file, double[] retentions) {
    return 1 / (1 + rates[file] * retentions[file]);
  }

  private double delay(double[] retentions) {
    return IntStream.range(0, rates.length)
            .mapToDouble(file -> rates[file] * delays[file] * missRatio(file, retentions))
            .sum()
        / totalRate;
  }

  /** {@return the number of files} */
  public int files() {
    return rates.length;
  }

  /**
   * {@return the file's mean retention, or 0 to never write it}
   *
   * @param file the file's index
   */
  public double meanRetention(int file) {
    return means[file];
  }

  /**
   * {@return the expected wear of one write of the file}
   *
   * @param file the file's index
   */
  public double expectedDamage(int file) {
    return damage.of(means[file]);
  }

  /** {@return the mean delay of a request, if the cache never has to evict} */
  public double expectedDelay() {
    return delay(means);
  }

  /** {@return the wear per second, if the cache never has to evict} */
  public double expectedDamageRate() {
    return IntStream.range(0, rates.length)
        .mapToDouble(file -> rates[file] * missRatio(file, means) * expectedDamage(file))
        .sum();
  }

  /**
   * {@return p × c: the file's share of requests, times the delay and wear of one more miss} A full
   * cache evicts the file with the least, and refuses the request if that is the least of all.
   *
   * @param file the file's index
   */
  public double worth(int file) {
    return rates[file] / totalRate * (delays[file] + expectedDamage(file));
  }

  /**
   * {@return the file to give up, which is {@code requested} if it should not be written}
   *
   * @param cached the files in a full cache
   * @param requested the file that has just missed
   */
  public int victim(int[] cached, int requested) {
    return IntStream.of(cached)
        .reduce(requested, (least, file) -> worth(file) < worth(least) ? file : least);
  }

  /**
   * {@return a retention for one write of the file}
   *
   * @param file the file's index
   * @param random the source of the draw, which a fixed retention does not use
   */
  public double drawRetention(int file, RandomGenerator random) {
    return draw == Draw.FIXED ? means[file] : means[file] * random.nextExponential();
  }

  /**
   * Reports a miss to an admitter, and says how long to keep the item if it is admitted.
   *
   * @param admitter the cache's admitter
   * @param key the item's key
   * @param isWrite whether the access is a write
   * @param file the index of the item, or of the file in the plan that it is most like
   * @param <K> the type of the keys
   * @return the item's time to live, or nothing if it should not be written
   */
  public <K> Optional<Duration> admit(
      Admitter<? super K> admitter, K key, boolean isWrite, int file) {
    long nanos = (long) (1e9 * drawRetention(file, ThreadLocalRandom.current()));
    Advice advice = admitter.observeMiss(key, isWrite, admitter.itemBytes());
    return admitter.settle(key, nanos > 0 ? advice : Advice.REFUSE, admitter.itemBytes())
            && nanos > 0
        ? Optional.of(Duration.ofNanos(nanos))
        : Optional.empty();
  }
}
