package io.github.sluicecache.alluxio;

import alluxio.client.file.URIStatus;
import alluxio.client.file.cache.CacheManager;
import alluxio.client.file.cache.filter.CacheFilter;
import alluxio.conf.AlluxioConfiguration;
import java.io.IOException;
import java.lang.reflect.Field;
import org.slf4j.LoggerFactory;

/**
 * Installs Sluice in Alluxio's Hadoop file system, and so in Presto, by configuration alone. Name
 * it in {@code alluxio.user.client.cache.filter.class}. It filters no file itself: a filter is
 * simply the one class that the file system creates by name, just after its cache.
 */
public final class SluiceCacheFilter implements CacheFilter {
  private final CacheFilter next;

  /**
   * Creates the filter, as Alluxio does by reflection, and puts Sluice into the process's cache if
   * it is not there.
   *
   * @param conf Alluxio's configuration
   * @param filterFile what Alluxio gives a filter, which is passed to the one in {@code
   *     next-filter}
   * @throws IOException if Alluxio's cache cannot be created
   * @throws IllegalArgumentException if a setting is unknown or bad, naming it
   * @throws IllegalStateException if this version of Alluxio lacks the field that Sluice needs
   */
  public SluiceCacheFilter(AlluxioConfiguration conf, String filterFile) throws IOException {
    next = next(conf, filterFile);
    install(CacheManager.Factory.get(conf), conf);
  }

  private static CacheFilter next(AlluxioConfiguration conf, String filterFile) {
    String name = AlluxioSettings.given(conf).get(AlluxioSettings.NEXT_FILTER);
    try {
      return name == null
          ? status -> true
          : Class.forName(name.strip())
              .asSubclass(CacheFilter.class)
              .getConstructor(AlluxioConfiguration.class, String.class)
              .newInstance(conf, filterFile);
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new IllegalArgumentException(
          AlluxioSettings.PREFIX
              + AlluxioSettings.NEXT_FILTER
              + ": cannot create "
              + name
              + ": "
              + e,
          e);
    }
  }

  static synchronized void install(CacheManager shared, AlluxioConfiguration conf) {
    try {
      Field field = InnerManager.field(shared);
      var inner = (CacheManager) field.get(shared);
      if (!(inner instanceof SluiceCacheManager)) {
        var sluice = new SluiceCacheManager(inner, AlluxioSettings.read(conf), System::nanoTime);
        field.set(shared, sluice);
        if (AlluxioSettings.given(conf).isEmpty()) {
          LoggerFactory.getLogger(SluiceCacheFilter.class)
              .warn(
                  "Sluice found no settings, so it is enforcing with its defaults."
                      + " Give any as options of the JVM, such as -D"
                      + AlluxioSettings.PREFIX
                      + "max-hit-loss=0.5%. Alluxio drops them from Hadoop's configuration files.");
        }
        // The file system never closes its cache.
        Runtime.getRuntime().addShutdownHook(new Thread(sluice::closeAdmitter, "sluice-exit"));
      }
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new IllegalStateException(
          "Sluice cannot install itself in this version of Alluxio, as "
              + shared.getClass().getName()
              + " lacks the field that it needs: "
              + e,
          e);
    }
  }

  @Override
  public boolean needsCache(URIStatus status) {
    return next.needsCache(status);
  }
}
