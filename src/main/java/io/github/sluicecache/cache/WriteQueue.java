package io.github.sluicecache.cache;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.sluicecache.Advice;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Admitted values on their way to the store, which can be read until they are there. They are
 * written by the thread that brought them, or else by an executor through a queue bounded in bytes.
 */
final class WriteQueue<K, V> {
  /** Even an empty value has a task and a key waiting with it. */
  private static final long LEAST_ROOM = 64;

  private static final Duration LONGEST_DRAIN = Duration.ofSeconds(10);

  final AtomicLong queuedBytes = new AtomicLong();
  final LongAdder dropped = new LongAdder();

  private final GuardedStore<K, V> guard;
  private final Admissions<K> admissions;
  private final Sizes<V> sizes;
  private final @Nullable Executor executor;
  private final long limit;

  /** One write. A later change cancels it by raising its key's version. */
  static final class Write<V> {
    final Item<V> item;
    final long room;
    final AtomicBoolean claimed = new AtomicBoolean();
    final CompletableFuture<Boolean> done = new CompletableFuture<>();

    Write(Item<V> item, long room) {
      this.item = item;
      this.room = room;
    }
  }

  WriteQueue(
      GuardedStore<K, V> guard,
      Admissions<K> admissions,
      Sizes<V> sizes,
      @Nullable Executor executor,
      long limit) {
    this.guard = guard;
    this.admissions = admissions;
    this.sizes = sizes;
    this.executor = executor;
    this.limit = limit;
  }

  /** Returns the key's value if it is waiting to be written. */
  @Nullable Item<V> find(K key, long hash) {
    KeyRecord<V> record = guard.records.get(new StoreKey(key, hash));
    Write<V> write = record == null ? null : record.queued;
    return write != null && write.item.isCurrent(guard.expiry) ? write.item : null;
  }

  /**
   * Decides whether to store a value, without waiting or calling the store.
   *
   * @param background whether the executor is to write it, if there is one
   * @return the write, which the caller must run once it holds no lock, or null if there is none
   */
  @Nullable Runnable offer(Item<V> item, Advice advice, boolean background) {
    if (!item.isCurrent(guard.expiry) || !admissions.settle(item.record.key, advice, item.bytes)) {
      return null;
    }
    Executor writer = background ? executor : null;
    long room = writer == null ? 0 : Math.max(sizes.onHeap(item), Math.min(LEAST_ROOM, limit));
    if (!item.record.tryPin()) {
      admissions.admitter.writeFailed(item.hash(), item.bytes);
      return null;
    } else if (!reserve(room)) {
      dropped.increment();
      finish(new Write<>(item, 0), /* written= */ false);
      return null;
    }
    var write = new Write<>(item, room);
    synchronized (item.record) {
      item.record.queued = write;
    }
    return writer == null ? () -> guard.failures.raise(run(write)) : () -> submit(write, writer);
  }

  private boolean reserve(long room) {
    return room == 0
        || room
            <= limit - queuedBytes.getAndUpdate(used -> room <= limit - used ? used + room : used);
  }

  private void submit(Write<V> write, Executor writer) {
    try {
      writer.execute(() -> guard.failures.hide(run(write)));
    } catch (Throwable e) {
      if (!write.claimed.getAndSet(true)) {
        dropped.increment();
        finish(write, /* written= */ false);
      }
      if (!(e instanceof RejectedExecutionException)) {
        throw e;
      }
    }
  }

  /** Returns the store's failure or null. */
  private @Nullable Throwable run(Write<V> write) {
    if (write.claimed.getAndSet(true)) {
      return null;
    }
    Item<V> item = write.item;
    boolean written = false;
    try (KeyWriter<K, V> writer = KeyWriter.ifFree(guard, item.record)) {
      if (writer == null || !item.isCurrent(guard.expiry)) {
        return null;
      }
      written = writer.put(item.value, item.deadline, item.bytes);
      return writer.failure;
    } finally {
      finish(write, written);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void finish(Write<V> write, boolean written) {
    KeyRecord<V> record = write.item.record;
    synchronized (record) {
      record.queued = record.queued == write ? null : record.queued;
    }
    record.unpin();
    if (!written) {
      admissions.admitter.writeFailed(write.item.hash(), write.item.bytes);
    }
    queuedBytes.addAndGet(-write.room);
    write.done.complete(true);
  }

  /** Makes the writes that have not begun, on this thread. */
  void writeWaiting() {
    Throwables.<Write<V>>attemptAll(waiting(), write -> guard.failures.raise(run(write)));
  }

  /** Waits a limited time for the writes that other threads have begun. */
  void awaitWriting() {
    CompletableFuture.allOf(
            waiting().stream().map(write -> write.done).toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, LONGEST_DRAIN.toNanos(), NANOSECONDS)
        .join();
  }

  private List<Write<V>> waiting() {
    return guard.records.values().stream()
        .flatMap(record -> Stream.ofNullable(record.queued))
        .toList();
  }
}
