package io.github.sluicecache.trace;

import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.util.Require;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sequence of accesses to 64-bit keys. It takes 9 bytes an access, and 8 more each for
 * times and for sizes that vary.
 */
public final class Trace {
  private static final Operation[] OPERATIONS = Operation.values();
  private static final long DEFAULT_BYTES = 4096;
  private static final long MAX_BYTES = 1L << 40;

  private final long[] keys;
  private final byte[] operations;
  private final long @Nullable [] sizes;
  private final double @Nullable [] times;
  private final long commonSize;

  private Trace(Builder builder) {
    keys = Arrays.copyOf(builder.keys, builder.length);
    operations = Arrays.copyOf(builder.operations, builder.length);
    sizes = builder.sizes == null ? null : Arrays.copyOf(builder.sizes, builder.length);
    times = builder.times == null ? null : Arrays.copyOf(builder.times, builder.length);
    commonSize = builder.commonSize;
  }

  /** {@return a builder of an empty trace} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * {@return a trace that reads the keys in order}
   *
   * @param keys the keys of items of 4,096 bytes
   */
  public static Trace ofReads(long... keys) {
    Builder builder = builder();
    for (long key : keys) {
      builder.add(key, Operation.READ);
    }
    return builder.build();
  }

  /** {@return the number of accesses, deletes included} */
  public int length() {
    return keys.length;
  }

  /**
   * {@return an access's key}
   *
   * @param index the access's position
   * @throws IndexOutOfBoundsException if the position is not within the trace
   */
  public long key(int index) {
    return keys[index];
  }

  /**
   * {@return an access's operation}
   *
   * @param index the access's position
   * @throws IndexOutOfBoundsException if the position is not within the trace
   */
  public Operation operation(int index) {
    return OPERATIONS[operations[index]];
  }

  /**
   * {@return an access's size, or 0 if that is unknown}
   *
   * @param index the access's position
   */
  public long bytes(int index) {
    return sizes == null ? commonSize : sizes[index];
  }

  /**
   * {@return an access's time in seconds, or NaN if the trace has no times}
   *
   * @param index the access's position
   */
  public double seconds(int index) {
    return times == null ? Double.NaN : times[index];
  }

  /** {@return whether every access has the same size} */
  public boolean hasUniformSize() {
    return sizes == null;
  }

  /**
   * {@return a copy of a range of the accesses}
   *
   * @param from the first position
   * @param to the position after the last
   * @throws IndexOutOfBoundsException if the range is not within the trace
   */
  public Trace slice(int from, int to) {
    Objects.checkFromToIndex(from, to, length());
    Builder builder = builder();
    for (int i = from; i < to; i++) {
      builder.add(key(i), operation(i), bytes(i), seconds(i));
    }
    return builder.build();
  }

  /**
   * {@return every access to a pseudorandom share of the keys} A cache scaled by the same share
   * behaves on it much as the whole cache does on the whole trace.
   *
   * @param rate the share of keys to keep, above 0 and at most 1
   * @param seed chooses the keys
   * @throws IllegalArgumentException unless the rate is above 0 and at most 1
   */
  public Trace sample(double rate, long seed) {
    var sample = new KeySample(rate, seed);
    Builder builder = builder();
    for (int i = 0; i < length(); i++) {
      if (sample.contains(key(i))) {
        builder.add(key(i), operation(i), bytes(i), seconds(i));
      }
    }
    return builder.build();
  }

  /** Collects accesses in order. Not thread-safe. */
  public static final class Builder {
    private long[] keys = new long[16];
    private byte[] operations = new byte[16];
    private long @Nullable [] sizes;
    private double @Nullable [] times;
    private long commonSize = DEFAULT_BYTES;
    private int length;

    private Builder() {}

    /**
     * Adds an access to an item of 4,096 bytes.
     *
     * @param key the item's key
     * @param operation what the access does
     * @return this builder
     */
    public Builder add(long key, Operation operation) {
      return add(key, operation, DEFAULT_BYTES);
    }

    /**
     * Adds an access with a size.
     *
     * @param key the item's key
     * @param operation what the access does
     * @param bytes the item's size, up to 2^40, or 0 if that is unknown
     * @return this builder
     * @throws IllegalArgumentException if the size is negative or over 1 TiB
     * @throws IllegalStateException if the trace can hold no more accesses
     */
    public Builder add(long key, Operation operation, long bytes) {
      return add(key, operation, bytes, Double.NaN);
    }

    /**
     * Adds an access with a size and a time.
     *
     * @param key the item's key
     * @param operation what the access does
     * @param bytes the item's size, up to 2^40, or 0 if that is unknown
     * @param seconds the time from any origin, or NaN; one NaN leaves the whole trace without times
     * @return this builder
     * @throws IllegalArgumentException if the size is negative or over 1 TiB
     * @throws IllegalStateException if the trace can hold no more accesses
     */
    @SuppressWarnings("EnumOrdinal")
    public Builder add(long key, Operation operation, long bytes, double seconds) {
      Require.present("operation", operation);
      Require.inRange("bytes", bytes, 0, MAX_BYTES);
      if (length == keys.length) {
        grow();
      }
      if (length == 0) {
        commonSize = bytes;
        times = new double[keys.length];
      }
      if (sizes == null && bytes != commonSize) {
        sizes = new long[keys.length];
        Arrays.fill(sizes, 0, length, commonSize);
      }
      if (sizes != null) {
        sizes[length] = bytes;
      }
      if (Double.isNaN(seconds)) {
        times = null;
      } else if (times != null) {
        times[length] = seconds;
      }
      keys[length] = key;
      operations[length++] = (byte) operation.ordinal();
      return this;
    }

    private void grow() {
      int room = (int) Math.min(Integer.MAX_VALUE - 8, length * 3L / 2);
      if (room == length) {
        throw new IllegalStateException("a trace holds at most " + length + " accesses: sample it");
      }
      keys = Arrays.copyOf(keys, room);
      operations = Arrays.copyOf(operations, room);
      sizes = sizes == null ? null : Arrays.copyOf(sizes, room);
      times = times == null ? null : Arrays.copyOf(times, room);
    }

    /** {@return the number of accesses so far} */
    public int length() {
      return length;
    }

    /** {@return the accesses so far} */
    public Trace build() {
      return new Trace(this);
    }
  }
}
