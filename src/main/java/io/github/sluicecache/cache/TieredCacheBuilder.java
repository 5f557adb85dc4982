package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Configures a {@link TieredCache}. Set {@link #writeBehind}, and one of {@link #ramEntries} and
 * {@link #ramBytes}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TieredCacheBuilder<K, V> {
  private final AdmittingCache.Builder<K, V> disk;
  private long ramEntries = -1;
  private long ramBytes = -1;

  TieredCacheBuilder(AdmittingCache.Builder<K, V> disk) {
    this.disk = disk;
  }

  /**
   * Limits RAM to a number of items.
   *
   * @param entries how many items RAM holds
   * @return this builder
   * @throws IllegalArgumentException if it is negative
   */
  public TieredCacheBuilder<K, V> ramEntries(long entries) {
    ramEntries = Require.atLeast("ramEntries", entries, 0);
    return this;
  }

  /**
   * Limits RAM to a number of bytes of values. Keys and bookkeeping are not counted.
   *
   * @param bytes the sum of the {@linkplain #sizes sizes} that RAM holds
   * @return this builder
   * @throws IllegalArgumentException if it is negative
   */
  public TieredCacheBuilder<K, V> ramBytes(long bytes) {
    ramBytes = Require.atLeast("ramBytes", bytes, 0);
    return this;
  }

  /**
   * Says who writes to the disk. See {@link AdmittingCache.Builder#writeBehind}.
   *
   * @param executor runs each write as a task, and must run or reject every task
   * @param queueBytes the most bytes that may be waiting or being written
   * @return this builder
   * @throws IllegalArgumentException if the bytes are below 1
   */
  public TieredCacheBuilder<K, V> writeBehind(Executor executor, long queueBytes) {
    disk.writeBehind(executor, queueBytes);
    return this;
  }

  /**
   * Charges each value its own size. See {@link AdmittingCache.Builder#sizes}.
   *
   * @param bytes gives a value's size
   * @return this builder
   */
  public TieredCacheBuilder<K, V> sizes(ToLongFunction<? super V> bytes) {
    disk.sizes(bytes);
    return this;
  }

  /**
   * Admits some keys to the disk whatever the policy says. See {@link
   * AdmittingCache.Builder#force}.
   *
   * @param keys picks the keys
   * @return this builder
   */
  public TieredCacheBuilder<K, V> force(Predicate<? super K> keys) {
    disk.force(keys);
    return this;
  }

  /**
   * Keeps some keys off the disk. See {@link AdmittingCache.Builder#forbid}.
   *
   * @param keys picks the keys
   * @return this builder
   */
  public TieredCacheBuilder<K, V> forbid(Predicate<? super K> keys) {
    disk.forbid(keys);
    return this;
  }

  /**
   * Expires each value a fixed time after it was loaded or written. See {@link
   * AdmittingCache.Builder#expireAfterWrite}.
   *
   * @param lifetime the time
   * @return this builder
   * @throws IllegalArgumentException if it is under a millisecond
   */
  public TieredCacheBuilder<K, V> expireAfterWrite(Duration lifetime) {
    disk.expireAfterWrite(lifetime);
    return this;
  }

  /**
   * Expires each value at a time that it carries. See {@link AdmittingCache.Builder#expireAt}.
   *
   * @param deadline gives the time, or null for never
   * @return this builder
   */
  public TieredCacheBuilder<K, V> expireAt(Function<? super V, @Nullable Instant> deadline) {
    disk.expireAt(deadline);
    return this;
  }

  /**
   * Sets the clock of expiry. See {@link AdmittingCache.Builder#clock}.
   *
   * @param clock the clock, by default the system's
   * @return this builder
   */
  public TieredCacheBuilder<K, V> clock(InstantSource clock) {
    disk.clock(clock);
    return this;
  }

  /**
   * Sets how long a get waits for another's load. See {@link AdmittingCache.Builder#loadPatience}.
   *
   * @param patience by default one second
   * @return this builder
   * @throws IllegalArgumentException if it is negative or over a year
   */
  public TieredCacheBuilder<K, V> loadPatience(Duration patience) {
    disk.loadPatience(patience);
    return this;
  }

  /**
   * Counts and logs whatever the disk throws, in place of throwing it. See {@link
   * AdmittingCache.Builder#tolerateStoreFailures}.
   *
   * @return this builder
   */
  public TieredCacheBuilder<K, V> tolerateStoreFailures() {
    disk.tolerateStoreFailures();
    return this;
  }

  /**
   * {@return the cache} It needs Caffeine on the class path.
   *
   * @throws IllegalStateException unless {@link #writeBehind} and exactly one size of RAM are set
   */
  public TieredCache<K, V> build() {
    if ((ramEntries < 0) == (ramBytes < 0)) {
      throw new IllegalStateException("set exactly one of ramEntries and ramBytes");
    }
    return ramBytes < 0 ? disk.buildTiered(ramEntries) : disk.buildTieredBytes(ramBytes);
  }
}
