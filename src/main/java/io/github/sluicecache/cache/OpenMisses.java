package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import org.jspecify.annotations.Nullable;

/** The recent misses that the caller has yet to fill with a put. The oldest are forgotten. */
final class OpenMisses<K, V> {
  private static final int KEYS = 1 << 15;

  /** Misses that are never filled must not make every later write of the key pass for a fill. */
  private static final int MOST_RACERS = 256;

  private static final long RACE_MILLIS = 10_000;

  /** The misses on one key. */
  static final class Miss {
    private volatile long version;
    private volatile long millis;

    // Guarded by this.
    private int unobserved;
    private Advice advice = Advice.REFUSE;

    /** Guarded by the key's entry in the map. */
    private int unfilled;

    /** Returns whether a put at this time may be racing with others to fill the same miss. */
    boolean isRecent(long now) {
      return now - millis < RACE_MILLIS;
    }

    /** Returns the store's version of the key from just before one of the reads. */
    long version() {
      return version;
    }
  }

  private final RecentKeyMap<Miss> misses = new RecentKeyMap<>(() -> KEYS, miss -> 1);
  private final AdmitterCalls<K, V> admissions;

  OpenMisses(AdmitterCalls<K, V> admissions) {
    this.admissions = admissions;
  }

  /** Reports a miss. Where sizes differ, the policy hears of it only when the value has come. */
  void add(StoreKey<K> key, long millis, long version) {
    boolean deferred = admissions.sizer() != null;
    Advice advice = admissions.readMisses(key.key(), null, deferred ? 0 : 1);
    if (deferred) {
      admissions.admitter().deferMiss();
    }
    misses.update(
        key,
        earlier -> {
          Miss miss = earlier == null ? new Miss() : earlier;
          miss.version = version;
          miss.millis = millis;
          miss.unfilled = Math.min(MOST_RACERS, miss.unfilled + 1);
          synchronized (miss) {
            miss.unobserved = Math.min(MOST_RACERS, miss.unobserved + (deferred ? 1 : 0));
            miss.advice = AdmitterCalls.either(miss.advice, advice);
          }
          return miss;
        });
  }

  /** Returns the miss that a put of the key fills, or null if the put is a write of its own. */
  @Nullable Miss take(StoreKey<K> key) {
    Miss miss = misses.get(key);
    if (miss != null) {
      misses.update(key, open -> open == null || --open.unfilled == 0 ? null : open);
    }
    return miss;
  }

  /** Returns the advice on a fill, which is to admit if any of the racing misses had it. */
  Advice advise(K key, Miss miss, long bytes) {
    synchronized (miss) {
      for (; miss.unobserved > 0; miss.unobserved--) {
        miss.advice =
            AdmitterCalls.either(
                miss.advice, admissions.admitter().observeDeferred(key, false, bytes));
      }
      return miss.advice;
    }
  }
}
