package io.github.sluicecache.policy;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.history.Histories;
import java.util.function.LongSupplier;

/**
 * What a policy needs to start.
 *
 * @param stripes how many copies to keep of state that every call writes
 */
public record PolicyContext(
    CacheCapacity space, Histories histories, int stripes, Prices prices, LongSupplier ticker) {
  public long capacity() {
    return space.entries();
  }
}
