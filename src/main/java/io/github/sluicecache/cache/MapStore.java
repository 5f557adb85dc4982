package io.github.sluicecache.cache;

import java.util.Map;
import java.util.SortedMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A map, whose reads may go through its owner so that they count in the owner's statistics. */
record MapStore<K, V>(Map<K, V> map, Function<K, @Nullable V> reader) implements CacheStore<K, V> {
  @Override
  public @Nullable V get(K key) {
    return reader.apply(key);
  }

  @Override
  public void put(K key, V value) {
    map.put(key, value);
  }

  @Override
  public void remove(K key) {
    map.remove(key);
  }

  @Override
  public boolean contains(K key) {
    return map.containsKey(key);
  }

  @Override
  public void clear() {
    map.clear();
  }

  @Override
  public boolean comparesArraysByContent() {
    return map instanceof SortedMap;
  }
}
