package io.github.sluicecache.tool.advise;

import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.util.TraceClock;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;

/** Takes a trace of any length, and halves its share of the keys whenever it holds too much. */
public final class TraceSampler {
  private static final long MOST_ACCESSES = 6_000_000;

  /** The heap that an access takes at worst while it is held and profiled. */
  private static final long BYTES_PER_ACCESS = 300;

  /** A smaller model says little of its cache, so reading stops before it comes to that. */
  private static final double FEWEST_ENTRIES = 500;

  private final Capacity capacity;
  private final long seed;
  private final long heap;
  private final TraceClock clock = new TraceClock(1);
  private Trace.Builder kept = Trace.builder();
  private KeySample sample;
  private long requests;
  private double bytes;
  private boolean timed = true;
  private boolean hadTimes;
  private boolean cutShort;

  public TraceSampler(Capacity capacity, long seed, long heap) {
    this.capacity = capacity;
    // The trace may be a sample by the user's seed already.
    this.seed = ~seed;
    this.heap = heap;
    sample = new KeySample(1, this.seed);
  }

  /** Takes the next part of a trace that is a given sample, and returns whether it wants more. */
  public boolean accept(Trace part, KeySample given) {
    for (int i = 0; i < part.length(); i++) {
      clock.advance(part.seconds(i));
      timed &= !Double.isNaN(part.seconds(i));
      hadTimes |= !Double.isNaN(part.seconds(i));
      requests += part.operation(i) == Operation.DELETE ? 0 : 1;
      bytes += (double) part.bytes(i);
      if (sample.contains(part.key(i))) {
        kept.add(part.key(i), part.operation(i), part.bytes(i), part.seconds(i));
      }
    }
    while (kept.length() > Math.min(MOST_ACCESSES, heap / BYTES_PER_ACCESS) && !cutShort) {
      cutShort = entries() * given.rate() * sample.rate() < 2 * FEWEST_ENTRIES || !halve();
    }
    return !cutShort;
  }

  public TraceSample finish(KeySample given) {
    while (true) {
      boolean hasSpan = timed && clock.seconds() > 0;
      var loaded =
          new LoadedTrace(
              hasSpan ? kept.build() : withoutTimes(kept.build()),
              new KeySample(given.rate() * sample.rate(), given.seed()));
      if (SettingsSweep.bytesPerRun(loaded, loaded.resolve(capacity)) < heap / 2 || !halve()) {
        kept = Trace.builder();
        return new TraceSample(
            loaded,
            (double) requests * sample.rate(),
            hasSpan ? clock.seconds() : Double.NaN,
            hadTimes && !hasSpan,
            cutShort);
      }
    }
  }

  /** A few stray times must not stop the clock by which a budget is earned. */
  private Trace withoutTimes(Trace trace) {
    if (!hadTimes) {
      return trace;
    }
    Trace.Builder untimed = Trace.builder();
    for (int i = 0; i < trace.length(); i++) {
      untimed.add(trace.key(i), trace.operation(i), trace.bytes(i));
    }
    return untimed.build();
  }

  private double entries() {
    return switch (capacity.unit()) {
      case ENTRIES -> (double) capacity.value();
      case BYTES -> (double) capacity.value() * (double) requests / Math.max(1, bytes);
      case PERCENT -> Double.POSITIVE_INFINITY;
    };
  }

  /**
   * Returns false, and changes nothing, if so few keys are left that halving would take them all.
   */
  private boolean halve() {
    var smaller = new KeySample(sample.rate() / 2, seed);
    Trace all = kept.build();
    Trace.Builder half = Trace.builder();
    for (int i = 0; i < all.length(); i++) {
      if (smaller.contains(all.key(i))) {
        half.add(all.key(i), all.operation(i), all.bytes(i), all.seconds(i));
      }
    }
    if (half.length() < all.length() / 100 + 1) {
      return false;
    }
    kept = half;
    sample = smaller;
    return true;
  }
}
