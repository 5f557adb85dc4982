package io.github.sluicecache.cache;

import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedByInterruptException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One load of one key, with the thread that owns it and the gets that have joined it. */
final class InFlightLoad<K, V> {
  /**
   * The load that each thread is blocked on, in any cache, to find at once loaders that would
   * deadlock.
   */
  private static final Map<Thread, InFlightLoad<?, ?>> BLOCKED = new ConcurrentHashMap<>();

  final StoreKey<K> key;
  final FillLeases.Lease lease;
  final TimedLatch running = new TimedLatch();
  private final long patienceNanos;

  private volatile @Nullable Thread owner = Thread.currentThread();
  private volatile @Nullable V value;
  private volatile @Nullable Throwable failure;
  private volatile boolean shareable;

  // Changed only under this object's lock. There are no gets once the load takes no more.
  private volatile int gets = 1;
  private final List<Follower> followers = new ArrayList<>();

  /** An asynchronous get that has joined. Its callbacks run on its own executor. */
  record Follower(Executor executor, CompletableFuture<Boolean> woken) {
    void wake(boolean completed) {
      Runnable wake = () -> woken.complete(completed);
      try {
        executor.execute(wake);
      } catch (RuntimeException refused) {
        // Not on this thread, which belongs to another caller.
        woken.defaultExecutor().execute(wake);
      }
    }
  }

  InFlightLoad(StoreKey<K> key, FillLeases.Lease lease, long patienceNanos) {
    this.key = key;
    this.lease = lease;
    this.patienceNanos = patienceNanos;
  }

  /**
   * Returns how long after the load's start the next get to join will give up. This grows with the
   * logarithm of their number, so that a slow source is not asked by all of them at once.
   */
  private long nextPatience() {
    return patienceNanos * (Integer.SIZE - Integer.numberOfLeadingZeros(gets));
  }

  /** Returns how long after the load's start no get can join it, however many there are. */
  long longestPatience() {
    return patienceNanos * Integer.SIZE;
  }

  boolean isJoinable() {
    return gets > 0 && lease.isValid() && running.isRunningWithin(nextPatience());
  }

  /** Returns how long after the load's start to wait for it, or 0 if it cannot be joined. */
  synchronized long join(@Nullable Follower follower) {
    if (!isJoinable()) {
      return 0;
    }
    long patience = nextPatience();
    gets = gets + 1;
    if (follower != null) {
      followers.add(follower);
    }
    return patience;
  }

  /**
   * Takes the outcome, and gives the number of gets to a step that no joiner can overtake.
   *
   * @return the asynchronous gets that are to be woken
   */
  synchronized List<Follower> complete(
      @Nullable V value, @Nullable Throwable failure, IntConsumer step) {
    this.value = value;
    this.failure = failure;
    shareable = failure == null || !isOwnersTrouble(failure);
    int count = shareable ? gets : 1;
    gets = 0;
    step.accept(count);
    return followers;
  }

  /**
   * An interrupt, a cancellation or an error says nothing of the backing store, so the others try
   * again.
   */
  private boolean isOwnersTrouble(Throwable thrown) {
    boolean interrupted = isOwnedByThisThread() && Thread.currentThread().isInterrupted();
    return interrupted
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

  /** Says that the load no longer depends on the thread that started it. */
  void disown() {
    owner = null;
  }

  boolean isOwnedByThisThread() {
    return Thread.currentThread().equals(owner);
  }

  /**
   * Returns whether the load ended in time. A thread that would be waiting for itself does not
   * wait.
   */
  boolean await(long patience) {
    BLOCKED.put(Thread.currentThread(), this);
    try {
      return !dependsOnThisThread() && running.await(patience);
    } finally {
      BLOCKED.remove(Thread.currentThread());
    }
  }

  private boolean dependsOnThisThread() {
    InFlightLoad<?, ?> load = this;
    // The bound ends the walk round a cycle of other threads, which one of those will break.
    for (int steps = BLOCKED.size(); load != null && steps >= 0; steps--) {
      if (load.isOwnedByThisThread()) {
        return true;
      }
      Thread next = load.owner;
      load = next == null ? null : BLOCKED.get(next);
    }
    return false;
  }

  /** Returns whether the outcome is one for the gets that joined, once the load has ended. */
  boolean isShareable() {
    return shareable;
  }

  /** Returns the value, or throws the very failure of the loader. */
  @Nullable V outcome() {
    Throwable thrown = failure;
    if (thrown != null) {
      throw Throwables.<RuntimeException>rethrow(thrown);
    }
    return value;
  }
}
