package io.github.sluicecache.cost;

import io.github.sluicecache.internal.util.Require;

/** The dual-cost model's two costs, where they differ from item to item. */
public interface ItemCosts {
  /**
   * {@return what a read costs when the item is not cached, above 0}
   *
   * @param key the item's key
   * @param bytes the item's size
   */
  double readMissCost(long key, long bytes);

  /**
   * {@return what a write costs when the item is cached, above 0}
   *
   * @param key the item's key
   * @param bytes the item's size
   */
  double writeHitCost(long key, long bytes);

  /**
   * {@return costs that are the same for every item}
   *
   * @param readMissCost what a read costs when the item is not cached
   * @param writeHitCost what a write costs when it is
   * @throws IllegalArgumentException unless both are above zero and finite
   */
  static ItemCosts uniform(double readMissCost, double writeHitCost) {
    Require.positive("readMissCost", readMissCost);
    Require.positive("writeHitCost", writeHitCost);
    return new ItemCosts() {
      @Override
      public double readMissCost(long key, long bytes) {
        return readMissCost;
      }

      @Override
      public double writeHitCost(long key, long bytes) {
        return writeHitCost;
      }
    };
  }
}
