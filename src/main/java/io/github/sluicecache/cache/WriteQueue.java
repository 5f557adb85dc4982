package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Admitted values on their way to the store, which can be read until they are there. They are
 * written by the thread that brought them, or else by an executor through a queue bounded in bytes.
 */
final class WriteQueue<K, V> {
  /** Even an empty value has a task and a key waiting with it. */
  private static final long LEAST_ROOM = 64;

  private static final long LONGEST_DRAIN_WAIT_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final ConcurrentMap<StoreKey<K>, Write> waiting = new ConcurrentHashMap<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final LongAdder dropped = new LongAdder();
  private final GuardedStore<K, V> store;
  private final AdmitterCalls<K, V> admissions;
  private final @Nullable Executor executor;
  private final long limit;

  WriteQueue(
      GuardedStore<K, V> store,
      AdmitterCalls<K, V> admissions,
      @Nullable Executor executor,
      long limit) {
    this.store = store;
    this.admissions = admissions;
    this.executor = executor;
    this.limit = limit;
  }

  /** Returns a value that is waiting or stored, and reports the hit, or else returns null. */
  @Nullable ExpiringValue<V> read(StoreKey<K> key) {
    Write write = waiting.get(key);
    ExpiringValue<V> item = write != null && write.isCurrent() ? write.item : store.read(key);
    if (item != null) {
      admissions.readHit(key.key(), item.value());
    }
    return item;
  }

  /**
   * Decides whether to store a value, without waiting or calling the store.
   *
   * @param queued whether the executor is to write it, if there is one
   * @return the write, which the caller must run once it holds no lock, or null if there is none
   */
  @Nullable Runnable offer(
      StoreKey<K> key,
      ExpiringValue<V> item,
      FillLeases.Lease lease,
      Supplier<Advice> advice,
      boolean queued) {
    if (!lease.isValid() || store.lifetimes.hasPassed(item.deadline())) {
      return null;
    }
    long bytes = admissions.bytes(item.value());
    Executor writer = queued ? executor : null;
    long room =
        writer == null
            ? 0
            : Math.max(admissions.heapBytes(item.value()), Math.min(LEAST_ROOM, limit));
    if (!admissions.settle(key.key(), advice.get(), bytes)) {
      return null;
    } else if (!reserve(room)) {
      dropped.increment();
      admissions.admitter().writeFailed(key.key(), bytes);
      return null;
    }
    var write = new Write(key, item, lease.share(), bytes, room);
    waiting.merge(key, write, (other, mine) -> mine.isCurrent() ? mine : other);
    return writer == null ? () -> store.failures.raise(write.run()) : () -> write.submit(writer);
  }

  private boolean reserve(long room) {
    return room == 0
        || room
            <= limit - queuedBytes.getAndUpdate(used -> room <= limit - used ? used + room : used);
  }

  /** Makes the writes that have not begun, on this thread. */
  void writeWaiting() {
    Throwables.<Write>attemptAll(
        List.copyOf(waiting.values()), write -> store.failures.raise(write.run()));
  }

  /** Waits a limited time for the writes that other threads have begun. */
  void awaitWriting() {
    long start = System.nanoTime();
    for (Write write : List.copyOf(waiting.values())) {
      write.done.awaitFromNow(LONGEST_DRAIN_WAIT_NANOS - (System.nanoTime() - start));
    }
  }

  long dropped() {
    return dropped.sum();
  }

  long queuedBytes() {
    return queuedBytes.get();
  }

  /** One write. A later change cancels it by revoking its lease. */
  private final class Write {
    final StoreKey<K> key;
    final ExpiringValue<V> item;
    final FillLeases.Lease lease;
    final long bytes;
    final long room;
    final AtomicBoolean claimed = new AtomicBoolean();
    final TimedLatch done = new TimedLatch();
    boolean written;

    Write(StoreKey<K> key, ExpiringValue<V> item, FillLeases.Lease lease, long bytes, long room) {
      this.key = key;
      this.item = item;
      this.lease = lease;
      this.bytes = bytes;
      this.room = room;
    }

    boolean isCurrent() {
      return lease.isValid() && !store.lifetimes.hasPassed(item.deadline());
    }

    void submit(Executor writer) {
      try {
        writer.execute(() -> store.failures.hide(run()));
      } catch (Throwable e) {
        if (claimed.compareAndSet(false, true)) {
          dropped.increment();
          finish();
        }
        if (!(e instanceof RejectedExecutionException)) {
          throw e;
        }
      }
    }

    /** Returns the store's failure or null. */
    @Nullable Throwable run() {
      if (!claimed.compareAndSet(false, true)) {
        return null;
      }
      try {
        return store.attempt(
            key, /* waits= */ false, change -> written = isCurrent() && change.put(item, bytes));
      } finally {
        finish();
      }
    }

    private void finish() {
      waiting.remove(key, this);
      lease.release();
      queuedBytes.addAndGet(-room);
      if (!written) {
        admissions.admitter().writeFailed(key.key(), bytes);
      }
      done.signal();
    }
  }
}
