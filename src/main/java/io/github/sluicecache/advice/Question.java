package io.github.sluicecache.advice;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.simulator.Eviction;
import org.jspecify.annotations.Nullable;

/**
 * What a user wants advice on.
 *
 * @param accessesPerSecond the pace of a trace that has no times
 */
public record Question(
    Capacity capacity,
    @Nullable Capacity ram,
    Eviction eviction,
    CostMode mode,
    Drive drive,
    double accessesPerSecond,
    long seed) {}
