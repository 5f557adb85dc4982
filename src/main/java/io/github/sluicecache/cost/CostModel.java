package io.github.sluicecache.cost;

import io.github.sluicecache.support.Require;

/** What each outcome of an access is worth. Immutable. */
public final class CostModel {
  private final CostMode mode;
  private final double readGain;
  private final double writeCost;

  private CostModel(CostMode mode, double readGain, double writeCost) {
    this.mode = mode;
    this.readGain = readGain;
    this.writeCost = writeCost;
  }

  /**
   * {@return the model in which a read hit earns 1}
   *
   * @param mode how the cache treats writes
   * @param writePenalty what one device write costs, in hits
   */
  public static CostModel of(CostMode mode, double writePenalty) {
    return new CostModel(
        Require.present("mode", mode), 1, Require.nonNegative("writePenalty", writePenalty));
  }

  /**
   * {@return the dual-cost model in the caller's own units}
   *
   * @param readMissCost what a read hit saves
   * @param writeHitCost what a write to a cached item costs
   */
  public static CostModel dualCost(double readMissCost, double writeHitCost) {
    return new CostModel(
        CostMode.DUAL_COST,
        Require.positive("readMissCost", readMissCost),
        Require.nonNegative("writeHitCost", writeHitCost));
  }

  /** {@return how the cache treats writes} */
  public CostMode mode() {
    return mode;
  }

  /** {@return what one device write costs, in read hits} */
  public double writePenalty() {
    return writeCost / readGain;
  }

  /**
   * {@return the worth of a run's outcomes}
   *
   * @param readHits reads served by the cache
   * @param writeHits writes that updated a cached copy
   * @param inserts items written after a miss
   * @param invalidations writes that dropped a cached copy
   */
  public double utility(long readHits, long writeHits, long inserts, long invalidations) {
    long earning = mode == CostMode.WRITE_BACK ? readHits + writeHits : readHits;
    long paying = writeHits + (mode == CostMode.DUAL_COST ? invalidations : inserts);
    return readGain * earning - writeCost * paying;
  }

  @Override
  public String toString() {
    return mode + " at write penalty " + writePenalty();
  }
}
