package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Advice;
import io.github.sluicecache.support.Require;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A cache that writes only what its admitter allows, and never serves a stale value. Make every
 * change to the store through it, and write to the source of truth before {@link #put}, since any
 * value may be refused.
 *
 * <p>It is thread-safe if the store is. Changes to one key take turns; reads and loads never wait.
 * An exception from the store or a loader reaches the caller, and leaves the key absent at worst.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class AdmittingCache<K, V> {
  private final GuardedStore<K, V> store;
  private final Admissions<K, V> admissions;
  private final OpenMisses openMisses = new OpenMisses();

  private AdmittingCache(GuardedStore<K, V> store, Admissions<K, V> admissions) {
    this.store = store;
    this.admissions = admissions;
  }

  /**
   * {@return a cache that charges every value the admitter's standard size}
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
   * {@return a builder, for sizes, for keys to force or forbid, and for a lower tier}
   *
   * @param store the cache to wrap
   * @param admitter an admitter for this cache alone
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> Builder<K, V> builder(CacheStore<K, V> store, Admitter<? super K> admitter) {
    return new Builder<>(store, admitter);
  }

  /**
   * {@return the cached value, or null} A {@link #put} of the same key after a miss counts as part
   * of this access. It is still a write, so use a loader if it could race with a newer one.
   *
   * @param key the item's key
   */
  public @Nullable V get(K key) {
    V value = cached(key);
    if (value == null) {
      openMisses.add(key, admissions.observeMiss(key, false, null));
    }
    return value;
  }

  /**
   * {@return the cached value, or else the loaded one} That is cached if it is admitted and the key
   * was not written or invalidated meanwhile. Threads that miss together each load.
   *
   * @param key the item's key
   * @param loader reads the source of truth, and may return null
   */
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    Require.present("loader", loader);
    V value = cached(key);
    if (value != null) {
      return value;
    }
    Object ticket = store.reserve(key);
    try {
      Loaded<V> loaded = Loaded.from(loader, key, admissions);
      V fresh = loaded.value();
      if (fresh != null) {
        store.fill(key, fresh, ticket, () -> admissions.settle(key, loaded.advice(), fresh));
      }
      return fresh;
    } finally {
      store.release(key, ticket);
    }
  }

  private @Nullable V cached(K key) {
    V value = store.read(key);
    if (value != null) {
      admissions.readHit(key, value);
    }
    return value;
  }

  /**
   * Caches a new value if it is admitted, and otherwise drops the old one.
   *
   * @param key the item's key
   * @param value its value
   */
  public void put(K key, V value) {
    Require.present("value", value);
    Advice earlier = openMisses.take(key);
    store.write(
        key,
        value,
        held ->
            (earlier == null || held)
                ? admissions.write(key, value, held)
                : admissions.settle(key, earlier, value));
  }

  /**
   * Drops an item, along with any load of it that is under way.
   *
   * @param key the item's key
   */
  public void invalidate(K key) {
    store.invalidate(key, null);
  }

  /**
   * Configures an admitting cache.
   *
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static final class Builder<K, V> {
    private final CacheStore<K, V> store;
    private final Admitter<? super K> admitter;
    private @Nullable ToLongFunction<? super V> sizer;
    private Predicate<? super K> forced = key -> false;
    private Predicate<? super K> forbidden = key -> false;

    private Builder(CacheStore<K, V> store, Admitter<? super K> admitter) {
      this.store = Require.present("store", store);
      this.admitter = Require.present("admitter", admitter);
    }

    /**
     * Charges each value its own size.
     *
     * @param bytes gives a value's size on the device
     * @return this builder
     */
    public Builder<K, V> sizes(ToLongFunction<? super V> bytes) {
      sizer = Require.present("bytes", bytes);
      return this;
    }

    /**
     * Admits some keys whatever the policy and the filter say. The write budget still applies.
     *
     * @param keys picks the keys
     * @return this builder
     */
    public Builder<K, V> force(Predicate<? super K> keys) {
      forced = Require.present("keys", keys);
      return this;
    }

    /**
     * Never stores some keys, even if they are forced too.
     *
     * @param keys picks the keys
     * @return this builder
     */
    public Builder<K, V> forbid(Predicate<? super K> keys) {
      forbidden = Require.present("keys", keys);
      return this;
    }

    /** {@return a cache that decides at each access} */
    public AdmittingCache<K, V> build() {
      return new AdmittingCache<>(
          new GuardedStore<>(store), new Admissions<>(admitter, sizer, forced, forbidden));
    }

    /** {@return a cache that decides when the tier above it evicts} */
    public LowerTier<K, V> buildLowerTier() {
      return new LowerTier<>(
          new GuardedStore<>(store), new Admissions<>(admitter, sizer, forced, forbidden));
    }
  }
}
