package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.internal.util.Require;
import org.jspecify.annotations.Nullable;

/**
 * A wrapper with one tier, which decides at each access.
 *
 * <pre>{@code
 * Map<String, byte[]> ssd = new ConcurrentHashMap<>(); // stands for your disk cache
 * Admitter<String> admitter = Admitter.builder().capacity(10_000).build();
 * AdmittingCache<String, byte[]> cache = AdmittingCache.of(CacheStore.of(ssd), admitter);
 *
 * byte[] block = cache.get("volume-7/42", key -> new byte[4096]); // your slow read
 * cache.invalidate("volume-7/42"); // after the backing store has changed
 * }</pre>
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class AdmittingCache<K, V> extends CacheWrapper<K, V> {
  private AdmittingCache(Builder<K, V> builder) {
    super(builder.buildTier(), builder.loadPatience);
  }

  /**
   * {@return a cache with the default settings}
   *
   * @param store the cache to wrap
   * @param admitter an admitter for this cache alone
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> AdmittingCache<K, V> of(
      CacheStore<K, V> store, Admitter<? super K> admitter) {
    return builder(store, admitter).build();
  }

  /**
   * {@return a builder, for sizes, expiry, failures, keys to force or forbid, and a lower tier}
   *
   * @param store the cache to wrap
   * @param admitter an admitter for this cache alone
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> Builder<K, V> builder(CacheStore<K, V> store, Admitter<? super K> admitter) {
    return new Builder<>(store, admitter);
  }

  @Override
  @Nullable V lookUp(K key, long hash) {
    tier.guard.removals.prompt();
    return tier.read(key, hash);
  }

  @Override
  @Nullable Runnable keep(KeyRecord<V> record, long version, V value, int gets) {
    Item<V> item = tier.loaded(record, version, value, gets);
    return tier.queue.offer(item, requireNonNull(item.advice), /* background= */ true);
  }

  @Override
  public void put(K key, V value) {
    tier.raise(tier.put(key, tier.admissions.hash(key), Require.present("value", value)));
  }

  @Override
  public void invalidate(K key) {
    tier.raise(tier.invalidate(key, tier.admissions.hash(key)));
  }

  /**
   * Configures an admitting cache.
   *
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static final class Builder<K, V> extends WrapperBuilder<K, V, Builder<K, V>> {
    private Builder(CacheStore<K, V> store, Admitter<? super K> admitter) {
      super(store, admitter);
    }

    /** {@return a cache that decides at each access} */
    public AdmittingCache<K, V> build() {
      return new AdmittingCache<>(this);
    }

    /** {@return a cache that decides when the tier above it evicts} */
    public LowerTier<K, V> buildLowerTier() {
      return new LowerTier<>(buildTier());
    }
  }
}
