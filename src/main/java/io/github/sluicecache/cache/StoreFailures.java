package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Logs;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Calls the store, counts its failures, and decides whether they reach the caller. */
final class StoreFailures {
  final AtomicLong reads = new AtomicLong();
  final AtomicLong writes = new AtomicLong();
  private final AtomicLong hidden = new AtomicLong();
  private final boolean tolerated;

  StoreFailures(boolean tolerated) {
    this.tolerated = tolerated;
  }

  /**
   * Makes one call to the store, and returns what it threw or null. An earlier interrupt is put
   * aside meanwhile, since it would close a file channel for every thread.
   */
  static @Nullable Throwable attempt(Runnable call) {
    boolean interrupted = Thread.interrupted();
    try {
      call.run();
      return null;
    } catch (Throwable e) {
      interrupted |= e instanceof InterruptedException;
      return e;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Throws the failure, if there is one, unless the caller has chosen to carry on without it. */
  void raise(@Nullable Throwable failure) {
    if (failure != null && !tolerated) {
      throw Throwables.<RuntimeException>rethrow(failure);
    }
    hide(failure);
  }

  /** Logs a failure that no caller will see, ever more rarely, so a dead disk fills no log. */
  void hide(@Nullable Throwable failure) {
    long count = failure == null ? 0 : hidden.incrementAndGet();
    if (Long.bitCount(count) == 1) {
      Logs.warn(CacheStore.class, "The cache's store failed (" + count + " so far)", failure);
    }
  }
}
