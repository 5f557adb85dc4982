package io.github.sluicecache.example;

import io.github.sluicecache.cache.CacheWrapper;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.support.AbstractValueAdaptingCache;
import org.springframework.util.ObjectUtils;

/** A wrapper as one of Spring's caches. Copy this into your application. */
public final class SpringCache extends AbstractValueAdaptingCache {
  /**
   * Spring's own key for several arguments has only a 32-bit hash, which collides. A lone argument
   * is its own key, as in Spring, so that an expression such as {@code #p0} finds it.
   */
  public static final KeyGenerator KEYS =
      (target, method, arguments) ->
          byContent(arguments.length == 1 && arguments[0] != null ? arguments[0] : arguments);

  private final String name;
  private final CacheWrapper<Object, Object> cache;

  public SpringCache(String name, CacheWrapper<Object, Object> cache) {
    super(/* allowNullValues= */ false);
    this.name = name;
    this.cache = cache;
  }

  private static Object byContent(Object argument) {
    return ObjectUtils.isArray(argument)
        ? Stream.of(ObjectUtils.toObjectArray(argument)).map(SpringCache::byContent).toList()
        : argument;
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public Object getNativeCache() {
    return cache;
  }

  @Override
  protected Object lookup(Object key) {
    return cache.get(key);
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T> T get(Object key, Callable<T> loader) {
    return (T)
        cache.get(
            key,
            unused -> {
              try {
                return loader.call();
              } catch (Exception e) {
                throw new ValueRetrievalException(key, loader, e);
              }
            });
  }

  @Override
  public void put(Object key, Object value) {
    if (value == null) {
      cache.invalidate(key);
    } else {
      cache.put(key, value);
    }
  }

  @Override
  public void evict(Object key) {
    cache.invalidate(key);
  }

  @Override
  public void clear() {
    cache.invalidateAll();
  }
}
