package io.github.sluicecache.internal.sampling;

/** How one request fared in the enforced cache, beside the baseline that admits everything. */
public enum RequestOutcome {
  BOTH_HIT,
  ONLY_ENFORCED_HIT,

  /** Only the baseline hit, and the enforced cache now has the item too. */
  ONLY_BASELINE_HIT_THEN_ADMITTED,
  ONLY_BASELINE_HIT_THEN_REFUSED,
  BOTH_MISSED_THEN_ADMITTED,
  BOTH_MISSED_THEN_REFUSED;

  static RequestOutcome of(boolean baselineHit, boolean enforcedHit, boolean admitted) {
    if (enforcedHit) {
      return baselineHit ? BOTH_HIT : ONLY_ENFORCED_HIT;
    } else if (baselineHit) {
      return admitted ? ONLY_BASELINE_HIT_THEN_ADMITTED : ONLY_BASELINE_HIT_THEN_REFUSED;
    }
    return admitted ? BOTH_MISSED_THEN_ADMITTED : BOTH_MISSED_THEN_REFUSED;
  }

  /** Returns the enforced cache's hits less the baseline's. */
  public int gain() {
    return this == ONLY_ENFORCED_HIT ? 1 : this != BOTH_HIT && baselineHit() ? -1 : 0;
  }

  public boolean enforcedHit() {
    return this == BOTH_HIT || this == ONLY_ENFORCED_HIT;
  }

  public boolean baselineHit() {
    return this == BOTH_HIT
        || this == ONLY_BASELINE_HIT_THEN_ADMITTED
        || this == ONLY_BASELINE_HIT_THEN_REFUSED;
  }

  /** Returns whether the enforced cache has missed and still lacks the item. */
  public boolean isRefused() {
    return this == ONLY_BASELINE_HIT_THEN_REFUSED || this == BOTH_MISSED_THEN_REFUSED;
  }
}
