package io.github.sluicecache.cache;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys whose stale copies the store has yet to remove, and the task that tries again.
 *
 * <p>Any call to a wrapper may start a round of that task, on another thread, since a removal can
 * hang. A wrapper without an executor may have a store that only one thread can use at a time. So
 * its rounds are short, and the call waits for them, though not for long.
 */
final class RemovalRetries<V> {
  /** Beyond this many keys, one pending clear takes the place of them all. */
  static final int MOST_KEYS = 1 << 15;

  /** A round that fails is followed by another after this many calls, or this much time. */
  private static final int PAUSE_CALLS = 1024;

  private static final Duration PAUSE = Duration.ofSeconds(1);
  private static final Duration SHORT_ROUND = Duration.ofMillis(2);
  private static final Duration LONGEST_WAIT = Duration.ofMillis(100);

  /** Rounds overlap only if they hang, and a hung disk must not take a thread each second. */
  private static final int MOST_ROUNDS = 4;

  private final GuardedStore<?, V> guard;
  private final @Nullable Executor executor;
  private final Queue<KeyRecord<V>> queue = new ConcurrentLinkedQueue<>();
  private final AtomicInteger queued = new AtomicInteger();
  private final AtomicInteger stale = new AtomicInteger();
  private final AtomicInteger rounds = new AtomicInteger();
  private final AtomicLong callsLeft = new AtomicLong(PAUSE_CALLS);
  private final AtomicLong dueNanos = new AtomicLong(System.nanoTime());
  private volatile long failuresSeen;

  RemovalRetries(GuardedStore<?, V> guard, @Nullable Executor executor) {
    this.guard = guard;
    this.executor = executor;
  }

  int count() {
    return stale.get();
  }

  /** Marks a key as stale. */
  void add(KeyRecord<V> record) {
    synchronized (record) {
      if (!record.awaitsRetry && record.tryPin()) {
        record.awaitsRetry = true;
        if (queued.getAndIncrement() == 0) {
          dueNanos.set(System.nanoTime() + PAUSE.toNanos());
        }
        queue.add(record);
      }
      if (record.awaitsRetry && !record.stale) {
        stale.incrementAndGet();
        record.stale = true;
      }
    }
    if (queued.get() > MOST_KEYS) {
      overflow();
    }
  }

  void remove(KeyRecord<V> record) {
    if (record.stale) {
      synchronized (record) {
        stale.addAndGet(record.stale ? -1 : 0);
        record.stale = false;
      }
    }
  }

  /** A key that is being written keeps its mark, as its value may land after the clear. */
  private synchronized void overflow() {
    if (queued.get() > MOST_KEYS) {
      List<KeyRecord<V>> locked = queue.stream().filter(KeyRecord::tryLock).toList();
      guard.distrust();
      locked.forEach(this::remove);
      locked.forEach(KeyRecord::unlock);
      visit(Long.MAX_VALUE, record -> true);
    }
  }

  /** Ends a pause early, since the store may work again. */
  void onWriteSucceeded() {
    long failures = guard.failures.writes.get();
    if (failures != failuresSeen) {
      failuresSeen = failures;
      callsLeft.updateAndGet(left -> left <= PAUSE_CALLS ? 0 : left);
    }
  }

  /** Starts a round if one is due. */
  void prompt() {
    if (queued.get() > 0 || guard.awaitsClear()) {
      startIfDue();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A round reports its own failures.
  private void startIfDue() {
    long due = dueNanos.get();
    long now = System.nanoTime();
    boolean afterCalls = callsLeft.decrementAndGet() < 0;
    if ((afterCalls || now - due >= 0)
        && rounds.get() < MOST_ROUNDS
        && dueNanos.compareAndSet(due, now + PAUSE.toNanos())) {
      // The executor has had its chance if the last round never ended.
      boolean lastEnded = callsLeft.getAndSet(Long.MAX_VALUE) <= PAUSE_CALLS;
      if (executor == null) {
        CompletableFuture.runAsync(() -> round(SHORT_ROUND.toNanos()))
            .copy()
            .completeOnTimeout(null, LONGEST_WAIT.toNanos(), NANOSECONDS)
            .join();
      } else if (!lastEnded
          || StoreFailures.attempt(() -> executor.execute(() -> round(Long.MAX_VALUE))) != null) {
        CompletableFuture.runAsync(() -> round(Long.MAX_VALUE));
      }
    }
  }

  /**
   * Goes on until more removals have failed than succeeded, so that a dead disk is asked seldom.
   */
  private void round(long nanos) {
    int[] lead = {0};
    boolean[] removedAny = {false};
    rounds.incrementAndGet();
    try {
      if (guard.retryClear()) {
        visit(
            nanos,
            record -> {
              boolean removed = retry(record);
              removedAny[0] |= removed;
              lead[0] += removed ? 1 : -1;
              return lead[0] >= 0;
            });
      }
    } finally {
      rounds.decrementAndGet();
      callsLeft.set(removedAny[0] ? 0 : PAUSE_CALLS);
    }
  }

  /** Tries everything that is owed once, on this thread. */
  void retryAll() {
    guard.retryClear();
    for (KeyRecord<V> record : List.copyOf(guard.records.values())) {
      // A round on another thread may be at this key.
      if (record.stale && record.lock(GuardedStore.LONGEST_WAIT)) {
        record.unlock();
        retry(record);
      }
    }
    visit(Long.MAX_VALUE, record -> true);
  }

  /** Takes keys in turn while the action says to, and sends those that stay stale to the back. */
  private void visit(long nanos, Predicate<KeyRecord<V>> action) {
    long start = System.nanoTime();
    boolean more = true;
    KeyRecord<V> record;
    for (int left = queued.get(); more && left > 0 && (record = queue.poll()) != null; left--) {
      more = action.test(record) && System.nanoTime() - start < nanos;
      synchronized (record) {
        record.awaitsRetry = record.stale;
        if (record.stale) {
          queue.add(record);
        } else {
          queued.decrementAndGet();
          record.unpin();
        }
      }
    }
  }

  private boolean retry(KeyRecord<V> record) {
    KeyWriter<?, V> writer = KeyWriter.ifFree(guard, record);
    if (writer != null) {
      try (writer) {
        if (record.stale) {
          writer.remove();
        }
      }
      guard.failures.hide(writer.failure);
    }
    return !record.stale;
  }
}
