package io.github.sluicecache.cache;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.BiConsumer;

/** A store that counts its calls, and lets a test fail or stall any of them. */
class FaultyStore<K, V> implements CacheStore<K, V> {
  enum Call {
    GET,
    CONTAINS,
    PUT,
    /** The value is in place when the put fails. */
    AFTER_PUT,
    REMOVE,
    CLEAR
  }

  final Map<K, V> map = new ConcurrentHashMap<>();
  private final AtomicIntegerArray calls = new AtomicIntegerArray(Call.values().length);
  volatile BiConsumer<Call, K> hook = (call, key) -> {};

  static RuntimeException failure() {
    return new UncheckedIOException(new IOException("EIO"));
  }

  /** Makes these calls fail, and no others. */
  void fail(Call... failing) {
    RuntimeException failure = failure();
    Set<Call> set = Set.of(failing);
    hook =
        (call, key) -> {
          if (set.contains(call)) {
            throw failure;
          }
        };
  }

  @SuppressWarnings("EnumOrdinal")
  int calls(Call call) {
    return calls.get(call.ordinal());
  }

  @SuppressWarnings("EnumOrdinal")
  private void enter(Call call, K key) {
    calls.incrementAndGet(call.ordinal());
    hook.accept(call, key);
  }

  @Override
  public V get(K key) {
    V value = map.get(key);
    enter(Call.GET, key);
    return value;
  }

  @Override
  public boolean contains(K key) {
    enter(Call.CONTAINS, key);
    return map.containsKey(key);
  }

  @Override
  public void put(K key, V value) {
    enter(Call.PUT, key);
    map.put(key, value);
    enter(Call.AFTER_PUT, key);
  }

  @Override
  public void remove(K key) {
    enter(Call.REMOVE, key);
    map.remove(key);
  }

  @Override
  public void clear() {
    enter(Call.CLEAR, null);
    map.clear();
  }
}
