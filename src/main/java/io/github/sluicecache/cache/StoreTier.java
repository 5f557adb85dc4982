package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import io.github.sluicecache.LongAdmitter;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The tier that every wrapper has: the caller's store, its admitter, and the writes between them.
 */
final class StoreTier<K, V> {
  final GuardedStore<K, V> guard;
  final Admissions<K> admissions;
  final Sizes<V> sizes;
  final WriteQueue<K, V> queue;
  final OpenMisses openMisses = new OpenMisses();

  /** What a put or an invalidation has left to report, once RAM has been brought up to date. */
  record Change<V>(@Nullable Item<V> item, @Nullable Throwable failure, boolean stalled) {}

  StoreTier(
      GuardedStore<K, V> guard, Admissions<K> admissions, Sizes<V> sizes, WriteQueue<K, V> queue) {
    this.guard = guard;
    this.admissions = admissions;
    this.sizes = sizes;
    this.queue = queue;
  }

  /** Returns a value that is stored or waiting to be, and reports the hit, or else returns null. */
  @Nullable V read(K key, long hash) {
    V value = guard.read(key, guard.deadline(key, hash));
    if (value == null) {
      Item<V> waiting = queue.find(key, hash);
      value = waiting == null ? null : waiting.value;
    }
    if (value != null) {
      admissions.admitter.shouldKeep(hash, /* isWrite= */ false, sizes.ofHit(value));
    }
    return value;
  }

  /** A read that failed says nothing of what the store holds, so it counts as a change here. */
  int stampForFill(long hash) {
    return guard.stamp(hash) + (int) guard.failures.reads.get();
  }

  /** Reports the misses behind a load, and returns its value with the admitter's advice. */
  Item<V> loaded(KeyRecord<V> record, long version, V value, int gets) {
    var item =
        new Item<>(record, version, value, sizes.toStore(value), guard.expiry.nextDeadline());
    item.advice = admissions.observeReads(item.hash(), item.bytes, gets);
    return item;
  }

  /** Stores a new value if it is admitted, and otherwise drops the old one. */
  Change<V> put(K key, long hash, V value) {
    KeyRecord<V> record = KeyRecord.pin(guard.records, key, hash);
    try {
      KeyWriter<K, V> writer = KeyWriter.change(guard, record);
      try (writer) {
        put(writer, record.key, value);
      }
      return new Change<>(null, writer.failure, writer.hasStalled());
    } finally {
      record.unpin();
    }
  }

  private void put(KeyWriter<K, V> writer, StoreKey key, V value) {
    LongAdmitter admitter = admissions.admitter;
    OpenMisses.Put put = openMisses.take(key.hash, stampForFill(key.hash));
    boolean held = checkCopy(writer, put);
    long bytes = sizes.toStore(value);
    long deadline = guard.expiry.nextDeadline();
    if (put == OpenMisses.Put.LATE_FILL
        || !writer.mayPut()
        || !guard.expiry.isLive(value, deadline)) {
      admitter.invalidated(key.hash);
      return;
    }
    boolean cached = held && !guard.expiry.hasPassed(guard.deadline(key.key(), key.hash));
    boolean admitted;
    if (put == OpenMisses.Put.WRITE) {
      admitted = admissions.write(key, bytes, cached);
    } else if (cached && holdsExactly(key, value)) {
      // A racing fill got there first.
      writer.accept(deadline, bytes);
      return;
    } else {
      Advice advice = admitter.observeDeferred(key.hash, /* isWrite= */ false, bytes);
      admitted = admissions.settle(key, cached ? Advice.ADMIT : advice, bytes);
    }
    if (admitted && !writer.put(value, deadline, bytes)) {
      admitter.writeFailed(key.hash, bytes);
    }
  }

  /** Returns whether the store may have a copy. A fill that replaces none is not a change to it. */
  boolean checkCopy(KeyWriter<K, V> writer, OpenMisses.Put put) {
    if (put == OpenMisses.Put.FIRST_FILL && writer.knowAbsentUnlessStale()) {
      return false;
    }
    boolean held = writer.mayHold();
    if (held || put == OpenMisses.Put.WRITE) {
      guard.marker.create();
    }
    return held;
  }

  /** Other types' {@code equals} may compare no more than an id. */
  private boolean holdsExactly(StoreKey key, V value) {
    return (value instanceof byte[] || value instanceof String)
        && Objects.deepEquals(guard.read(key.key(), Expiry.NEVER), value);
  }

  Change<V> invalidate(K key, long hash) {
    openMisses.onInvalidated(hash);
    KeyRecord<V> record = KeyRecord.pin(guard.records, key, hash);
    try {
      KeyWriter<K, V> writer = KeyWriter.change(guard, record);
      writer.close();
      admissions.admitter.invalidated(hash);
      return new Change<>(null, writer.failure, writer.hasStalled());
    } finally {
      record.unpin();
    }
  }

  /** Returns the store's failure to clear itself, or null. */
  @Nullable Throwable invalidateAll() {
    openMisses.onCleared();
    return guard.invalidateAll();
  }

  /** Tells the caller of a change that is not safe yet. */
  void raise(Change<V> change) {
    guard.requireNoStall(change.stalled());
    guard.failures.raise(change.failure());
    guard.removals.prompt();
  }

  /**
   * Finishes the queued writes and retries the pending removals, on this thread.
   *
   * @param more makes further writes after the queued ones
   */
  void flush(Runnable more) {
    // A pending clear goes first, or it would remove what was written.
    guard.retryClear();
    Throwables.attemptAll(
        List.of(queue::writeWaiting, more, queue::awaitWriting, guard.removals::retryAll),
        Runnable::run);
  }

  /** Flushes, and leaves the next process what it needs. */
  void close(Runnable flush) {
    Throwables.attemptAll(List.of(flush, guard::close, admissions.admitter::close), Runnable::run);
  }

  StoreStats stats() {
    return new StoreStats(
        guard.failures.reads.get(),
        guard.failures.writes.get(),
        queue.dropped.sum(),
        queue.queuedBytes.get(),
        guard.pendingRemovals(),
        guard.isClearPending());
  }
}
