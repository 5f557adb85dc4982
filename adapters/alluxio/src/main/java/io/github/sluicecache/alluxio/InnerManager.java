package io.github.sluicecache.alluxio;

import alluxio.client.file.cache.CacheManager;
import java.lang.reflect.Field;

/** The manager inside the one that Alluxio's factory returns, which only reflection can reach. */
final class InnerManager {
  private static final String FIELD = "mCacheManager";

  private InnerManager() {}

  /** Returns the field that holds the manager which the given one passes its calls to. */
  static Field field(CacheManager outer) throws NoSuchFieldException {
    Field field = outer.getClass().getDeclaredField(FIELD);
    field.setAccessible(true);
    return field;
  }

  /** Returns the manager that holds the pages, or the nearest to it that can be reached. */
  static CacheManager innermost(CacheManager manager) {
    try {
      return field(manager).get(manager) instanceof CacheManager inner ? innermost(inner) : manager;
    } catch (ReflectiveOperationException | RuntimeException e) {
      return manager;
    }
  }
}
