package io.github.sluicecache.cache;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * All that a wrapper knows of one key. A record exists only while something has pinned it: a load,
 * a change, a queued write, a value in RAM, or a stale copy in the store.
 */
final class KeyRecord<V> {
  /** A version that no key has. */
  static final long NO_VERSION = -1;

  @SuppressWarnings("rawtypes")
  private static final AtomicIntegerFieldUpdater<KeyRecord> PINS =
      AtomicIntegerFieldUpdater.newUpdater(KeyRecord.class, "pins");

  final StoreKey key;

  /** A value may be served or stored only while this is what it was before the value was read. */
  volatile long version;

  /** Whether the store may hold a copy that must not be served. */
  volatile boolean stale;

  volatile WriteQueue.@Nullable Write<V> queued;

  // Guarded by this record's monitor, under which nothing slow is done.
  @Nullable Load<V> load;
  boolean awaitsRetry;
  private long changes;
  private boolean locked;
  private @Nullable CompletableFuture<Boolean> unlocked;

  private final Map<StoreKey, KeyRecord<V>> table;
  private volatile int pins = 1;

  private KeyRecord(StoreKey key, Map<StoreKey, KeyRecord<V>> table) {
    this.key = key;
    this.table = table;
  }

  /** Returns the key's record, which the caller must unpin. */
  static <V> KeyRecord<V> pin(Map<StoreKey, KeyRecord<V>> table, Object key, long hash) {
    StoreKey kept = StoreKey.kept(key, hash);
    while (true) {
      KeyRecord<V> record = table.get(kept);
      if (record == null) {
        record = new KeyRecord<>(kept, table);
        if (table.putIfAbsent(kept, record) == null) {
          return record;
        }
      } else if (record.tryPin()) {
        return record;
      } else {
        table.remove(kept, record);
      }
    }
  }

  /** Fails only if nothing else has the record pinned. */
  boolean tryPin() {
    return PINS.getAndUpdate(this, count -> count == 0 ? 0 : count + 1) > 0;
  }

  void unpin() {
    if (PINS.decrementAndGet(this) == 0) {
      table.remove(key, this);
    }
  }

  /** A record that has left the table hears of no change, so it vouches for nothing. */
  boolean isAt(long version) {
    return this.version == version && pins > 0;
  }

  /** Outdates every value that has been read so far, and returns the number of this change. */
  synchronized long beginChange() {
    outdate();
    return ++changes;
  }

  synchronized boolean isLatest(long change) {
    return changes == change;
  }

  /** Returns the version of a value that the change brought, if no other has begun since. */
  synchronized long endChange(long change) {
    // The old copy could be read from the store until now.
    outdate();
    return changes == change ? version : NO_VERSION;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void outdate() {
    version++;
  }

  /** Takes the right to change the store's copy, unless another thread has it. */
  synchronized boolean tryLock() {
    boolean free = !locked;
    locked = true;
    return free;
  }

  /** Waits a limited time for that right. An interrupt does not end the wait. */
  boolean lock(Duration longest) {
    if (tryLock()) {
      return true;
    }
    long deadline = System.nanoTime() + longest.toNanos();
    while (whenUnlocked()
        .completeOnTimeout(false, deadline - System.nanoTime(), NANOSECONDS)
        .join()) {
      if (tryLock()) {
        return true;
      }
    }
    return false;
  }

  private synchronized CompletableFuture<Boolean> whenUnlocked() {
    if (!locked) {
      return CompletableFuture.completedFuture(true);
    } else if (unlocked == null) {
      unlocked = new CompletableFuture<>();
    }
    return unlocked.copy();
  }

  synchronized void unlock() {
    locked = false;
    if (unlocked != null) {
      unlocked.complete(true);
      unlocked = null;
    }
  }
}
