package io.github.sluicecache;

import io.github.sluicecache.support.Require;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An immutable snapshot of an admitter's counts. Every access is a hit or a miss, and every miss is
 * admitted or refused, unless it was observed and never settled. A write that invalidates a cached
 * copy is a refused miss.
 *
 * <p>No call is lost, but a snapshot taken during traffic may lack the calls in flight. Byte counts
 * stop at {@link Long#MAX_VALUE}.
 */
public final class AdmitterStats {
  private final String leader;
  private final long readHits;
  private final long writeHits;
  private final long misses;
  private final long admitted;
  private final long invalidations;
  private final long refusedByPolicy;
  private final long refusedByFilter;
  private final long refusedByBudget;
  private final long bytesWritten;
  private final long bytesRefused;

  AdmitterStats(
      String leader,
      long readHits,
      long writeHits,
      long misses,
      long admitted,
      long invalidations,
      long refusedByPolicy,
      long refusedByFilter,
      long refusedByBudget,
      long bytesWritten,
      long bytesRefused) {
    this.leader = leader;
    this.readHits = readHits;
    this.writeHits = writeHits;
    this.misses = misses;
    this.admitted = admitted;
    this.invalidations = invalidations;
    this.refusedByPolicy = refusedByPolicy;
    this.refusedByFilter = refusedByFilter;
    this.refusedByBudget = refusedByBudget;
    this.bytesWritten = bytesWritten;
    this.bytesRefused = bytesRefused;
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
    return readHits + writeHits;
  }

  /** {@return the writes that updated a cached copy} */
  public long writeHits() {
    return writeHits;
  }

  /** {@return the accesses that missed and the writes that invalidated} */
  public long misses() {
    return misses;
  }

  /** {@return the inserts allowed} */
  public long admitted() {
    return admitted;
  }

  /** {@return the inserts and updates refused for any reason} */
  public long refused() {
    return refusedByPolicy + refusedByFilter + refusedByBudget;
  }

  /** {@return the refusals by the policy, the cost mode or the caller's own rule} */
  public long refusedByPolicy() {
    return refusedByPolicy;
  }

  /** {@return the refusals by the write filter} */
  public long refusedByFilter() {
    return refusedByFilter;
  }

  /** {@return the refusals by the write budget} */
  public long refusedByBudget() {
    return refusedByBudget;
  }

  /** {@return the refusals that told the caller to invalidate a cached copy} */
  public long invalidations() {
    return invalidations;
  }

  /** {@return the bytes of the inserts and updates allowed} */
  public long bytesWritten() {
    return bytesWritten;
  }

  /** {@return the bytes of the inserts and updates refused} */
  public long bytesRefused() {
    return bytesRefused;
  }

  /** {@return hits over requests, or 1 when there were none} */
  public double hitRatio() {
    return requests() == 0 ? 1 : (double) hits() / requests();
  }

  /** {@return inserts over misses, or 1 when there were none} */
  public double admitRatio() {
    return misses() == 0 ? 1 : (double) admitted / misses();
  }

  /**
   * {@return what happened since an earlier snapshot} No count falls below zero.
   *
   * @param earlier a snapshot of the same admitter
   */
  public AdmitterStats minus(AdmitterStats earlier) {
    long[] d = counts();
    long[] before = Require.present("earlier", earlier).counts();
    Arrays.setAll(d, i -> Math.max(0, d[i] - before[i]));
    return new AdmitterStats(leader, d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7], d[8], d[9]);
  }

  private long[] counts() {
    return new long[] {
      readHits,
      writeHits,
      misses,
      admitted,
      invalidations,
      refusedByPolicy,
      refusedByFilter,
      refusedByBudget,
      bytesWritten,
      bytesRefused
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AdmitterStats that
        && leader.equals(that.leader)
        && Arrays.equals(counts(), that.counts());
  }

  @Override
  public int hashCode() {
    return 31 * leader.hashCode() + Arrays.hashCode(counts());
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "AdmitterStats{leader=%s, hits=%d, writeHits=%d, misses=%d, admitted=%d,"
            + " refusedByPolicy=%d, refusedByFilter=%d, refusedByBudget=%d, invalidations=%d,"
            + " bytesWritten=%d, bytesRefused=%d}",
        leader,
        hits(),
        writeHits,
        misses(),
        admitted,
        refusedByPolicy,
        refusedByFilter,
        refusedByBudget,
        invalidations,
        bytesWritten,
        bytesRefused);
  }
}
