package io.github.sluicecache.suite;

import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.LongAdmitter;

/** How far shadow mode and {@code baselineStats()} are from the runs that they stand for. */
public record EstimateErrors(Miss shadow, Miss baseline) {
  /** An error in points of hit ratio, and in percent of the bytes written. */
  public record Miss(double points, double percent) {
    static Miss of(AdmitterStats estimate, AdmitterStats truth) {
      return new Miss(
          100 * Math.abs(estimate.hitRatio() - truth.hitRatio()),
          100 * Math.abs((double) estimate.bytesWritten() / (double) truth.bytesWritten() - 1));
    }
  }

  public static EstimateErrors of(Case subject) {
    LongAdmitter enforcing = subject.builder().seed(1).buildLong();
    LongAdmitter trial = subject.builder().seed(1).shadowMode().buildLong();
    subject.play(CacheKind.LRU, enforcing);
    subject.play(CacheKind.LRU, trial);
    return new EstimateErrors(
        Miss.of(trial.stats(), enforcing.actualStats()),
        Miss.of(enforcing.baselineStats(), trial.actualStats()));
  }
}
