package io.github.sluicecache.benchmark;

import io.github.sluicecache.Traces;
import io.github.sluicecache.retention.Damage;
import io.github.sluicecache.retention.RetentionPlan;
import io.github.sluicecache.retention.RetentionSchedule;
import io.github.sluicecache.retention.RetentionSimulator;
import io.github.sluicecache.trace.Trace;
import java.util.SplittableRandom;

/** Reruns the experiments behind Figures 2 and 4 of the DARE paper, on synthetic requests. */
public final class RetentionExperiments {
  private static final Damage QUADRATIC = Damage.polynomial(0, 1);
  private static final int FILES = 500;
  private static final int REQUESTS = 50_000;

  private RetentionExperiments() {}

  public static void main(String[] args) {
    for (double skew : new double[] {0.65, 0.95}) {
      Trace trace = Traces.synthetic("zipf,requests=10000,keys=1000,skew=" + skew);
      for (int capacity : new int[] {50, 100, 300, 600}) {
        double belady = RetentionSchedule.belady(trace, capacity).damage(QUADRATIC);
        System.out.printf(
            "Figure 2, skew %.2f, capacity %3d: DARE saves %.2f times, DARE* %.2f times%n",
            skew,
            capacity,
            belady / RetentionSchedule.dare(trace, capacity).damage(QUADRATIC),
            belady / RetentionSchedule.dareStar(trace, capacity).damage(QUADRATIC));
      }
    }
    for (int capacity : new int[] {50, 100, 250, 500}) {
      figure4(0.65, 0.48, capacity);
      figure4(0.95, 0.66, capacity);
    }
  }

  private static void figure4(double skew, double bound, int capacity) {
    RetentionPlan plan = RetentionSimulator.plan(FILES, skew, bound, QUADRATIC);
    var random = new SplittableRandom(2);
    var dare =
        RetentionSimulator.run(
            FILES,
            skew,
            capacity,
            REQUESTS,
            file -> plan.drawRetention(file, random),
            plan::victim,
            false,
            QUADRATIC);
    RetentionSimulator.Victim oldest = (cached, requested) -> cached[0];
    System.out.printf(
        "Figure 4, skew %.2f, capacity %3d: DARE misses %.3f and saves %.2f times over LRU, %.2f"
            + " over FIFO, %.2f over random%n",
        skew,
        capacity,
        dare.missRatio(),
        damageAt(dare.missRatio(), skew, capacity, oldest, true) / dare.damageRate(),
        damageAt(dare.missRatio(), skew, capacity, oldest, false) / dare.damageRate(),
        damageAt(
                dare.missRatio(),
                skew,
                capacity,
                (cached, requested) -> cached[random.nextInt(cached.length)],
                false)
            / dare.damageRate());
  }

  /**
   * Returns the wear at the shortest fixed retention that misses no more, or NaN if there is none.
   */
  private static double damageAt(
      double missRatio,
      double skew,
      int capacity,
      RetentionSimulator.Victim victim,
      boolean byRecency) {
    double low = 1e-3;
    double high = 1e4;
    double damage = Double.NaN;
    for (int step = 0; step < 12; step++) {
      double retention = Math.sqrt(low * high);
      var result =
          RetentionSimulator.run(
              FILES, skew, capacity, REQUESTS, file -> retention, victim, byRecency, QUADRATIC);
      if (result.missRatio() <= missRatio) {
        high = retention;
        damage = result.damageRate();
      } else {
        low = retention;
      }
    }
    return damage;
  }
}
