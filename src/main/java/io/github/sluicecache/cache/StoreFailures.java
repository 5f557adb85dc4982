package io.github.sluicecache.cache;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Counts the store's failures, and decides whether they reach the caller.
 *
 * <p>An earlier interrupt is put aside during every call to the store, since it would close a file
 * channel for all threads.
 */
final class StoreFailures {
  final AtomicLong reads = new AtomicLong();
  final AtomicLong writes = new AtomicLong();

  private final AtomicLong hidden = new AtomicLong();
  private final boolean tolerated;

  StoreFailures(boolean tolerated) {
    this.tolerated = tolerated;
  }

  /** Returns the store's value. A failure that is tolerated counts as a miss. */
  <K, V> @Nullable V get(CacheStore<K, V> store, K key) {
    boolean interrupted = Thread.interrupted();
    try {
      return store.get(key);
    } catch (Throwable e) {
      interrupted |= e instanceof InterruptedException;
      reads.incrementAndGet();
      raise(e);
      return null;
    } finally {
      restore(interrupted);
    }
  }

  /** Makes a call, and returns what it threw or null. */
  static @Nullable Throwable attempt(Runnable call) {
    boolean interrupted = Thread.interrupted();
    try {
      call.run();
      return null;
    } catch (Throwable e) {
      interrupted |= e instanceof InterruptedException;
      return e;
    } finally {
      restore(interrupted);
    }
  }

  static void restore(boolean interrupted) {
    if (interrupted) {
      Thread.currentThread().interrupt();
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
      LoggerFactory.getLogger(CacheStore.class)
          .warn("The cache's store failed (" + count + " so far)", failure);
    }
  }
}
