package io.github.sluicecache.cache;

import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Require;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Orders the changes to each key of a store, so that no value outlives a later write. */
final class GuardedStore<K, V> {

  /*
   * A value that was obtained earlier may be stored only while its ticket stands, and every write or
   * invalidation tears up the key's ticket. A lock covers only the change to the store, never a load
   * or a read. If a change fails, the store may still hold the old value, so the key is treated as
   * absent until a change succeeds.
   */

  private static final int LOCKS = 1024;

  private final CacheStore<K, V> store;
  private final ReentrantLock[] locks =
      Stream.generate(ReentrantLock::new).limit(LOCKS).toArray(ReentrantLock[]::new);
  private final ConcurrentMap<Object, Object> tickets = new ConcurrentHashMap<>();
  private final Set<Object> suspects = ConcurrentHashMap.newKeySet();

  GuardedStore(CacheStore<K, V> store) {
    this.store = Require.present("store", store);
  }

  /** Returns a stand-in for the key under which equal byte arrays are one. */
  static Object identity(Object key) {
    return Require.present("key", key) instanceof byte[] bytes
        ? ByteBuffer.wrap(bytes.clone())
        : key;
  }

  @Nullable V read(K key) {
    return suspects.contains(identity(key)) ? null : store.get(key);
  }

  /** Returns a ticket, to be taken before the value is obtained. */
  Object reserve(K key) {
    return tickets.computeIfAbsent(identity(key), id -> new Object());
  }

  void release(K key, Object ticket) {
    tickets.remove(identity(key), ticket);
  }

  /** Stores a value if its ticket stands, the key is absent, and it is then admitted. */
  void fill(K key, V value, Object ticket, BooleanSupplier admit) {
    change(
        key,
        id -> {
          if (tickets.remove(id, ticket) && !holds(key, id) && admit.getAsBoolean()) {
            store.put(key, value);
            suspects.remove(id);
          }
        });
  }

  /**
   * Stores a new value if it is admitted, given whether the key is held, and else drops the old.
   */
  void write(K key, V value, Predicate<Boolean> admit) {
    change(
        key,
        id -> {
          tickets.remove(id);
          boolean held = holds(key, id);
          if (admit.test(held)) {
            store.put(key, value);
          } else {
            store.remove(key);
          }
          suspects.remove(id);
        });
  }

  /**
   * Drops the key, and if asked issues a ticket in the same step for the value that replaces it.
   */
  void invalidate(K key, @Nullable Object ticket) {
    change(
        key,
        id -> {
          tickets.remove(id);
          store.remove(key);
          suspects.remove(id);
          if (ticket != null) {
            tickets.put(id, ticket);
          }
        });
  }

  private boolean holds(K key, Object id) {
    return !suspects.contains(id) && store.contains(key);
  }

  private void change(K key, Consumer<Object> action) {
    Object id = identity(key);
    ReentrantLock lock = locks[(int) Hashing.mix(id.hashCode()) & (LOCKS - 1)];
    lock.lock();
    try {
      action.accept(id);
    } catch (Throwable failure) {
      distrust(key, id, failure);
      throw failure;
    } finally {
      lock.unlock();
    }
  }

  private void distrust(K key, Object id, Throwable failure) {
    suspects.add(id);
    try {
      store.remove(key);
      suspects.remove(id);
    } catch (RuntimeException second) {
      if (!second.equals(failure)) {
        failure.addSuppressed(second);
      }
    }
  }
}
