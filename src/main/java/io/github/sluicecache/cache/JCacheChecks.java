package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Require;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import org.slf4j.LoggerFactory;

/** Checks that a JCache cache reports its failures, and passes nothing on to the backing store. */
final class JCacheChecks {
  private enum Finding {
    PLAIN,
    PASSES_THROUGH,
    UNKNOWN
  }

  private JCacheChecks() {}

  static void require(Cache<?, ?> cache) {
    Finding standard = askStandard(cache);
    Finding provider = askEhcache(cache, standard);
    if (standard == Finding.PASSES_THROUGH || provider == Finding.PASSES_THROUGH) {
      throw Require.invalid(
          "cache",
          cache.getName(),
          "neither read-through nor write-through, or a refusal would delete from the backing"
              + " store: remove its loader and writer, and pass a loader to the wrapper");
    } else if (provider == Finding.UNKNOWN) {
      LoggerFactory.getLogger(JCacheStore.class)
          .warn(
              "Cache "
                  + cache.getName()
                  + " ("
                  + cache.getClass().getName()
                  + ") does not say whether it is read-through or write-through. Make sure that it"
                  + " has no loader or writer, or a refusal will delete from the backing store,"
                  + " which is your source of truth.");
    }
  }

  @SuppressWarnings("unchecked")
  private static Finding askStandard(Cache<?, ?> cache) {
    try {
      CompleteConfiguration<?, ?> settings = cache.getConfiguration(CompleteConfiguration.class);
      return settings.isReadThrough() || settings.isWriteThrough()
          ? Finding.PASSES_THROUGH
          : Finding.PLAIN;
    } catch (IllegalArgumentException | ClassCastException | UnsupportedOperationException e) {
      // A cache made from its provider's own configuration need not describe itself.
      return Finding.UNKNOWN;
    }
  }

  /**
   * Ehcache takes a loader-writer from its own configuration or a template, neither of which JCache
   * shows. So this asks the running cache, by reflection, as Ehcache may be absent.
   */
  private static Finding askEhcache(Cache<?, ?> cache, Finding standard) {
    Class<?> internal;
    Object ehcache;
    try {
      internal = Class.forName("org.ehcache.core.InternalCache", false, loaderOf(cache));
      ehcache = cache.unwrap(internal);
    } catch (ClassNotFoundException | RuntimeException notEhcache) {
      return standard;
    }
    if (!internal.isInstance(ehcache)) {
      return standard;
    }
    if (EhcacheSetup.hidesFailures(ehcache)) {
      throw new IllegalArgumentException(
          "cache "
              + cache.getName()
              + " has Ehcache's default resilience strategy, which hides failures of the disk, so"
              + " stale values would be served: pass its configuration through"
              + " EhcacheSetup.reportFailures, or name"
              + " io.github.sluicecache.cache.EhcacheFailureReporter as its resilience in"
              + " ehcache.xml");
    }
    try {
      Object writer = internal.getMethod("getCacheLoaderWriter").invoke(ehcache);
      if (writer == null) {
        return Finding.PLAIN;
      }
      // Ehcache's adapter for JCache's own loader and writer obeys the standard flags.
      return writer.getClass().getName().equals("org.ehcache.jsr107.Eh107CacheLoaderWriter")
          ? standard
          : Finding.PASSES_THROUGH;
    } catch (ReflectiveOperationException e) {
      return Finding.UNKNOWN;
    }
  }

  /** A framework's decorator may come from a class loader that cannot see the provider. */
  private static ClassLoader loaderOf(Cache<?, ?> cache) {
    Object manager = cache.getCacheManager();
    return (manager == null ? cache : manager).getClass().getClassLoader();
  }
}
