package io.github.sluicecache.cache;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One thread's turn at the store's copy of a key. Whatever goes wrong, the key ends up current,
 * absent, or marked as stale. The store's failures are kept and not thrown.
 */
final class KeyWriter<K, V> implements AutoCloseable {
  /** The number of a turn that changes nothing in the backing store. */
  private static final long NO_CHANGE = -1;

  private final GuardedStore<K, V> guard;
  private final KeyRecord<V> record;
  private final long change;
  private final boolean locked;
  private final long version;
  private final @Nullable WrittenKeys written;

  /** Whether the store may hold an older value than the backing store. */
  private boolean outdated;

  @Nullable Throwable failure;

  /** After {@link #close}, the version of the value that a change brought. */
  long newVersion = KeyRecord.NO_VERSION;

  private KeyWriter(GuardedStore<K, V> guard, KeyRecord<V> record, long change, boolean locked) {
    this.guard = guard;
    this.record = record;
    this.change = change;
    this.locked = locked;
    version = record.version;
    written = guard.written;
    outdated = change != NO_CHANGE;
  }

  /** Begins a put or an invalidation. Closing it removes the old copy, unless that was replaced. */
  static <K, V> KeyWriter<K, V> change(GuardedStore<K, V> guard, KeyRecord<V> record) {
    long change = record.beginChange();
    return new KeyWriter<>(guard, record, change, record.lock(GuardedStore.LONGEST_WAIT));
  }

  /** Begins a turn whose failure leaves nothing stale, or returns null if another is under way. */
  static <K, V> @Nullable KeyWriter<K, V> ifFree(GuardedStore<K, V> guard, KeyRecord<V> record) {
    return record.tryLock() ? new KeyWriter<>(guard, record, NO_CHANGE, /* locked= */ true) : null;
  }

  /** Returns whether a change may store its value. */
  boolean mayPut() {
    return locked && record.isLatest(change);
  }

  boolean hasStalled() {
    return !locked;
  }

  /**
   * Returns whether the store may have a copy, fit to serve or not. Asking saves a removal, which
   * is a device write in some stores.
   */
  boolean mayHold() {
    if (!locked) {
      return true;
    }
    boolean held = true;
    boolean interrupted = Thread.interrupted();
    try {
      held = guard.store.contains(record.key.key());
    } catch (Throwable e) {
      interrupted |= fail(e, guard.failures.reads);
    }
    StoreFailures.restore(interrupted);
    if (!held) {
      knowAbsent();
    }
    return held;
  }

  /** Takes a read that missed as proof that the store has no copy, unless that read was hidden. */
  boolean knowAbsentUnlessStale() {
    outdated &= !locked || record.stale;
    return !outdated;
  }

  private void knowAbsent() {
    outdated = false;
    guard.removals.remove(record);
  }

  /** Stores the value and returns true, or else drops whatever the attempt has left. */
  boolean put(V value, long deadline, long bytes) {
    boolean stored = call(value);
    if (stored) {
      accept(deadline, bytes);
      guard.removals.onWriteSucceeded();
    }
    if (!stored || record.stale) {
      remove();
    }
    return stored;
  }

  /** Notes that the store's copy is the present value, whose lifetime starts again. */
  void accept(long deadline, long bytes) {
    outdated = false;
    if (written != null) {
      written.add(record.key, deadline, bytes);
    }
    // A change that came meanwhile may have given up waiting, and relies on its mark.
    if (record.stale) {
      synchronized (record) {
        if (record.version == version) {
          guard.removals.remove(record);
        }
      }
    }
  }

  void remove() {
    // A read-only disk can still say that there was nothing to remove.
    if (locked && (call(null) || !mayHold())) {
      knowAbsent();
    } else if (outdated) {
      outdated = false;
      guard.removals.add(record);
    }
  }

  /** Puts the value, or removes the key if there is none. */
  private boolean call(@Nullable V value) {
    boolean interrupted = Thread.interrupted();
    try {
      if (value == null) {
        guard.store.remove(record.key.key());
      } else {
        guard.store.put(record.key.key(), value);
      }
      return true;
    } catch (Throwable e) {
      interrupted |= fail(e, guard.failures.writes);
      return false;
    } finally {
      StoreFailures.restore(interrupted);
    }
  }

  /** Keeps a failure, and returns whether it stands for an interrupt. */
  private boolean fail(Throwable thrown, AtomicLong count) {
    count.incrementAndGet();
    failure = failure == null ? thrown : failure;
    return thrown instanceof InterruptedException;
  }

  @Override
  public void close() {
    try {
      if (outdated) {
        guard.marker.create();
        remove();
      }
    } finally {
      guard.restamp(record.key.hash);
      if (change != NO_CHANGE) {
        newVersion = record.endChange(change);
      }
      if (locked) {
        record.unlock();
      }
    }
  }
}
