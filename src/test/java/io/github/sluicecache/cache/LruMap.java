package io.github.sluicecache.cache;

import java.util.LinkedHashMap;
import java.util.Map;

/** An LRU cache of entries, for a test that needs a store that evicts. Not thread-safe. */
@SuppressWarnings("serial")
public class LruMap<K, V> extends LinkedHashMap<K, V> {
  private final long entries;

  public LruMap(long entries) {
    super(16, 0.75f, /* accessOrder= */ true);
    this.entries = entries;
  }

  @Override
  protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
    return size() > entries;
  }
}
