package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import io.github.sluicecache.LongAdmitter;
import org.jspecify.annotations.Nullable;

/**
 * What passes between the store's tier and a RAM cache above it. Each item that this hands out has
 * its key's record pinned, until it is given back to {@link #evicted} or {@link #discarded}.
 */
record RamResidents<K, V>(StoreTier<K, V> tier) {
  /** Returns the item if the store has it. */
  @Nullable Item<V> promote(K key, long hash) {
    GuardedStore<K, V> guard = tier.guard;
    int stamp = guard.stamp(hash);
    long deadline = guard.deadline(key, hash);
    V value = guard.read(key, deadline);
    if (value == null) {
      Item<V> waiting = tier.queue.find(key, hash);
      if (waiting == null) {
        return null;
      }
      value = waiting.value;
      deadline = waiting.deadline;
    }
    long bytes = tier.sizes.toStore(value);
    tier.admissions.admitter.shouldKeep(hash, /* isWrite= */ false, bytes);
    KeyRecord<V> record = KeyRecord.pin(guard.records, key, hash);
    long version = record.version;
    return new Item<>(
        record,
        guard.stamp(hash) == stamp ? version : KeyRecord.NO_VERSION,
        value,
        bytes,
        deadline);
  }

  /** Reports the miss behind a load, whose record the caller has pinned. */
  Item<V> loaded(KeyRecord<V> record, long version, V value) {
    Item<V> item = tier.loaded(record, version, value, 1);
    record.tryPin();
    return item;
  }

  /** Drops the store's copy, and gives an item for the new value. */
  StoreTier.Change<V> write(K key, long hash, V value) {
    GuardedStore<K, V> guard = tier.guard;
    KeyRecord<V> record = KeyRecord.pin(guard.records, key, hash);
    try {
      KeyWriter<K, V> writer = KeyWriter.change(guard, record);
      OpenMisses.Put put;
      try (writer) {
        put = tier.openMisses.take(hash, tier.stampForFill(hash));
        tier.checkCopy(writer, put);
      }
      long version = put == OpenMisses.Put.LATE_FILL ? KeyRecord.NO_VERSION : writer.newVersion;
      var item =
          new Item<>(
              record, version, value, tier.sizes.toStore(value), guard.expiry.nextDeadline());
      report(item, put);
      return new StoreTier.Change<>(item, writer.failure, writer.hasStalled());
    } catch (Throwable e) {
      record.unpin();
      throw e;
    }
  }

  /**
   * To the disk, a write is a delete, and a chance to insert only if RAM sees no other after it.
   */
  private void report(Item<V> item, OpenMisses.Put put) {
    LongAdmitter admitter = tier.admissions.admitter;
    if (put == OpenMisses.Put.WRITE) {
      admitter.invalidated(item.hash());
      admitter.deferMiss();
      item.unreported = true;
    } else if (put != OpenMisses.Put.LATE_FILL) {
      item.advice = admitter.observeDeferred(item.hash(), /* isWrite= */ false, item.bytes);
    }
  }

  /**
   * Decides on an item that has left RAM without calling the store, and returns its write or null.
   */
  @Nullable Runnable evicted(Item<V> item) {
    try {
      Advice advice = item.isCurrent(tier.guard.expiry) ? takeAdvice(item) : null;
      return advice == null ? null : tier.queue.offer(item, advice, /* background= */ true);
    } finally {
      item.record.unpin();
    }
  }

  void discarded(@Nullable Item<V> item) {
    if (item != null) {
      item.record.unpin();
    }
  }

  /**
   * Decides on an item that stays in RAM, and returns its write or null. One that RAM has served is
   * worth keeping whatever the admitter made of its first read, which is all that it saw.
   */
  @Nullable Runnable persist(Item<V> item) {
    if (!item.isCurrent(tier.guard.expiry)) {
      return null;
    }
    Advice advice = takeAdvice(item);
    if (advice == null && isStored(item.record)) {
      return null;
    }
    Runnable write =
        tier.queue.offer(
            item, advice == null || item.used ? Advice.ADMIT : advice, /* background= */ false);
    if (write == null) {
      synchronized (item) {
        item.advice = advice;
      }
    }
    return write;
  }

  private @Nullable Advice takeAdvice(Item<V> item) {
    synchronized (item) {
      Advice advice =
          item.unreported
              ? tier.admissions.admitter.observeDeferred(
                  item.hash(), /* isWrite= */ true, item.bytes)
              : item.advice;
      item.unreported = false;
      item.advice = null;
      return advice;
    }
  }

  /** The store never sees the hits in RAM, so it may have evicted the hottest items. */
  private boolean isStored(KeyRecord<V> record) {
    GuardedStore<K, V> guard = tier.guard;
    try (KeyWriter<K, V> writer = KeyWriter.ifFree(guard, record)) {
      if (writer == null) {
        return true;
      }
      boolean held = writer.mayHold();
      guard.failures.raise(writer.failure);
      return held && !guard.expiry.hasPassed(guard.deadline(record.key.key(), record.key.hash));
    }
  }
}
