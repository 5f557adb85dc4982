package io.github.sluicecache.cache;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lets one thread at a time change a key in the store, and never makes another key wait. */
final class KeyLocks<K> {
  /** A holder that takes longer than this has stalled, and is not waited for. */
  private static final long STALLED_NANOS = TimeUnit.SECONDS.toNanos(2);

  /** One thread's hold on one key. */
  static final class Lock {
    final TimedLatch held = new TimedLatch();
    private final Thread owner = Thread.currentThread();
  }

  private final ConcurrentMap<StoreKey<K>, Lock> locks = new ConcurrentHashMap<>();

  /** Returns the key's lock, or null if another thread has it. */
  @Nullable Lock tryLock(StoreKey<K> key) {
    var mine = new Lock();
    return mine.equals(offer(key, mine)) ? mine : null;
  }

  /**
   * Waits for the key's lock. Returns null on an interrupt, or if its holder has stalled or is this
   * thread.
   */
  @Nullable Lock lock(StoreKey<K> key) {
    while (true) {
      var mine = new Lock();
      Lock holder = offer(key, mine);
      if (holder.equals(mine)) {
        return mine;
      } else if (holder.owner.equals(mine.owner) || !holder.held.await(STALLED_NANOS)) {
        return null;
      }
    }
  }

  private Lock offer(StoreKey<K> key, Lock mine) {
    return locks.merge(key, mine, (other, unused) -> other.held.over ? mine : other);
  }

  void unlock(StoreKey<K> key, Lock lock) {
    locks.remove(key, lock);
    lock.held.signal();
  }

  /** Returns a live view of the keys that are being changed. */
  Set<StoreKey<K>> lockedKeys() {
    return locks.keySet();
  }
}
