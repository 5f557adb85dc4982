package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterControl;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The keys that were lately written to the store, with their deadlines, for at least one full
 * store.
 */
final class WrittenKeys {
  /** A small store gets room for this many keys anyway, in case its capacity is understated. */
  private static final long FEWEST_KEYS = 1 << 15;

  /** No store keeps an item in less room than this. */
  private static final long LEAST_BYTES = 16;

  private record Entry(StoreKey key, long deadline, long bytes) {}

  private final AdmitterControl admitter;
  private final long mostKeys;
  private final AtomicLong youngBytes = new AtomicLong();

  // When the young keys would fill the store, the old ones are forgotten.
  private volatile Map<StoreKey, Entry> young = new ConcurrentHashMap<>();
  private volatile Map<StoreKey, Entry> old = Map.of();

  /**
   * @param mostKeys how many keys are enough, whatever the store holds
   */
  WrittenKeys(AdmitterControl admitter, long mostKeys) {
    this.admitter = admitter;
    this.mostKeys = mostKeys;
  }

  void add(StoreKey key, long deadline, long bytes) {
    var entry = new Entry(key, deadline, bytes);
    if (young.put(key, entry) == null) {
      count(entry);
    }
  }

  /** Returns the key's deadline, which has passed if the key is not known. */
  long deadline(StoreKey key) {
    Entry entry = young.get(key);
    if (entry == null
        && (entry = old.get(key)) != null
        && young.putIfAbsent(entry.key(), entry) == null) {
      count(entry);
    }
    return entry == null ? Expiry.PASSED : entry.deadline();
  }

  /** A cache of bytes holds more keys when they are small, so the limit is in bytes too. */
  private void count(Entry entry) {
    long room = Math.max(FEWEST_KEYS, admitter.capacity()) * admitter.itemBytes();
    long bytes =
        admitter.capacityBytes().isPresent()
            ? Math.max(LEAST_BYTES, entry.bytes())
            : admitter.itemBytes();
    long total = youngBytes.addAndGet(Math.max(bytes, room / mostKeys));
    if (total > room && youngBytes.compareAndSet(total, 0)) {
      old = young;
      young = new ConcurrentHashMap<>();
    }
  }
}
