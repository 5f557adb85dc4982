package io.github.sluicecache.cache;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/** The end of one thread's work, for which others wait for a limited time. */
final class TimedLatch {
  private final long startNanos = System.nanoTime();
  private final CompletableFuture<Boolean> signal = new CompletableFuture<>();

  /**
   * Set directly in a {@code finally} block, before any call. After a stack overflow a call can
   * fail too, and the work must not seem to go on for ever.
   */
  volatile boolean over;

  void signal() {
    over = true;
    signal.complete(true);
  }

  /** Returns whether the work is still going on, and began less than this long ago. */
  boolean isRunningWithin(long nanos) {
    return !over && System.nanoTime() - startNanos < nanos;
  }

  /**
   * Returns a future of whether the work ends within this long of its start. It may be completed by
   * the JDK's shared timer, so nothing slow may depend on it directly.
   */
  CompletableFuture<Boolean> within(long nanos) {
    long left = nanos - (System.nanoTime() - startNanos);
    return over || left <= 0
        ? CompletableFuture.completedFuture(over)
        : signal.copy().completeOnTimeout(false, left, TimeUnit.NANOSECONDS);
  }

  /** Waits for the same answer. An interrupt ends the wait with false, and stays set. */
  boolean await(long nanos) {
    try {
      return within(nanos).get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } catch (ExecutionException e) {
      throw new AssertionError("the signal never fails", e);
    }
  }

  boolean awaitFromNow(long nanos) {
    return await(System.nanoTime() - startNanos + nanos);
  }
}
