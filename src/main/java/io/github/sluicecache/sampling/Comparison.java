package io.github.sluicecache.sampling;

/**
 * What the two caches of a {@link BaselineComparator} have done since the admitter last entered or
 * left shadow mode. It outlives a resize.
 */
public record Comparison(Outcomes baseline, Outcomes enforced) {
  public Comparison() {
    this(new Outcomes(), new Outcomes());
  }
}
