package io.github.sluicecache.cache;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedByInterruptException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One load of one key, with the thread that owns it and the gets that have joined it. */
final class Load<V> {
  /** The load that each thread is waiting for, in any cache. */
  private static final Map<Thread, Load<?>> AWAITED = new ConcurrentHashMap<>();

  /** The load has this pinned until it is complete. */
  final KeyRecord<V> record;

  /** Null once the load no longer depends on the thread that started it. */
  volatile @Nullable Thread owner = Thread.currentThread();

  /**
   * Stops further gets from joining. It is set directly in {@code finally} blocks, since after a
   * stack overflow a call could fail too.
   */
  volatile boolean over;

  // Guarded by the record.
  long version;
  private int gets = 1;
  private boolean claimed;
  private long firstJoinNanos;
  private @Nullable CompletableFuture<Boolean> ended;

  // Published by ended.
  private @Nullable V value;
  private @Nullable Throwable failure;
  private boolean shareable;

  /** A get that has joined a load, and will give up on it at some time. */
  record Waiter<V>(Load<V> load, CompletableFuture<Boolean> ended, boolean counted) {
    /** Returns whether the load ended in time. An interrupt ends the wait, and stays set. */
    boolean await() {
      try {
        return ended.get();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return false;
      } catch (ExecutionException e) {
        throw new AssertionError("the signal never fails", e);
      }
    }
  }

  Load(KeyRecord<V> record) {
    this.record = record;
  }

  /** Makes this the key's load and returns null, or else joins the one that is under way. */
  @Nullable Waiter<V> startOrJoin(Duration patience) {
    Waiter<V> waiter;
    synchronized (record) {
      Load<V> other = record.load;
      if (other == null || other.over || other.version != record.version) {
        version = record.version;
        record.load = this;
        return null;
      }
      waiter = other.join(patience);
    }
    record.unpin();
    return waiter;
  }

  /** Patience grows with the logarithm of the gets, so that they do not all give up at once. */
  private Waiter<V> join(Duration patience) {
    if (ended == null) {
      ended = new CompletableFuture<>();
      firstJoinNanos = System.nanoTime();
    }
    long nanos = patience.toNanos() * (Integer.SIZE - Integer.numberOfLeadingZeros(gets++));
    long left = nanos - (System.nanoTime() - firstJoinNanos);
    return new Waiter<>(this, ended.copy().completeOnTimeout(false, left, NANOSECONDS), !claimed);
  }

  /**
   * Takes the right to complete the load, and returns its gets. It returns 0 to all but the first.
   */
  int claim() {
    synchronized (record) {
      boolean first = !claimed;
      claimed = true;
      return first ? gets : 0;
    }
  }

  /** Serves the gets that have joined. Follows {@link #claim}. */
  @SuppressWarnings("ReferenceEquality")
  void complete(@Nullable V value, @Nullable Throwable failure, boolean shareable) {
    this.value = value;
    this.failure = failure;
    this.shareable = shareable;
    CompletableFuture<Boolean> signal;
    synchronized (record) {
      record.load = record.load == this ? null : record.load;
      signal = ended;
    }
    record.unpin();
    if (signal != null) {
      signal.complete(true);
    }
  }

  /** An interrupt, a cancellation or an error says nothing of the backing store. */
  boolean isOwnersTrouble(Throwable thrown) {
    return (Thread.currentThread().equals(owner) && Thread.currentThread().isInterrupted())
        || thrown instanceof Error
        || Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
            .limit(16)
            .anyMatch(
                cause ->
                    cause instanceof InterruptedException
                        || cause instanceof CancellationException
                        || cause instanceof ClosedByInterruptException
                        || (cause instanceof InterruptedIOException
                            && !(cause instanceof SocketTimeoutException)));
  }

  /**
   * Notes that this thread is about to wait, and returns false if the load is itself waiting for
   * this thread. Follow it with {@link #endWait} in either case.
   */
  boolean beginWait() {
    AWAITED.put(Thread.currentThread(), this);
    Load<?> load = this;
    // The bound ends the walk round a cycle of other threads, which one of those will break.
    for (int steps = AWAITED.size(); load != null && steps >= 0; steps--) {
      Thread next = load.owner;
      if (Thread.currentThread().equals(next)) {
        return false;
      }
      load = next == null || load.over ? null : AWAITED.get(next);
    }
    return true;
  }

  static void endWait() {
    AWAITED.remove(Thread.currentThread());
  }

  /** Returns whether the outcome is one for the gets that joined, once the load has ended. */
  boolean isShareable() {
    return shareable;
  }

  /** Returns the value, or throws the very failure of the loader. */
  @Nullable V outcome() {
    if (failure != null) {
      throw Throwables.<RuntimeException>rethrow(failure);
    }
    return value;
  }
}
