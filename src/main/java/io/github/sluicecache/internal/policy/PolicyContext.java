package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.history.HistoryFactory;
import java.util.function.LongSupplier;

/**
 * What a policy needs to start.
 *
 * @param stripes how many copies to keep of state that every call writes
 */
public record PolicyContext(
    CacheCapacity cacheCapacity,
    HistoryFactory histories,
    int stripes,
    RuntimeSettings runtime,
    LongSupplier ticker) {
  public long capacity() {
    return cacheCapacity.entries();
  }
}
