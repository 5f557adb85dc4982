package io.github.sluicecache.cache;

import java.util.Collections;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Tries again what the store failed to remove, until it succeeds. Any call to a wrapper prompts it.
 */
final class RemovalRetries<K> {
  /*
   * A round removes marked keys until one fails. After a failed round the next is put off for twice as
   * many calls, or for a second, so a dead disk is asked seldom. A write that succeeds ends one such
   * pause early.
   *
   * A round runs on the wrapper's executor. A wrapper without one may have a store that only one thread
   * can use at a time. So its rounds are short, and the call that starts one waits for it, though not
   * for long: a removal that hangs must not hold up another key.
   */

  private static final long FIRST_PAUSE_CALLS = 16;
  private static final long MOST_CALLS_BETWEEN = 1024;
  private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long SHORT_ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long LONGEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final GuardedStore<K, ?> guard;
  private final @Nullable Executor executor;
  private final AtomicBoolean running = new AtomicBoolean();
  private final AtomicLong callsLeft = new AtomicLong();
  private volatile long lastRoundNanos;

  /**
   * Whether a removal has been left undone. Otherwise each mark is that of one which is under way.
   */
  private volatile boolean troubled;

  /** The count of failed writes when a write last ended a pause. */
  private volatile long failuresSeen;

  // Guarded by running. The place among the keys is kept so that one bad key holds up no other.
  private Iterator<StoreKey<K>> keys = Collections.emptyIterator();
  private long callsBetween;

  RemovalRetries(GuardedStore<K, ?> guard, @Nullable Executor executor) {
    this.guard = guard;
    this.executor = executor;
  }

  /** Follows anything that may have left a removal undone. */
  void noteLeftovers() {
    StaleKeyTracker.Epoch<K> epoch = guard.stale.epoch();
    if (!troubled && (!epoch.marks.isEmpty() || (epoch.needsClearing() && guard.canClear()))) {
      callsLeft.set(FIRST_PAUSE_CALLS);
      lastRoundNanos = System.nanoTime();
      troubled = true;
    }
  }

  void onWriteSucceeded() {
    long failures = guard.failures.writes.get();
    if (failures != failuresSeen) {
      failuresSeen = failures;
      callsLeft.set(0);
    }
  }

  /** Starts a round if one is due. The caller must hold no key's lock. */
  void prompt() {
    if (troubled
        && (callsLeft.decrementAndGet() < 0
            || System.nanoTime() - lastRoundNanos > LONGEST_PAUSE_NANOS)
        && running.compareAndSet(false, true)) {
      start();
    }
  }

  private void start() {
    if (executor != null
        && StoreFailures.attempt(() -> executor.execute(() -> round(Long.MAX_VALUE))) == null) {
      return;
    }
    var done = new Completion();
    Throwable refusal =
        StoreFailures.attempt(
            () ->
                CompletableFuture.runAsync(() -> round(SHORT_ROUND_NANOS))
                    .whenComplete((unused, failure) -> done.signal()));
    if (refusal == null) {
      done.await(LONGEST_WAIT_NANOS);
    } else {
      running.set(false);
    }
  }

  private void round(long nanos) {
    boolean succeeded = false;
    try {
      troubled = false;
      succeeded = removeSome(nanos);
    } finally {
      noteLeftovers();
      callsBetween = succeeded ? 0 : Math.min(MOST_CALLS_BETWEEN, 2 * callsBetween + 1);
      callsLeft.set(callsBetween);
      lastRoundNanos = System.nanoTime();
      running.set(false);
    }
  }

  private boolean removeSome(long nanos) {
    long start = System.nanoTime();
    StaleKeyTracker.Epoch<K> epoch = guard.stale.epoch();
    if (!clear(epoch)) {
      return false;
    }
    for (int left = epoch.marks.size(); left > 0 && System.nanoTime() - start < nanos; left--) {
      keys = keys.hasNext() ? keys : epoch.marks.keySet().iterator();
      if (keys.hasNext() && !remove(keys.next(), /* waits= */ false)) {
        return false;
      }
    }
    return true;
  }

  /** Tries everything that is owed once, on this thread. */
  void retryAll() {
    StaleKeyTracker.Epoch<K> epoch = guard.stale.epoch();
    clear(epoch);
    epoch.marks.keySet().forEach(key -> remove(key, /* waits= */ true));
  }

  private boolean clear(StaleKeyTracker.Epoch<K> epoch) {
    if (epoch.needsClearing() && guard.canClear()) {
      guard.retryClear(epoch);
    }
    return !epoch.needsClearing() || !guard.canClear();
  }

  private boolean remove(StoreKey<K> key, boolean waits) {
    guard.failures.hide(
        guard.attempt(
            key,
            waits,
            change -> {
              if (isMarked(key)) {
                change.remove();
              }
            }));
    return !isMarked(key);
  }

  private boolean isMarked(StoreKey<K> key) {
    return guard.stale.epoch().marks.containsKey(key);
  }
}
