package io.github.sluicecache.tool.advise;

import io.github.sluicecache.tool.simulation.LoadedTrace;

/**
 * As much of a trace as the advice needs.
 *
 * @param requests how many requests the sample stands for, at its rate. A few hot keys sway the
 *     sample's own count, and hardly its misses, so ratios are taken against this
 * @param seconds the time that it spans, or NaN
 * @param timesSetAside whether it had times, but not enough of them to use
 * @param cutShort whether the rest of the trace was left unread
 */
public record TraceSample(
    LoadedTrace loaded, double requests, double seconds, boolean timesSetAside, boolean cutShort) {}
