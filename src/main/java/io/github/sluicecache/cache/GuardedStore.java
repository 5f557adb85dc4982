package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.util.Logs;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A store that never serves a value after a later write or invalidation of its key. */
final class GuardedStore<K, V> {
  // AdmittingCache has the design that this class is the centre of.

  final CacheStore<K, V> store;
  final Lifetimes<V> lifetimes;
  final StoreFailures failures;
  final FillLeases leases = new FillLeases();
  final StaleKeyTracker<K> stale;
  final RemovalRetries<K> retries;

  /** Counts the times that a key may have entered the store since a read of it returned null. */
  final KeyVersions arrivals = new KeyVersions();

  /** Kept only for a fixed lifetime, which a value does not carry with it. */
  final @Nullable WrittenKeys deadlines;

  private final KeyLocks<K> locks = new KeyLocks<>();
  private final AdmitterControl admitter;
  private final AtomicBoolean cannotClear = new AtomicBoolean();

  GuardedStore(
      CacheStore<K, V> store,
      Lifetimes<V> lifetimes,
      StoreFailures failures,
      AdmitterControl admitter,
      @Nullable Executor executor) {
    this.store = store;
    this.lifetimes = lifetimes;
    this.failures = failures;
    this.admitter = admitter;
    stale = new StaleKeyTracker<>(admitter, locks.lockedKeys());
    deadlines = lifetimes.fixed() == null ? null : new WrittenKeys(admitter, Long.MAX_VALUE);
    retries = new RemovalRetries<>(this, executor);
  }

  /** Returns the time until which the store's copy may be served. Ask before reading it. */
  long deadline(StoreKey<K> key) {
    return stale.isStale(key)
        ? ExpiringValue.ALREADY
        : deadlines == null ? ExpiringValue.NEVER : deadlines.deadline(key);
  }

  /** Returns the stored value if it is fit to serve. */
  @Nullable ExpiringValue<V> read(StoreKey<K> key) {
    long deadline = deadline(key);
    if (!lifetimes.hasPassed(deadline)) {
      var found = new AtomicReference<V>();
      Throwable failure = StoreFailures.attempt(() -> found.setPlain(store.get(key.key())));
      V value = found.getPlain();
      if (failure != null) {
        failures.reads.incrementAndGet();
        failures.raise(failure);
      } else if (value == null) {
        return null;
      } else {
        ExpiringValue<V> item = lifetimes.resume(value, deadline);
        if (!lifetimes.hasPassed(item.deadline())) {
          return item;
        }
      }
    }
    arrivals.increment(key);
    return null;
  }

  /**
   * Makes the key read as absent at once, and returns the lease of whatever comes next. Follow it
   * with {@link #remove}.
   */
  FillLeases.Lease hide(StoreKey<K> key) {
    // In one step, so that no reader can take a new lease and then find the old value.
    return leases.replace(key, () -> stale.mark(key));
  }

  /** Removes a key that has been hidden, and returns the store's failure or null. */
  @Nullable Throwable remove(StoreKey<K> key, Consumer<KeyChange<K, V>> removal) {
    KeyLocks.Lock lock = locks.lock(key);
    return lock == null ? removeUnlocked(key) : run(key, lock, /* outdated= */ true, removal);
  }

  /** Writes a key, or drops it if its lock cannot be had. Returns whether the body ran. */
  boolean write(StoreKey<K> key, Consumer<KeyChange<K, V>> body) {
    leases.revoke(key);
    KeyLocks.Lock lock = locks.lock(key);
    if (lock == null) {
      hide(key).release();
      failures.raise(removeUnlocked(key));
      return false;
    }
    try {
      failures.raise(run(key, lock, /* outdated= */ true, body));
      return true;
    } finally {
      leases.revoke(key);
    }
  }

  /**
   * A stalled write may have put its value in place already. The mark stays, in case it has not.
   */
  private @Nullable Throwable removeUnlocked(StoreKey<K> key) {
    retries.noteLeftovers();
    if (Thread.currentThread().isInterrupted()) {
      return null;
    }
    Throwable failure = StoreFailures.attempt(() -> store.remove(key.key()));
    failures.writes.addAndGet(failure == null ? 0 : 1);
    return failure;
  }

  /**
   * Makes a change that leaves nothing stale if it fails, and returns the store's failure or null.
   *
   * @param waits whether to wait for another thread that is changing the key, or to do nothing
   */
  @Nullable Throwable attempt(StoreKey<K> key, boolean waits, Consumer<KeyChange<K, V>> body) {
    KeyLocks.Lock lock = waits ? locks.lock(key) : locks.tryLock(key);
    return lock == null ? null : run(key, lock, /* outdated= */ false, body);
  }

  private @Nullable Throwable run(
      StoreKey<K> key, KeyLocks.Lock lock, boolean outdated, Consumer<KeyChange<K, V>> body) {
    try {
      return new KeyChange<>(this, key, outdated).run(body);
    } finally {
      lock.held.over = true;
      locks.unlock(key, lock);
      StaleKeyTracker.Epoch<K> epoch = stale.epoch();
      if (epoch.marks.containsKey(key) || epoch.needsClearing()) {
        retries.noteLeftovers();
      }
    }
  }

  /** Makes every key read as absent, and returns the store's failure to clear itself, or null. */
  @Nullable Throwable invalidateAll() {
    // Before, so that no old value is written as fresh. After, so that none that was read is kept.
    leases.revokeAll();
    StaleKeyTracker.Epoch<K> epoch = stale.markAll();
    leases.revokeAll();
    if (deadlines != null) {
      deadlines.clear();
    }
    admitter.cleared();
    Throwable failure = clear(epoch);
    retries.noteLeftovers();
    return failure;
  }

  boolean canClear() {
    return !cannotClear.get();
  }

  /** Clears the store for an epoch that needs it, and returns the store's failure or null. */
  @Nullable Throwable clear(StaleKeyTracker.Epoch<K> epoch) {
    Throwable failure = StoreFailures.attempt(store::clear);
    if (failure == null) {
      stale.cleared(epoch);
      cannotClear.set(false);
    } else if (!(failure instanceof UnsupportedOperationException)) {
      failures.writes.incrementAndGet();
      return failure;
    } else if (cannotClear.compareAndSet(false, true)) {
      Logs.warn(
          CacheStore.class,
          store.getClass().getName()
              + " has no clear(), so it still holds stale values. They are not served, but would be"
              + " after a restart. Implement CacheStore.clear().",
          null);
    }
    return null;
  }

  void retryClear(StaleKeyTracker.Epoch<K> epoch) {
    failures.hide(clear(epoch));
    if (!epoch.needsClearing()) {
      admitter.cleared();
    }
  }
}
