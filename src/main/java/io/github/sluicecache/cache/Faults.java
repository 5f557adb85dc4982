package io.github.sluicecache.cache;

import io.github.sluicecache.support.Logs;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts the store's failures, and decides whether they reach the caller. */
final class Faults {
  private final AtomicLong reads = new AtomicLong();
  private final AtomicLong writes = new AtomicLong();
  private final AtomicLong hidden = new AtomicLong();
  private final boolean tolerated;

  Faults(boolean tolerated) {
    this.tolerated = tolerated;
  }

  void readFailed() {
    reads.incrementAndGet();
  }

  void writeFailed() {
    writes.incrementAndGet();
  }

  /** Throws the failure, if there is one, unless the caller has chosen to carry on without it. */
  void raise(@Nullable RuntimeException failure) {
    if (failure != null && !tolerated) {
      throw failure;
    }
    hide(failure);
  }

  /** Logs a failure that no caller will see, ever more rarely, so a dead disk fills no log. */
  void hide(@Nullable RuntimeException failure) {
    long count = failure == null ? 0 : hidden.incrementAndGet();
    if (Long.bitCount(count) == 1) {
      Logs.warn(CacheStore.class, "The cache's store failed (" + count + " so far)", failure);
    }
  }

  StoreStats stats(long droppedWrites, long queuedBytes) {
    return new StoreStats(reads.get(), writes.get(), droppedWrites, queuedBytes);
  }
}
