package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Require;
import java.util.Map;
import java.util.Set;
import org.ehcache.Cache;
import org.ehcache.config.CacheRuntimeConfiguration;
import org.ehcache.config.ResourceType;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.impl.config.resilience.DefaultResilienceStrategyConfiguration;
import org.ehcache.spi.resilience.ResilienceStrategy;
import org.ehcache.spi.resilience.StoreAccessException;

/** Makes Ehcache 3 safe to put behind a wrapper. The application must depend on Ehcache itself. */
public final class EhcacheSetup {
  private EhcacheSetup() {}

  /**
   * {@return a configuration whose cache throws when its disk fails} By default Ehcache logs a
   * failure and returns normally. A wrapper would then take a failed removal for a success, and
   * serve the old value later.
   *
   * @param configuration the cache's other settings
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> CacheConfigurationBuilder<K, V> reportFailures(
      CacheConfigurationBuilder<K, V> configuration) {
    return Require.present("configuration", configuration)
        .withResilienceStrategy(new Rethrowing<K, V>());
  }

  /**
   * Returns whether this is an Ehcache with a tier that can fail, and no strategy but the default.
   */
  static boolean hidesFailures(Object cache) {
    if (!(cache instanceof Cache<?, ?> ehcache)) {
      return false;
    }
    CacheRuntimeConfiguration<?, ?> settings = ehcache.getRuntimeConfiguration();
    return !settings.getResourcePools().getResourceTypeSet().equals(Set.of(ResourceType.Core.HEAP))
        && settings.getServiceConfigurations().stream()
            .noneMatch(
                service ->
                    service instanceof DefaultResilienceStrategyConfiguration strategy
                        && (strategy.getInstance() != null
                            || !strategy.getClazz().getName().startsWith("org.ehcache.")));
  }

  private static final class Rethrowing<K, V> implements ResilienceStrategy<K, V> {
    private static RuntimeException failure(StoreAccessException cause) {
      return new IllegalStateException("Ehcache's store failed", cause);
    }

    @Override
    public V getFailure(K key, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public boolean containsKeyFailure(K key, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public void putFailure(K key, V value, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public void removeFailure(K key, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public void clearFailure(StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public Cache.Entry<K, V> iteratorFailure(StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public V putIfAbsentFailure(K key, V value, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public boolean removeFailure(K key, V value, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public V replaceFailure(K key, V value, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public boolean replaceFailure(K key, V value, V newValue, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public Map<K, V> getAllFailure(Iterable<? extends K> keys, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public void putAllFailure(Map<? extends K, ? extends V> entries, StoreAccessException e) {
      throw failure(e);
    }

    @Override
    public void removeAllFailure(Iterable<? extends K> keys, StoreAccessException e) {
      throw failure(e);
    }
  }
}
