package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterStats;
import java.util.Locale;

/**
 * An immutable snapshot of both tiers of a {@link TieredCache}. Its hits and misses are of reads.
 */
public final class TieredStats {
  private final long ramHits;
  private final long diskHits;
  private final long misses;
  private final long ramEntries;
  private final AdmitterStats admitter;
  private final StoreStats store;

  TieredStats(
      long ramHits,
      long diskHits,
      long misses,
      long ramEntries,
      AdmitterStats admitter,
      StoreStats store) {
    this.ramHits = ramHits;
    this.diskHits = diskHits;
    this.misses = misses;
    this.ramEntries = ramEntries;
    this.admitter = admitter;
    this.store = store;
  }

  /** {@return the reads that RAM served, including those that shared another's load} */
  public long ramHits() {
    return ramHits;
  }

  /** {@return the reads that the disk or its queue served} */
  public long diskHits() {
    return diskHits;
  }

  /** {@return the reads that neither tier served} */
  public long misses() {
    return misses;
  }

  /** {@return the share of the reads that either tier served, or 1 when there were none} */
  public double hitRatio() {
    long hits = ramHits + diskHits;
    return hits + misses == 0 ? 1 : (double) hits / (double) (hits + misses);
  }

  /** {@return about how many items RAM holds} */
  public long ramEntries() {
    return ramEntries;
  }

  /** {@return what the admitter let the disk write, and what it refused} */
  public AdmitterStats admitter() {
    return admitter;
  }

  /** {@return the disk's failures, its queue and its pending removals} */
  public StoreStats store() {
    return store;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "TieredStats{ramHits=%d, diskHits=%d, misses=%d, ramEntries=%d, bytesWritten=%d, store=%s}",
        ramHits,
        diskHits,
        misses,
        ramEntries,
        admitter.bytesWritten(),
        store);
  }
}
