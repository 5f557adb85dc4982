package io.github.sluicecache.internal.sampling;

/**
 * What the two caches of a {@link BaselineComparator} have done since the admitter last entered or
 * left shadow mode. It outlives a resize.
 */
public record MiniatureTotals(MiniatureCounts baseline, MiniatureCounts enforced) {
  public MiniatureTotals() {
    this(new MiniatureCounts(), new MiniatureCounts());
  }
}
