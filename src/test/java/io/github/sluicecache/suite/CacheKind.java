package io.github.sluicecache.suite;

import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Testbed;
import io.github.sluicecache.Testbed.Health;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.trace.Trace;

/** The caches that the default policy must suit. Its admitter is told only the capacity. */
public enum CacheKind {
  LRU,
  FIFO,
  /** LRU with half the room that the admitter was told of. */
  HALF_ROOM,
  /** LRU whose items last for twice as many requests as it holds items. */
  EXPIRE_AFTER_WRITE,
  EXPIRE_AFTER_IDLE,
  /** LRU that is emptied three times, and loses every write for a twentieth of the trace. */
  FAULTS,
  SEGMENTED,
  S3_FIFO,
  CAFFEINE;

  private static final int PARTS = 20;

  /** Returns whether the cache protects reused items from a scan by itself. */
  public boolean resistsScans() {
    return compareTo(SEGMENTED) >= 0;
  }

  public Tally play(LongAdmitter admitter, Trace trace) {
    Testbed cache = testbed(admitter.capacity());
    int length = trace.length() / PARTS;
    for (int part = 0; part < PARTS; part++) {
      if (this == FAULTS) {
        cache.setHealth(part == 11 ? Health.DROPS_WRITES_SILENTLY : Health.SOUND);
        if (part == 4 || part == 8 || part == 16) {
          cache.clear();
        }
      }
      cache.play(admitter, trace, part * length, (part + 1) * length);
    }
    return cache.play(admitter, trace, PARTS * length, trace.length());
  }

  private Testbed testbed(long entries) {
    var cache = new Testbed(this == HALF_ROOM ? Math.max(1, entries / 2) : entries);
    return switch (this) {
      case LRU, HALF_ROOM, FAULTS -> cache;
      case FIFO -> cache.firstInFirstOut();
      case EXPIRE_AFTER_WRITE -> cache.expiringAfter(2 * entries);
      case EXPIRE_AFTER_IDLE -> cache.expiringAfterIdle(2 * entries);
      case SEGMENTED -> cache.evicting(SegmentedLru::new);
      case S3_FIFO -> cache.evicting(S3Fifo::new);
      case CAFFEINE -> cache.evicting(() -> new CaffeineKeys(entries));
    };
  }
}
