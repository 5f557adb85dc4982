package io.github.sluicecache.cli;

import io.github.sluicecache.support.KeySample;
import io.github.sluicecache.support.Require;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A trace held whole in memory, against which capacities can be resolved. */
final class LoadedTrace {
  private static final int PARTS = 60;

  final Trace trace;
  final KeySample sample;
  private @Nullable Profile profile;
  private long meanBytes;

  LoadedTrace(Trace trace, KeySample sample) {
    this.trace = trace;
    this.sample = sample;
  }

  Profile profile() {
    if (profile == null) {
      profile = Profile.of(trace);
    }
    return profile;
  }

  /** Resolves a capacity, taking a percentage as one of the distinct keys. */
  Capacity resolve(Capacity capacity) {
    return capacity.resolve(
        () -> Capacity.of(profile().footprint(), Capacity.Unit.ENTRIES), sample);
  }

  /** Resolves a capacity for an algorithm that counts entries. */
  long entries(Capacity capacity, String algorithm) {
    Capacity resolved = resolve(capacity);
    if (resolved.unit() == Capacity.Unit.BYTES && !trace.hasUniformSize()) {
      throw new IllegalArgumentException(
          algorithm
              + " counts entries, but sizes vary: give the capacity in entries, or use --algorithm"
              + " foo");
    }
    return entries(resolved.value(), resolved.unit());
  }

  long entries(long amount, Capacity.Unit unit) {
    return unit == Capacity.Unit.BYTES
        ? Require.atLeast("capacity in items", amount / meanBytes(), 1)
        : amount;
  }

  /** Resolves a capacity for an algorithm that counts bytes. Entries mean nothing if sizes vary. */
  long bytes(Capacity capacity) {
    if (trace.hasUniformSize() && capacity.unit() != Capacity.Unit.BYTES) {
      return Require.inRange("capacity", resolve(capacity).value(), 1, Long.MAX_VALUE / meanBytes())
          * meanBytes();
    }
    return capacity
        .resolve(() -> Capacity.of(profile().footprintBytes(), Capacity.Unit.BYTES), sample)
        .value();
  }

  boolean hasTimes() {
    return !Double.isNaN(trace.seconds(0)) && profile().seconds() > 0;
  }

  /** Returns how long the trace takes if it arrives at a rate before sampling. */
  double seconds(double accessesPerSecond) {
    return trace.length() / (accessesPerSecond * sample.rate());
  }

  /** Cuts the trace into enough parts to draw it over time. */
  void inParts(Consumer<Trace> consumer) {
    int length = (trace.length() - 1) / PARTS + 1;
    for (long from = 0; from < trace.length(); from += length) {
      consumer.accept(trace.slice((int) from, (int) Math.min(trace.length(), from + length)));
    }
  }

  /** Returns the mean of the sizes that are known. */
  long meanBytes() {
    if (meanBytes == 0) {
      double mean =
          IntStream.range(0, trace.length())
              .mapToDouble(trace::bytes)
              .filter(bytes -> bytes > 0)
              .average()
              .orElse(1);
      meanBytes = Math.min(Integer.MAX_VALUE, Math.round(mean));
    }
    return meanBytes;
  }
}
