package io.github.sluicecache.cost;

import io.github.sluicecache.internal.util.Require;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What each outcome of an access is worth. Immutable. */
public final class CostModel {
  private final CostMode mode;
  private final double readGain;
  private final double writeCost;
  private final @Nullable Objective objective;
  private final long itemBytes;

  private CostModel(CostMode mode, double readGain, double writeCost) {
    this(mode, readGain, writeCost, null, 1);
  }

  private CostModel(
      CostMode mode,
      double readGain,
      double writeCost,
      @Nullable Objective objective,
      long itemBytes) {
    this.objective = objective;
    this.itemBytes = itemBytes;
    this.mode = mode;
    this.readGain = readGain;
    this.writeCost = writeCost;
  }

  /**
   * {@return the model in which a read hit earns 1}
   *
   * @param mode how the cache treats writes
   * @param writePenalty what one device write costs, in hits
   * @throws IllegalArgumentException if the penalty is negative or not finite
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
   * @throws IllegalArgumentException unless the read's cost is above zero, the write's is at least
   *     zero, and both are finite
   */
  public static CostModel dualCost(double readMissCost, double writeHitCost) {
    return new CostModel(
        CostMode.DUAL_COST,
        Require.positive("readMissCost", readMissCost),
        Require.nonNegative("writeHitCost", writeHitCost));
  }

  /**
   * {@return a model like this one, in which a write costs in proportion to its size}
   *
   * @param objective what a hit is worth
   * @param itemBytes the size of a typical item, whose write costs the write penalty
   * @throws IllegalArgumentException if the size is below 1
   */
  public CostModel withObjective(Objective objective, long itemBytes) {
    return new CostModel(
        mode,
        readGain,
        writeCost,
        Require.present("objective", objective),
        Require.atLeast("itemBytes", itemBytes, 1));
  }

  /**
   * {@return a model like this one, with another write penalty}
   *
   * @param writePenalty what one device write costs, in read hits
   * @throws IllegalArgumentException if the penalty is negative or not finite
   */
  public CostModel withWritePenalty(double writePenalty) {
    return new CostModel(
        mode,
        readGain,
        readGain * Require.nonNegative("writePenalty", writePenalty),
        objective,
        itemBytes);
  }

  /** {@return what a hit is worth, or nothing if sizes do not count} */
  public Optional<Objective> objective() {
    return Optional.ofNullable(objective);
  }

  /** {@return the size of a typical item under the objective, or 1 without one} */
  public long itemBytes() {
    return itemBytes;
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
   * {@return the worth of a run's outcomes, if every item was of the typical size}
   *
   * @param readHits reads served by the cache
   * @param writeHits writes that updated a cached copy
   * @param inserts items written after a miss
   * @param invalidations writes that dropped a cached copy
   */
  public double utility(long readHits, long writeHits, long inserts, long invalidations) {
    return utility(
        new Amount(readHits, (double) readHits * (double) itemBytes),
        new Amount(writeHits, (double) writeHits * (double) itemBytes),
        new Amount(inserts, (double) inserts * (double) itemBytes),
        new Amount(invalidations, (double) invalidations * (double) itemBytes));
  }

  double utility(Amount readHits, Amount writeHits, Amount inserts, Amount invalidations) {
    Amount earning = mode == CostMode.WRITE_BACK ? readHits.plus(writeHits) : readHits;
    Amount paying = writeHits.plus(mode == CostMode.DUAL_COST ? invalidations : inserts);
    return readGain * weigh(earning, objective == Objective.BYTE_HITS)
        - writeCost * weigh(paying, objective != null);
  }

  private double weigh(Amount amount, boolean bySize) {
    return bySize ? amount.bytes() / (double) itemBytes : (double) amount.count();
  }

  /** How often an outcome came about, and the bytes of the items that it befell. */
  record Amount(long count, double bytes) {
    Amount plus(Amount other) {
      return new Amount(count + other.count, bytes + other.bytes);
    }
  }

  @Override
  public String toString() {
    return mode
        + " at write penalty "
        + writePenalty()
        + (objective == null ? "" : " for " + itemBytes + " bytes, seeking " + objective);
  }
}
