package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterControl;

/**
 * The keys that were lately written to the store, with their deadlines, for at least one full
 * store.
 */
final class WrittenKeys {
  /** A small store gets room for this many keys anyway, in case its capacity is understated. */
  private static final long FEWEST_KEYS = 1 << 15;

  /** No store keeps an item in less room than this. */
  private static final long LEAST_BYTES = 16;

  private record Entry(long deadline, long weight) {}

  private final AdmitterControl admitter;
  private final long mostKeys;
  private final RecentKeyMap<Entry> entries;

  /**
   * @param mostKeys how many keys are enough, whatever the store holds
   */
  WrittenKeys(AdmitterControl admitter, long mostKeys) {
    this.admitter = admitter;
    this.mostKeys = mostKeys;
    this.entries = new RecentKeyMap<>(this::room, Entry::weight);
  }

  /** A cache of bytes holds more keys when they are small, so the limit is in bytes too. */
  private long room() {
    return Math.max(FEWEST_KEYS, admitter.capacity()) * admitter.itemBytes();
  }

  void add(StoreKey<?> key, long deadline, long bytes) {
    long size =
        admitter.capacityBytes().isPresent() ? Math.max(LEAST_BYTES, bytes) : admitter.itemBytes();
    entries.update(key, before -> new Entry(deadline, Math.max(size, room() / mostKeys)));
  }

  /** Returns the key's deadline, which has already passed if the key is not known. */
  long deadline(StoreKey<?> key) {
    Entry entry = entries.renew(key);
    return entry == null ? ExpiringValue.ALREADY : entry.deadline();
  }

  void remove(StoreKey<?> key) {
    entries.update(key, before -> null);
  }

  void clear() {
    entries.clear();
  }
}
