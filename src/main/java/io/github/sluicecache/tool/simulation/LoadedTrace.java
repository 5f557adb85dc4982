package io.github.sluicecache.tool.simulation;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A trace held whole in memory, against which capacities can be resolved. */
public final class LoadedTrace {
  private static final int PARTS = 60;

  public final Trace trace;
  public final KeySample sample;
  private @Nullable Profile profile;
  private long meanBytes;

  public LoadedTrace(Trace trace, KeySample sample) {
    this.trace = trace;
    this.sample = sample;
  }

  public Profile profile() {
    if (profile == null) {
      profile = Profile.of(trace);
    }
    return profile;
  }

  /** Resolves a capacity, taking a percentage as one of the distinct keys. */
  public Capacity resolve(Capacity capacity) {
    return capacity.resolve(
        () -> Capacity.of(profile().footprint(), Capacity.Unit.ENTRIES), sample);
  }

  /** Returns whether a cache is limited by bytes, and its items differ in size. */
  public boolean needsSizedOracle(Capacity capacity) {
    return capacity.unit() == Capacity.Unit.BYTES && !trace.hasUniformSize();
  }

  /** Returns costs that charge each write by its size, as the admitter does. */
  public CostModel bySize(CostModel cost) {
    return cost.objective().isPresent() ? cost : cost.withObjective(Objective.HITS, meanBytes());
  }

  /** Resolves a capacity for an algorithm that counts entries. */
  public long entries(Capacity capacity, String algorithm) {
    Capacity resolved = resolve(capacity);
    if (needsSizedOracle(resolved)) {
      throw new IllegalArgumentException(
          algorithm
              + " counts entries, but sizes vary: give the capacity in entries, or use --algorithm"
              + " foo");
    }
    return entries(resolved.value(), resolved.unit());
  }

  /** Resolves the size of a memory tier, in the unit of the cache behind it. */
  public long inUnitOf(Capacity size, Capacity cache) {
    Capacity resolved = resolve(size);
    double items = resolved.bytes(meanBytes()) / (double) meanBytes();
    return resolved.unit() == cache.unit()
        ? resolved.value()
        : Math.max(
            1,
            Math.round(cache.unit() == Capacity.Unit.BYTES ? resolved.bytes(meanBytes()) : items));
  }

  public long entries(long amount, Capacity.Unit unit) {
    return unit == Capacity.Unit.BYTES
        ? Require.atLeast("capacity in items", amount / meanBytes(), 1)
        : amount;
  }

  /** Resolves a capacity for an algorithm that counts bytes. Entries mean nothing if sizes vary. */
  public long bytes(Capacity capacity) {
    if (trace.hasUniformSize() && capacity.unit() != Capacity.Unit.BYTES) {
      return Require.inRange("capacity", resolve(capacity).value(), 1, Long.MAX_VALUE / meanBytes())
          * meanBytes();
    }
    return capacity
        .resolve(() -> Capacity.of(profile().footprintBytes(), Capacity.Unit.BYTES), sample)
        .value();
  }

  public boolean hasTimes() {
    return !Double.isNaN(trace.seconds(0)) && profile().seconds() > 0;
  }

  /** Returns how long the trace takes if it arrives at a rate before sampling. */
  public double seconds(double accessesPerSecond) {
    return trace.length() / (accessesPerSecond * sample.rate());
  }

  /** Cuts the trace into enough parts to draw it over time. */
  public void inParts(Consumer<Trace> consumer) {
    int length = (trace.length() - 1) / PARTS + 1;
    for (long from = 0; from < trace.length(); from += length) {
      consumer.accept(trace.slice((int) from, (int) Math.min(trace.length(), from + length)));
    }
  }

  /** Overrides the mean size. */
  public void setMeanBytes(long bytes) {
    meanBytes = bytes;
  }

  /** Returns the mean of the sizes that are known. */
  public long meanBytes() {
    if (meanBytes == 0) {
      meanBytes = meanBytesUpTo(Long.MAX_VALUE).orElse(1);
    }
    return meanBytes;
  }

  /** Returns the mean of the sizes that are known and within a limit, if there are any. */
  public OptionalLong meanBytesUpTo(long limit) {
    return IntStream.range(0, trace.length())
        .mapToDouble(trace::bytes)
        .filter(bytes -> bytes > 0 && bytes <= (double) limit)
        .average()
        .stream()
        .mapToLong(mean -> Math.min(Integer.MAX_VALUE, Math.round(mean)))
        .findAny();
  }
}
