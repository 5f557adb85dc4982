package io.github.sluicecache;

import io.github.sluicecache.internal.policy.WriteFilterRule;

/**
 * Drops items that are written too often to be worth their reads. A filter composes with any
 * policy, and only reads bring a dropped item back. Immutable.
 *
 * <p>The two costs are positive, in any one unit, and within a factor of a million of each other.
 */
public final class WriteFilter {
  final WriteFilterRule rule;

  private WriteFilter(WriteFilterRule rule) {
    this.rule = rule;
  }

  /**
   * {@return the filter that drops an item on its ⌈readMissCost / writeHitCost⌉-th write since its
   * last read}
   *
   * @param readMissCost what a read costs when the item is not cached
   * @param writeHitCost what a write costs when it is
   * @throws IllegalArgumentException unless the costs are above zero and within a factor of a
   *     million of each other
   */
  public static WriteFilter skiRental(double readMissCost, double writeHitCost) {
    return new WriteFilter(WriteFilterRule.skiRental(readMissCost, writeHitCost));
  }

  /**
   * {@return the filter that weighs an item's whole recent past} It waits one write longer than ski
   * rental to drop an item, and takes at least two reads to bring it back.
   *
   * @param readMissCost what a read costs when the item is not cached
   * @param writeHitCost what a write costs when it is
   * @throws IllegalArgumentException unless the costs are above zero and within a factor of a
   *     million of each other
   */
  public static WriteFilter workFunction(double readMissCost, double writeHitCost) {
    return new WriteFilter(WriteFilterRule.workFunction(readMissCost, writeHitCost));
  }
}
