package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.internal.util.Require;

/**
 * Configures a {@link TieredCache}. Set {@link #writeBehind}, and one of {@link #ramEntries} and
 * {@link #ramBytes}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TieredCacheBuilder<K, V> extends WrapperBuilder<K, V, TieredCacheBuilder<K, V>> {
  private long ramEntries = -1;
  private long ramBytes = -1;

  TieredCacheBuilder(CacheStore<K, V> disk, Admitter<? super K> admitter) {
    super(disk, admitter);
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
   * Limits RAM to a number of bytes of values. Each counts as at least 16, and keys are not
   * counted.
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
   * {@return the cache} It needs Caffeine on the class path.
   *
   * @throws IllegalStateException unless {@link #writeBehind} and exactly one size of RAM are set
   */
  public TieredCache<K, V> build() {
    if ((ramEntries < 0) == (ramBytes < 0)) {
      throw new IllegalStateException("set exactly one of ramEntries and ramBytes");
    } else if (executor == null) {
      throw new IllegalStateException(
          "writeBehind is not set, but a tiered cache needs an executor for its disk writes");
    }
    return new TieredCache<>(this, Math.max(ramEntries, ramBytes), /* inBytes= */ ramEntries < 0);
  }
}
