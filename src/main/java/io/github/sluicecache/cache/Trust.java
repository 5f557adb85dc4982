package io.github.sluicecache.cache;

import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Which of the store's contents may be served, and until when, in bounded memory. */
final class Trust<K> {
  /*
   * A key whose old value could not be removed is a suspect, and reads as absent. Past a limit the
   * suspects cannot all be remembered, so a new era begins in which nothing is served but what is on
   * the roster of keys written since. The roster is dropped once the store has been cleared.
   * Invalidating everything is the same step, and so works on a store that cannot clear itself.
   *
   * With a fixed lifetime the roster is always kept, since it is what remembers the deadlines.
   */
  static final int MAX_SUSPECTS = 1 << 15;
  private static final long MAX_TEMPORARY_ROSTER = 1 << 20;

  /** What is known since the last time that everything in the store was distrusted. */
  static final class Era<K> {
    private final long generation;
    private final Set<Object> suspects = ConcurrentHashMap.newKeySet();
    private final Queue<K> retries = new ConcurrentLinkedQueue<>();
    private final AtomicLong successes = new AtomicLong();
    private volatile @Nullable Generations<Long> roster;
    private volatile boolean needsClearing;

    private Era(long generation, @Nullable Generations<Long> roster, boolean needsClearing) {
      this.generation = generation;
      this.roster = roster;
      this.needsClearing = needsClearing;
    }

    /** Records a value whose write began in this era. */
    void written(Object id, long deadline) {
      Generations<Long> listed = roster;
      if (listed != null) {
        listed.update(id, before -> deadline);
      }
      suspects.remove(id);
    }
  }

  private final boolean keepsDeadlines;
  private final LongSupplier capacity;
  private volatile Era<K> era;

  Trust(boolean keepsDeadlines, LongSupplier capacity) {
    this.keepsDeadlines = keepsDeadlines;
    this.capacity = capacity;
    this.era = new Era<>(0, keepsDeadlines ? newRoster() : null, /* needsClearing= */ false);
  }

  private Generations<Long> newRoster() {
    return new Generations<>(
        () -> {
          long keys = Math.max(MAX_SUSPECTS, capacity.getAsLong());
          return keepsDeadlines ? keys : Math.min(keys, MAX_TEMPORARY_ROSTER);
        });
  }

  Era<K> era() {
    return era;
  }

  /** Returns how many times everything has been invalidated. */
  long generation() {
    return era.generation;
  }

  /** Returns the time until which the store's copy may be served. Ask before reading it. */
  long deadline(Object id) {
    Era<K> now = era;
    Generations<Long> roster = now.roster;
    if (now.suspects.contains(id)) {
      return Dated.ALREADY;
    } else if (roster == null) {
      return Dated.NEVER;
    }
    Long listed = roster.renew(id);
    return listed == null ? Dated.ALREADY : listed;
  }

  boolean isSuspect(Object id) {
    return era.suspects.contains(id);
  }

  void removed(Object id) {
    era.suspects.remove(id);
  }

  void suspect(K key, Object id) {
    Era<K> now = era;
    if (now.suspects.add(id)) {
      now.retries.add(key);
      if (now.suspects.size() > MAX_SUSPECTS) {
        overflow(now);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private synchronized void overflow(Era<K> full) {
    if (era == full) {
      era = new Era<>(full.generation, newRoster(), /* needsClearing= */ true);
    }
  }

  /** Distrusts everything that is stored, tears up every ticket, and returns the era to clear. */
  synchronized Era<K> invalidateAll() {
    era = new Era<>(era.generation + 1, newRoster(), /* needsClearing= */ true);
    return era;
  }

  /** Returns a suspect whose removal has not been tried again, or null. */
  @Nullable K nextRetry() {
    return era.retries.poll();
  }

  /** Counts a change that succeeded, and returns an era to clear now, ever more rarely, or null. */
  @Nullable Era<K> nextClearing() {
    Era<K> now = era;
    return now.needsClearing && Long.bitCount(now.successes.incrementAndGet()) == 1 ? now : null;
  }

  /** Records that the store was cleared after the era began. */
  void cleared(Era<K> since) {
    since.needsClearing = false;
    if (!keepsDeadlines) {
      since.roster = null;
    }
  }
}
