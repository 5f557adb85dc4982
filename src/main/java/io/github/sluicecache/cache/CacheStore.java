package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Require;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The cache being wrapped, which keeps its own data and evicts as it likes. It must be thread-safe
 * if its wrapper is shared, and must not call its wrapper back. It must not pass calls on to the
 * backing store, where a refusal would then arrive as a delete.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface CacheStore<K, V> {
  /**
   * {@return the cached value, or null}
   *
   * @param key the item's key
   */
  @Nullable V get(K key);

  /**
   * Stores a value in place of any other. If this fails, it must not leave part of the value to be
   * read.
   *
   * @param key the item's key
   * @param value its value
   */
  void put(K key, V value);

  /**
   * Removes the item if it is cached.
   *
   * @param key the item's key
   */
  void remove(K key);

  /**
   * {@return whether the item is cached} Override this if it can be answered without a device read.
   *
   * @param key the item's key
   */
  default boolean contains(K key) {
    return get(key) != null;
  }

  /**
   * Removes every item. A wrapper needs this to recover from a kill or a long outage.
   *
   * @throws UnsupportedOperationException by default
   */
  default void clear() {
    throw new UnsupportedOperationException("clear");
  }

  /**
   * {@return whether two byte arrays with the same content are one key} If not, the wrappers refuse
   * arrays as keys. This is true by default, as for any store that writes its keys to a device.
   */
  default boolean comparesArraysByContent() {
    return true;
  }

  /**
   * {@return a store backed by a map}
   *
   * @param map the map
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  static <K, V> CacheStore<K, V> of(Map<K, V> map) {
    return new MapStore<>(Require.present("map", map), map::get);
  }
}
