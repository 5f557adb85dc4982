package io.github.sluicecache.cache;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The calls that one thread makes to the store while it holds a key's lock. Whatever goes wrong,
 * the key ends up current, absent, or marked as stale. The store's failures are kept and not
 * thrown.
 */
final class KeyChange<K, V> {
  private final GuardedStore<K, V> guard;
  private final StoreKey<K> key;
  private final StaleKeyTracker.Epoch<K> epoch;

  /** The mark that the key had when the lock was taken, which this change may take away. */
  private final @Nullable Object mark;

  private @Nullable Throwable failure;
  private boolean wrote;

  /**
   * Whether the store may hold an older value than the backing store, unless this change deals with
   * it.
   */
  private boolean outdated;

  KeyChange(GuardedStore<K, V> guard, StoreKey<K> key, boolean outdated) {
    this.guard = guard;
    this.key = key;
    this.outdated = outdated;
    this.epoch = guard.stale.epoch();
    this.mark = epoch.marks.get(key);
  }

  /** Runs the body, and returns the store's failure or null. */
  @Nullable Throwable run(Consumer<KeyChange<K, V>> body) {
    try {
      body.accept(this);
    } catch (Throwable e) {
      remove();
      throw e;
    }
    // A mark that came during the write is from a thread that may not have waited for the lock.
    if (wrote && guard.stale.epoch().marks.containsKey(key)) {
      remove();
    }
    return failure;
  }

  /**
   * Returns whether the store may have a copy, fit to serve or not.
   *
   * @param miss a read that found none, which saves asking if nothing was stored since
   */
  boolean mayHold(OpenMisses.@Nullable Miss miss) {
    var held = new AtomicBoolean();
    if (miss == null || !guard.arrivals.isUnchangedSince(key, miss.version())) {
      if (!succeeds(() -> held.setPlain(guard.store.contains(key.key())), guard.failures.reads)) {
        return true;
      }
    }
    outdated &= held.getPlain();
    return held.getPlain();
  }

  /** Returns whether a copy in the store would be served. */
  boolean isServable() {
    return !guard.lifetimes.hasPassed(guard.deadline(key));
  }

  /** Returns whether the store has this content. Other types' {@code equals} may compare an id. */
  boolean holdsExactly(V value) {
    if (!(value instanceof String || value instanceof byte[] || value instanceof Long)) {
      return false;
    }
    ExpiringValue<V> stored = guard.read(key);
    return stored != null && Objects.deepEquals(stored.value(), value);
  }

  /** Stores the value and returns true, or else drops whatever the attempt has left. */
  boolean put(ExpiringValue<V> item, long bytes) {
    wrote = true;
    boolean stored =
        succeeds(() -> guard.store.put(key.key(), item.value()), guard.failures.writes);
    guard.arrivals.increment(key);
    if (stored) {
      accept(item, bytes);
      guard.retries.onWriteSucceeded();
    } else {
      remove();
    }
    return stored;
  }

  /** Records that the store's copy is this value, whose lifetime starts again. */
  void accept(ExpiringValue<V> item, long bytes) {
    WrittenKeys fresh = epoch.fresh;
    if (fresh != null) {
      fresh.add(key, ExpiringValue.NEVER, bytes);
    }
    if (guard.deadlines != null) {
      guard.deadlines.add(key, item.deadline(), bytes);
    }
    unmark(epoch, mark);
  }

  /** Removes the key unless it is absent, since a removal is a device write in some stores. */
  void removeIfHeld(OpenMisses.@Nullable Miss miss) {
    if (mayHold(miss)) {
      remove();
    } else {
      unmark(epoch, mark);
    }
  }

  void remove() {
    wrote = false;
    StaleKeyTracker.Epoch<K> now = guard.stale.epoch();
    Object seen = now.marks.get(key);
    boolean removed = succeeds(() -> guard.store.remove(key.key()), guard.failures.writes);
    // A read-only disk can still say that there was nothing to remove.
    if (removed || !mayHold(null)) {
      unmark(now, seen);
      if (guard.deadlines != null) {
        guard.deadlines.remove(key);
      }
    } else if (outdated) {
      guard.stale.mark(key);
    }
  }

  private void unmark(StaleKeyTracker.Epoch<K> in, @Nullable Object seen) {
    if (seen != null) {
      in.marks.remove(key, seen);
    }
  }

  private boolean succeeds(Runnable call, AtomicLong failures) {
    Throwable thrown = StoreFailures.attempt(call);
    if (thrown == null) {
      return true;
    }
    failures.incrementAndGet();
    // A store may throw one shared exception, to which nothing should be added without end.
    if (failure == null) {
      failure = thrown;
    } else if (!thrown.equals(failure) && failure.getSuppressed().length < 4) {
      failure.addSuppressed(thrown);
    }
    return false;
  }
}
