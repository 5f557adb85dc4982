package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterControl;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/** Knows which of the store's copies are stale and have yet to be removed, in bounded memory. */
final class StaleKeyTracker<K> {
  /*
   * A stale key has a mark, and reads as absent. Only a holder of the key's lock takes a mark away,
   * and only the one that it saw before it called the store, so a newer mark is never lost.
   *
   * When the whole cache is invalidated, or there are too many marks to keep, a new epoch begins in
   * which every copy is stale unless it was written in that epoch. This lasts until the store has
   * been cleared, and so it also works on a store that cannot clear itself.
   */

  static final int MOST_MARKS = 1 << 15;
  private static final long MOST_FRESH_KEYS = 1 << 20;

  /** What is known since everything in the store was last taken to be stale. */
  static final class Epoch<K> {
    final ConcurrentMap<StoreKey<K>, Object> marks = new ConcurrentHashMap<>();

    /** The only keys that may be served, or null once the store has been cleared. */
    volatile @Nullable WrittenKeys fresh;

    boolean needsClearing() {
      return fresh != null;
    }
  }

  private final AdmitterControl admitter;
  private final Set<StoreKey<K>> beingWritten;
  private volatile Epoch<K> epoch = new Epoch<>();

  /**
   * @param beingWritten a live view of the keys whose writes may yet reach the store
   */
  StaleKeyTracker(AdmitterControl admitter, Set<StoreKey<K>> beingWritten) {
    this.admitter = admitter;
    this.beingWritten = beingWritten;
  }

  Epoch<K> epoch() {
    return epoch;
  }

  /**
   * Records that the store was cleared. It waits for {@link #markAll} to have made all its marks.
   */
  synchronized void cleared(Epoch<K> since) {
    since.fresh = null;
  }

  /** Returns whether the store's copy must not be served. Ask before reading it. */
  boolean isStale(StoreKey<K> key) {
    Epoch<K> now = epoch;
    // Once the list is gone the marks are complete, so it must be read first.
    WrittenKeys fresh = now.fresh;
    return now.marks.containsKey(key)
        || (fresh != null && fresh.deadline(key) == ExpiringValue.ALREADY);
  }

  void mark(StoreKey<K> key) {
    Epoch<K> now = epoch;
    now.marks.put(key, new Object());
    if (now.marks.size() > MOST_MARKS) {
      overflow(now);
    }
  }

  private synchronized void overflow(Epoch<K> full) {
    if (epoch.equals(full)) {
      markAll();
    }
  }

  /** Takes every copy to be stale, and returns the epoch that needs the store cleared. */
  synchronized Epoch<K> markAll() {
    var next = new Epoch<K>();
    next.fresh = new WrittenKeys(admitter, MOST_FRESH_KEYS);
    epoch = next;
    // A write that is under way could land after the store is cleared.
    beingWritten.forEach(key -> next.marks.put(key, new Object()));
    return next;
  }

  /** Returns the removals that are owed, counting a clearing of the store as one. */
  long pending() {
    Epoch<K> now = epoch;
    return now.marks.size() + (now.needsClearing() ? 1L : 0L);
  }
}
