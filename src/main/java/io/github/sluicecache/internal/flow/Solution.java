package io.github.sluicecache.internal.flow;

import java.util.BitSet;

/**
 * A choice of intervals that fits the capacity, and a price for room at each moment.
 *
 * @param held the intervals held whole
 * @param prices the dual solution, from which {@link Certificate} derives an upper bound
 */
@SuppressWarnings("ArrayRecordComponent")
public record Solution(BitSet held, double[] prices) {}
