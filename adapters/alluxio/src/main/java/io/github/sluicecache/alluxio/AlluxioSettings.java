package io.github.sluicecache.alluxio;

import alluxio.client.file.cache.store.PageStoreOptions;
import alluxio.client.file.cache.store.PageStoreType;
import alluxio.conf.AlluxioConfiguration;
import alluxio.conf.PropertyKey;
import io.github.sluicecache.internal.host.HostSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * The adapter's settings, from Alluxio's properties and the JVM's.
 *
 * @param holdNanos how long a page may be served from memory
 */
record AlluxioSettings(HostSettings admitter, long pageBytes, long holdNanos, boolean onDisk) {
  static final String PREFIX = "alluxio.user.client.cache.sluice.";

  /** Names a filter of the user's own, which {@link SluiceCacheFilter} takes the place of. */
  static final String NEXT_FILTER = "next-filter";

  private static final long LONGEST_HOLD_NANOS = TimeUnit.SECONDS.toNanos(10);

  /**
   * Returns the settings by key, without the prefix. Trino passes Alluxio no properties but its
   * own.
   */
  static Map<String, String> given(AlluxioConfiguration conf) {
    var given = new HashMap<String, String>();
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith(PREFIX))
        .forEach(name -> given.put(name.substring(PREFIX.length()), System.getProperty(name)));
    conf.keySet().stream()
        .filter(key -> key.getName().startsWith(PREFIX) && conf.isSet(key))
        .forEach(
            key ->
                given.put(key.getName().substring(PREFIX.length()), String.valueOf(conf.get(key))));
    return given;
  }

  static AlluxioSettings read(AlluxioConfiguration conf) {
    Map<String, String> given = given(conf);
    given.remove(NEXT_FILTER);
    List<PageStoreOptions> stores = PageStoreOptions.create(conf);
    double usable =
        stores.stream()
            .mapToDouble(store -> (double) store.getCacheSize() / (1 + store.getOverheadRatio()))
            .sum();
    // Alluxio may wipe the store's own directory, so the state goes beside it.
    Path directory = stores.get(0).getRootDir().toAbsolutePath().resolveSibling("");
    boolean onDisk = stores.get(0).getType() != PageStoreType.MEM;
    if (onDisk) {
      try {
        Files.createDirectories(directory);
      } catch (IOException e) {
        throw new IllegalArgumentException(
            PropertyKey.USER_CLIENT_CACHE_DIRS.getName() + ": cannot create " + directory, e);
      }
    }
    // A page can be held once as refused and then for a partial read, and the two must end within
    // its time to live.
    long hold =
        conf.getBoolean(PropertyKey.USER_CLIENT_CACHE_TTL_ENABLED)
            ? TimeUnit.SECONDS.toNanos(
                    conf.getLong(PropertyKey.USER_CLIENT_CACHE_TTL_THRESHOLD_SECONDS))
                / 2
            : LONGEST_HOLD_NANOS;
    long pageBytes = stores.get(0).getPageSize();
    return new AlluxioSettings(
        HostSettings.parse(
            PREFIX,
            given,
            (long) usable,
            pageBytes,
            /* writeOverhead= */ 0,
            onDisk ? directory.resolve("sluice.state") : null),
        pageBytes,
        Math.min(LONGEST_HOLD_NANOS, hold),
        onDisk);
  }
}
