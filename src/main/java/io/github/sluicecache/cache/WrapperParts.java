package io.github.sluicecache.cache;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The parts that every wrapper puts around its store. */
record WrapperParts<K, V>(
    GuardedStore<K, V> store,
    AdmitterCalls<K, V> admissions,
    WriteQueue<K, V> queue,
    OpenMisses<K, V> openMisses,
    Duration loadPatience) {

  /** Reads without a loader, and remembers a miss so that the caller's put can fill it. */
  @Nullable V get(K given, LoadCoalescer.Target<K, V> target) {
    StoreKey<K> key = StoreKey.of(given);
    long version = store.arrivals.read(key);
    V value = target.lookUp(key);
    if (value == null) {
      openMisses.add(key, store.lifetimes.clock().millis(), version);
    }
    return value;
  }

  /** Finishes the queued writes and retries the pending removals, on this thread. */
  void flush() {
    try {
      writeWaiting();
    } finally {
      queue.awaitWriting();
      store.retries.retryAll();
    }
  }

  /** Writes what is queued. A pending clear goes first, or it would remove what was written. */
  void writeWaiting() {
    store.retries.retryClear();
    queue.writeWaiting();
  }

  StoreStats stats() {
    return new StoreStats(
        store.failures.reads.get(),
        store.failures.writes.get(),
        queue.dropped(),
        queue.queuedBytes(),
        store.stale.pending(),
        store.stale.epoch().needsClearing());
  }
}
