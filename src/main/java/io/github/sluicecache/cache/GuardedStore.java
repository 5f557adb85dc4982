package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterControl;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jspecify.annotations.Nullable;

/** The caller's store, with all that it takes never to read a stale value from it. */
final class GuardedStore<K, V> {
  // CacheWrapper has the design that this class is the centre of.

  /** How long a change waits for another thread's write of the same key. */
  static final Duration LONGEST_WAIT = Duration.ofSeconds(2);

  /** Until the store has been cleared, only this many of the keys written since are served. */
  private static final long MOST_FRESH_KEYS = 1 << 20;

  private static final int STAMP_BITS = 12;

  final CacheStore<K, V> store;
  final Map<StoreKey, KeyRecord<V>> records = new ConcurrentHashMap<>();
  final Expiry<V> expiry;
  final StoreFailures failures;
  final ChangeMarker marker;
  final RemovalRetries<V> removals;

  /** The only keys that may be served, while a clear is pending or values have a fixed lifetime. */
  volatile @Nullable WrittenKeys written;

  private final AdmitterControl admitter;
  private final AtomicIntegerArray stamps = new AtomicIntegerArray(1 << STAMP_BITS);
  private volatile boolean clearPending;
  private volatile boolean cannotClear;

  GuardedStore(
      CacheStore<K, V> store,
      Expiry<V> expiry,
      StoreFailures failures,
      AdmitterControl admitter,
      @Nullable Executor executor) {
    this.store = store;
    this.expiry = expiry;
    this.failures = failures;
    this.admitter = admitter;
    marker = new ChangeMarker(admitter);
    removals = new RemovalRetries<>(this, executor);
    written = expiry.hasLifetime() ? new WrittenKeys(admitter, Long.MAX_VALUE) : null;
    if (marker.isPresent()) {
      failures.hide(clear(distrust()));
      marker.deleteIf(() -> !clearPending);
    }
  }

  /**
   * Returns a number that changes whenever the key does, and sometimes when another does. A reader
   * can thus find out later what happened during its read, without having made a record.
   */
  int stamp(long hash) {
    return stamps.get(stripe(hash));
  }

  void restamp(long hash) {
    stamps.incrementAndGet(stripe(hash));
  }

  private static int stripe(long hash) {
    return (int) ((hash * 0x9e3779b97f4a7c15L) >>> (Long.SIZE - STAMP_BITS));
  }

  /** Returns the time until which the store's copy may be served. Ask before reading it. */
  long deadline(K key, long hash) {
    if (removals.count() > 0) {
      KeyRecord<V> record = records.get(new StoreKey(key, hash));
      if (record != null && record.stale) {
        return Expiry.PASSED;
      }
    }
    WrittenKeys only = written;
    return only == null ? Expiry.NEVER : only.deadline(new StoreKey(key, hash));
  }

  /** Returns the stored value if it is fit to serve. */
  @Nullable V read(K key, long deadline) {
    if (expiry.hasPassed(deadline)) {
      return null;
    }
    V value = failures.get(store, StoreKey.lent(key));
    return value != null && expiry.isLive(value, Expiry.NEVER) ? value : null;
  }

  /** Makes every key read as absent, and returns the store's failure to clear itself, or null. */
  @Nullable Throwable invalidateAll() {
    marker.create();
    // Before, so that no old value is written as fresh. After, so that none that was read is kept.
    records.values().forEach(KeyRecord::beginChange);
    WrittenKeys fresh = distrust();
    for (int i = 0; i < stamps.length(); i++) {
      stamps.incrementAndGet(i);
    }
    records.values().forEach(KeyRecord::beginChange);
    boolean stalled = !awaitWriters();
    Throwable failure = clear(fresh);
    if (!marker.isPresent() && cannotClear) {
      throw new UnsupportedOperationException(
          store.getClass().getName()
              + " has no clear(), so its old values are hidden only until a restart: implement"
              + " CacheStore.clear()");
    }
    requireNoStall(stalled);
    return failure;
  }

  /**
   * A write that is under way could land after the clear, so one that stalls leaves its key stale.
   */
  private boolean awaitWriters() {
    long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
    boolean done = true;
    for (KeyRecord<V> record : records.values()) {
      if (record.lock(Duration.ofNanos(deadline - System.nanoTime()))) {
        record.unlock();
      } else {
        removals.add(record);
        done = false;
      }
    }
    return done;
  }

  void requireNoStall(boolean stalled) {
    if (stalled && !marker.isPresent()) {
      throw new IllegalStateException(
          "an earlier write to the store has stalled, so its value is hidden only until a restart:"
              + " try again, or give the admitter a stateFile");
    }
  }

  /** Hides all that the store holds until it has been cleared. */
  synchronized WrittenKeys distrust() {
    var fresh = new WrittenKeys(admitter, expiry.hasLifetime() ? Long.MAX_VALUE : MOST_FRESH_KEYS);
    written = fresh;
    clearPending = true;
    admitter.cleared();
    return fresh;
  }

  /** Tries any pending clear again, and returns whether none is left that could succeed. */
  boolean retryClear() {
    WrittenKeys fresh = written;
    if (awaitsClear() && fresh != null) {
      failures.hide(clear(fresh));
      if (!clearPending) {
        admitter.cleared();
      }
    }
    return !awaitsClear();
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Throwable clear(WrittenKeys fresh) {
    Throwable failure = StoreFailures.attempt(store::clear);
    cannotClear = failure instanceof UnsupportedOperationException;
    if (cannotClear) {
      return null;
    } else if (failure != null) {
      failures.writes.incrementAndGet();
      return failure;
    }
    synchronized (this) {
      if (written == fresh) {
        clearPending = false;
        written = expiry.hasLifetime() ? fresh : null;
      }
    }
    return null;
  }

  boolean isClearPending() {
    return clearPending;
  }

  boolean awaitsClear() {
    return clearPending && !cannotClear;
  }

  long pendingRemovals() {
    return removals.count() + (clearPending ? 1L : 0L);
  }

  /**
   * Lets the next process trust the store, if it holds nothing stale and nothing is being written.
   */
  void close() {
    marker.deleteIf(() -> awaitWriters() && pendingRemovals() == 0);
    if (pendingRemovals() > 0 && !marker.isPresent()) {
      throw new IllegalStateException(
          "the store still holds stale values: empty it before it is used again, or give the"
              + " admitter a stateFile, which does that by itself");
    }
  }
}
