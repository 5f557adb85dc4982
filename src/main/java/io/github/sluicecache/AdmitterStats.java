package io.github.sluicecache;

import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.stats.Counts;
import io.github.sluicecache.internal.stats.Totals;
import io.github.sluicecache.internal.util.Require;
import java.util.Locale;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * An immutable snapshot of an admitter's counts. Every request is a hit or a miss, and every miss
 * is admitted or refused, unless its write failed or it was observed and never settled. A write
 * that invalidates a cached copy is a refused miss.
 *
 * <p>No call is lost, but a snapshot taken during traffic may lack the calls in flight. Byte counts
 * stop at {@link Long#MAX_VALUE}.
 */
public final class AdmitterStats {
  private final String leader;
  private final OptionalLong budgetBalance;
  private final Totals totals;

  AdmitterStats(String leader, Totals totals, OptionalLong budgetBalance) {
    this.leader = leader;
    this.totals = totals;
    this.budgetBalance = budgetBalance;
  }

  /** {@return the name of the policy, or of the adaptive policy's leading candidate} */
  public String leader() {
    return leader;
  }

  /** {@return hits plus misses} */
  public long requests() {
    return hits() + misses();
  }

  /** {@return the reads that hit and the writes that updated a cached copy} */
  public long hits() {
    return totals.calls().hits();
  }

  /** {@return the writes that updated a cached copy} */
  public long writeHits() {
    return totals.calls().get(Counts.UPDATE + Decision.ALLOWED);
  }

  /** {@return the requests that missed and the writes that invalidated} */
  public long misses() {
    return totals.calls().misses();
  }

  /** {@return the inserts allowed} */
  public long admitted() {
    return totals.calls().get(Counts.INSERT + Decision.ALLOWED);
  }

  /** {@return the inserts and updates refused for any reason} */
  public long refused() {
    return totals.calls().refused();
  }

  /** {@return the refusals by the policy, the cost mode or the caller's own rule} */
  public long refusedByPolicy() {
    return totals.calls().writes(Decision.REFUSED_BY_POLICY);
  }

  /** {@return the refusals by the write filter} */
  public long refusedByFilter() {
    return totals.calls().writes(Decision.REFUSED_BY_FILTER);
  }

  /** {@return the refusals by the write budget} */
  public long refusedByBudget() {
    return totals.calls().writes(Decision.REFUSED_BY_BUDGET);
  }

  /** {@return the refused updates, each of which told the caller to remove a cached copy} */
  public long invalidations() {
    return totals.calls().refused(Counts.UPDATE);
  }

  /** {@return the deletes that the caller has reported} */
  public long deletes() {
    return totals.calls().get(Counts.DELETE);
  }

  /** {@return the bytes of the hits} */
  public long bytesHit() {
    return totals.bytes().hits();
  }

  /** {@return the bytes of the misses} */
  public long bytesMissed() {
    return totals.bytes().misses();
  }

  /** {@return the bytes of the inserts and updates allowed} */
  public long bytesWritten() {
    return totals.bytes().writes(Decision.ALLOWED);
  }

  /** {@return the bytes of the inserts and updates refused} */
  public long bytesRefused() {
    return totals.bytes().refused();
  }

  /** {@return the allowed writes that were reported to have failed, which no other count has} */
  public long failedWrites() {
    return totals.calls().get(Counts.FAILED_WRITE);
  }

  /** {@return the bytes that the write budget would allow at once, if there is a budget} */
  public OptionalLong budgetBalance() {
    return budgetBalance;
  }

  /** {@return hits over requests, or 1 when there were none} */
  public double hitRatio() {
    return requests() == 0 ? 1 : (double) hits() / requests();
  }

  /** {@return the bytes of the hits over the bytes of all requests, or 1 when there were none} */
  public double byteHitRatio() {
    double requested = (double) bytesHit() + (double) bytesMissed();
    return requested == 0 ? 1 : (double) bytesHit() / requested;
  }

  /** {@return inserts over misses, or 1 when there were none} */
  public double admitRatio() {
    return misses() == 0 ? 1 : (double) admitted() / misses();
  }

  /**
   * {@return what happened since an earlier snapshot} No count falls below zero.
   *
   * @param earlier a snapshot of the same admitter
   */
  public AdmitterStats minus(AdmitterStats earlier) {
    return new AdmitterStats(
        leader,
        totals.minus(Require.present("earlier", earlier).totals).atLeastZero(),
        budgetBalance);
  }

  /** Compares the leader and the counts, but not the balance, which moves with the clock. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AdmitterStats that
        && leader.equals(that.leader)
        && totals.equals(that.totals);
  }

  @Override
  public int hashCode() {
    return 31 * leader.hashCode() + totals.hashCode();
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "AdmitterStats{leader=%s, hits=%d, writeHits=%d, misses=%d, admitted=%d,"
            + " refusedByPolicy=%d, refusedByFilter=%d, refusedByBudget=%d, invalidations=%d,"
            + " deletes=%d, bytesWritten=%d, bytesRefused=%d, failedWrites=%d}",
        leader,
        hits(),
        writeHits(),
        misses(),
        admitted(),
        refusedByPolicy(),
        refusedByFilter(),
        refusedByBudget(),
        invalidations(),
        deletes(),
        bytesWritten(),
        bytesRefused(),
        failedWrites());
  }
}
