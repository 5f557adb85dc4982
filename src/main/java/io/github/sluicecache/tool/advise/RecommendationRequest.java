package io.github.sluicecache.tool.advise;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.tool.simulation.Capacity;
import org.jspecify.annotations.Nullable;

/**
 * What a user wants advice on.
 *
 * @param objective the user's choice, if they made one
 * @param maxHitLoss the user's floor, if they gave one
 * @param accessesPerSecond the pace of a trace that has no times
 */
public record RecommendationRequest(
    Capacity capacity,
    @Nullable Capacity ram,
    Eviction eviction,
    CostMode mode,
    @Nullable Objective objective,
    @Nullable Double maxHitLoss,
    DriveLimits drive,
    double accessesPerSecond,
    long seed) {
  /** Returns the user's floor, or else the one to recommend. */
  double floor() {
    return maxHitLoss == null ? RuntimeSettings.DEFAULT_MAX_HIT_LOSS : maxHitLoss;
  }
}
