package io.github.sluicecache.cache;

import java.util.Collections;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Tries again what the store failed to remove, until it succeeds. Any call to a wrapper prompts it.
 */
final class RemovalRetries<K> {
  /*
   * A round removes marked keys until more have failed than succeeded. After a round that removed
   * none, the next is put off for twice as many calls, or for a second, so a dead disk is asked
   * seldom. A write that succeeds ends one such pause early.
   *
   * A round runs on the wrapper's executor. A wrapper without one may have a store that only one
   * thread can use at a time. So its rounds are short, and the call that starts one waits for it,
   * though not for long: a removal that hangs must not hold up another key.
   *
   * A round that makes no progress for a second may be hung, or the executor may have dropped it.
   * The next one then starts without it, on the JDK's pool. Only a few may be inside the store at
   * once, since a hung disk would otherwise take a thread each second.
   */

  private static final long FIRST_PAUSE_CALLS = 16;
  private static final long MOST_CALLS_BETWEEN = 1024;
  private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long SHORT_ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long LONGEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final int MOST_ROUNDS_AT_ONCE = 4;

  private final GuardedStore<K, ?> guard;
  private final @Nullable Executor executor;
  private final AtomicReference<@Nullable Round> latest = new AtomicReference<>();
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicLong callsLeft = new AtomicLong();
  private volatile long lastProgressNanos;

  /**
   * Whether a removal has been left undone. Otherwise each mark is that of one which is under way.
   */
  private volatile boolean troubled;

  /** The count of failed writes when a write last ended a pause. */
  private volatile long failuresSeen;

  // The place among the keys is kept so that one bad key holds up no other.
  private Iterator<StoreKey<K>> keys = Collections.emptyIterator();
  private volatile long callsBetween;

  RemovalRetries(GuardedStore<K, ?> guard, @Nullable Executor executor) {
    this.guard = guard;
    this.executor = executor;
  }

  /** Follows anything that may have left a removal undone. */
  void noteLeftovers() {
    StaleKeyTracker.Epoch<K> epoch = guard.stale.epoch();
    if (!troubled && (!epoch.marks.isEmpty() || (epoch.needsClearing() && guard.canClear()))) {
      callsLeft.set(FIRST_PAUSE_CALLS);
      lastProgressNanos = System.nanoTime();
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
    if (!troubled && latest.get() == null) {
      return;
    }
    Round last = latest.get();
    boolean overdue = System.nanoTime() - lastProgressNanos > LONGEST_PAUSE_NANOS;
    boolean due = last == null ? callsLeft.decrementAndGet() < 0 || overdue : overdue;
    if (due && running.get() < MOST_ROUNDS_AT_ONCE) {
      var next = new Round();
      if (latest.compareAndSet(last, next)) {
        lastProgressNanos = System.nanoTime();
        next.start(last == null ? executor : null);
      }
    }
  }

  /** One pass over the marked keys. */
  private final class Round {
    @SuppressWarnings("FutureReturnValueIgnored") // A round reports its own failures.
    void start(@Nullable Executor own) {
      if (own != null
          && StoreFailures.attempt(() -> own.execute(() -> run(Long.MAX_VALUE))) == null) {
        return;
      }
      long nanos = executor == null ? SHORT_ROUND_NANOS : Long.MAX_VALUE;
      var done = new TimedLatch();
      Throwable refusal =
          StoreFailures.attempt(
              () ->
                  CompletableFuture.runAsync(() -> run(nanos))
                      .whenComplete((unused, failure) -> done.signal()));
      if (refusal != null) {
        latest.compareAndSet(this, null);
      } else if (executor == null) {
        done.await(LONGEST_WAIT_NANOS);
      }
    }

    private void run(long nanos) {
      boolean succeeded = false;
      running.incrementAndGet();
      try {
        troubled = false;
        succeeded = removeSome(nanos);
      } finally {
        running.decrementAndGet();
        noteLeftovers();
        long pause = succeeded ? 0 : Math.min(MOST_CALLS_BETWEEN, 2 * callsBetween + 1);
        callsBetween = pause;
        callsLeft.set(pause);
        lastProgressNanos = System.nanoTime();
        latest.compareAndSet(this, null);
      }
    }
  }

  /** Returns whether the store seems to work. */
  private boolean removeSome(long nanos) {
    long start = System.nanoTime();
    StaleKeyTracker.Epoch<K> epoch = guard.stale.epoch();
    if (!clear(epoch)) {
      return false;
    }
    int removed = 0;
    int failed = 0;
    for (int left = epoch.marks.size();
        left > 0 && failed <= removed && System.nanoTime() - start < nanos;
        left--) {
      StoreKey<K> key = nextKey(epoch);
      if (key == null || remove(key, /* waits= */ false)) {
        removed++;
      } else {
        failed++;
      }
      lastProgressNanos = System.nanoTime();
    }
    return removed > 0 || failed == 0;
  }

  private synchronized @Nullable StoreKey<K> nextKey(StaleKeyTracker.Epoch<K> epoch) {
    keys = keys.hasNext() ? keys : epoch.marks.keySet().iterator();
    return keys.hasNext() ? keys.next() : null;
  }

  /** Tries everything that is owed once, on this thread. */
  void retryAll() {
    StaleKeyTracker.Epoch<K> epoch = guard.stale.epoch();
    clear(epoch);
    epoch.marks.keySet().forEach(key -> remove(key, /* waits= */ true));
  }

  /** Tries a pending clear now, on this thread. */
  void retryClear() {
    clear(guard.stale.epoch());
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
