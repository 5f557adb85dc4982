package io.github.sluicecache.internal.adaptive.learner;

import io.github.sluicecache.cost.CostMode;

/**
 * The cost model's price for each choice, with a surcharge on every device write. Not thread-safe.
 */
final class ChoiceValues {
  double insertCost;
  double updateGain;
  double invalidationGain;
  CostMode mode = CostMode.WRITE_BACK;

  void set(CostMode mode, double penalty, double surcharge) {
    this.mode = mode;
    insertCost = surcharge + (mode == CostMode.DUAL_COST ? 0 : penalty);
    updateGain = (mode == CostMode.WRITE_BACK ? 1 : 0) - penalty - surcharge;
    invalidationGain = mode == CostMode.DUAL_COST ? -penalty : 0;
  }

  /** Returns what inserting gains over refusing, given the worth of then holding the item. */
  double insertMargin(double value) {
    return value - insertCost;
  }

  /** Returns what updating gains over invalidating. */
  double updateMargin(double value) {
    return updateGain + value - invalidationGain;
  }

  /** Returns what a read gains by finding the item cached. */
  double readAdvantage(double value, double lifeLeft) {
    return 1 + lifeLeft * Math.max(0, Math.min(value, insertCost));
  }

  /** Returns what a write gains by finding the item cached. */
  double writeAdvantage(double value) {
    double worth = Math.max(0, value);
    return invalidationGain
        + (mode.updatesWrites() ? Math.max(0, updateMargin(worth)) : 0)
        - (mode.insertsWrites() ? Math.max(0, insertMargin(worth)) : 0);
  }
}
