package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Admitted values on their way to the store, which can be read until they are there. They are
 * written by the thread that brought them, or else by an executor through a queue bounded in bytes.
 */
final class Fills<K, V> {
  /** Even an empty value has a task and a key waiting with it. */
  private static final long LEAST_ROOM = 64;

  private final ConcurrentMap<Object, Fill> waiting = new ConcurrentHashMap<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final LongAdder dropped = new LongAdder();
  private final GuardedStore<K, V> store;
  private final Admissions<K, V> admissions;
  private final @Nullable Executor executor;
  private final long queueBytes;

  Fills(
      GuardedStore<K, V> store,
      Admissions<K, V> admissions,
      @Nullable Executor executor,
      long queueBytes) {
    this.store = store;
    this.admissions = admissions;
    this.executor = executor;
    this.queueBytes = queueBytes;
  }

  /** Returns a value that is waiting or stored, and reports the hit, or else returns null. */
  @Nullable Dated<V> read(K key, Object id) {
    Fill fill = waiting.get(id);
    Dated<V> item = fill != null && fill.isCurrent() ? fill.item : store.read(key, id);
    if (item != null) {
      admissions.readHit(key, item.value());
    }
    return item;
  }

  /**
   * Decides whether to store a value, without waiting or calling the store.
   *
   * @return the write, which the caller must run once it holds no lock, or null if there is none
   */
  @Nullable Runnable offer(K key, Dated<V> item, Ticket ticket, Supplier<Advice> advice) {
    if (!ticket.stands() || store.lifetimes.hasPassed(item.deadline())) {
      return null;
    }
    long bytes = admissions.bytes(item.value());
    if (!admissions.settle(key, advice.get(), bytes)) {
      return null;
    }
    long room = executor == null ? 0 : Math.max(bytes, Math.min(LEAST_ROOM, queueBytes));
    if (!reserve(room)) {
      dropped.increment();
      admissions.admitter().writeFailed(key, bytes);
      return null;
    }
    var fill = new Fill(key, item, store.share(ticket), bytes, room);
    waiting.merge(ticket.id, fill, (other, mine) -> mine.isCurrent() ? mine : other);
    return fill::start;
  }

  private boolean reserve(long room) {
    return room == 0
        || room
            <= queueBytes
                - queuedBytes.getAndUpdate(used -> room <= queueBytes - used ? used + room : used);
  }

  StoreStats stats() {
    return store.faults.stats(dropped.sum(), queuedBytes.get());
  }

  /** One write. A later change cancels it by tearing up its ticket. */
  private final class Fill {
    final K key;
    final Dated<V> item;
    final Ticket ticket;
    final long bytes;
    final long room;
    final AtomicBoolean claimed = new AtomicBoolean();
    boolean written;

    Fill(K key, Dated<V> item, Ticket ticket, long bytes, long room) {
      this.key = key;
      this.item = item;
      this.ticket = ticket;
      this.bytes = bytes;
      this.room = room;
    }

    boolean isCurrent() {
      return ticket.stands() && !store.lifetimes.hasPassed(item.deadline());
    }

    void start() {
      if (executor == null) {
        store.faults.raise(write());
        return;
      }
      try {
        executor.execute(() -> store.faults.hide(write()));
      } catch (RejectedExecutionException e) {
        abandon();
      } catch (RuntimeException | Error e) {
        abandon();
        throw e;
      }
    }

    private void abandon() {
      if (claimed.compareAndSet(false, true)) {
        dropped.increment();
        finish();
      }
    }

    private @Nullable RuntimeException write() {
      if (!claimed.compareAndSet(false, true)) {
        return null;
      }
      try {
        return store.changeIfFree(
            key, ticket.id, change -> written = isCurrent() && change.put(item));
      } finally {
        finish();
      }
    }

    private void finish() {
      waiting.remove(ticket.id, this);
      store.release(ticket);
      queuedBytes.addAndGet(-room);
      if (!written) {
        admissions.admitter().writeFailed(key, bytes);
      }
    }
  }
}
