package io.github.sluicecache.cache;

import java.util.Map;
import org.ehcache.Cache;
import org.ehcache.spi.resilience.RecoveryStore;
import org.ehcache.spi.resilience.ResilienceStrategy;
import org.ehcache.spi.resilience.StoreAccessException;

/**
 * Ehcache's resilience strategy for a cache behind a wrapper, which throws every failure. Name it
 * in the {@code resilience} element of {@code ehcache.xml}, or use {@link
 * EhcacheSetup#reportFailures}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class EhcacheFailureReporter<K, V> implements ResilienceStrategy<K, V> {
  EhcacheFailureReporter() {}

  /**
   * Creates the strategy, as Ehcache does by reflection.
   *
   * @param store not used, since the wrapper does the recovery
   */
  public EhcacheFailureReporter(RecoveryStore<K> store) {}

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
