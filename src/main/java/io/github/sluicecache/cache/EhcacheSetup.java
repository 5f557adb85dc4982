package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Require;
import java.util.Set;
import org.ehcache.Cache;
import org.ehcache.config.CacheRuntimeConfiguration;
import org.ehcache.config.ResourceType;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.impl.config.resilience.DefaultResilienceStrategyConfiguration;

/**
 * Prepares Ehcache 3 for a wrapper. The application must depend on Ehcache itself. Its disk tier
 * drops a failed background write without a word, so use it only for values that never change.
 */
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
        .withResilienceStrategy(new EhcacheFailureReporter<K, V>());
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
}
