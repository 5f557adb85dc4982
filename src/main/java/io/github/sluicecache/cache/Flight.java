package io.github.sluicecache.cache;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** One load of one key, and the threads that wait for it. */
final class Flight<K, V> {
  /** The load that each thread is blocked on, in any cache, to find loaders that would deadlock. */
  private static final Map<Thread, Flight<?, ?>> BLOCKED = new ConcurrentHashMap<>();

  final K key;
  final Ticket ticket;
  private final CompletableFuture<Boolean> landed = new CompletableFuture<>();
  private volatile @Nullable Thread pilot = Thread.currentThread();
  private volatile @Nullable V value;
  private volatile @Nullable Throwable failure;

  /** The gets that share the load, or 0 once it takes no more. Guarded by this. */
  private int misses = 1;

  Flight(K key, Ticket ticket) {
    this.key = key;
    this.ticket = ticket;
  }

  synchronized boolean join() {
    if (misses == 0 || !ticket.stands()) {
      return false;
    }
    misses++;
    return true;
  }

  /** Takes the outcome, and gives the number of misses to a step that no joiner can overtake. */
  synchronized void close(@Nullable V value, @Nullable Throwable failure, IntConsumer step) {
    this.value = value;
    this.failure = failure;
    int count = misses;
    misses = 0;
    step.accept(count);
  }

  void wakeWaiters() {
    detach();
    landed.complete(true);
  }

  /** Says that the load no longer depends on the thread that started it. */
  void detach() {
    pilot = null;
  }

  boolean isFlownByThisThread() {
    return Thread.currentThread().equals(pilot);
  }

  /** Returns the outcome as a future of the caller's own, so that cancelling it harms no other. */
  CompletableFuture<@Nullable V> follow() {
    return landed.thenApply(unused -> outcome());
  }

  /**
   * Waits for the outcome. A thread that would be waiting for itself loads alone, and so does one
   * that is interrupted, since only its loader knows what an interrupt should do.
   */
  @Nullable V await(Function<? super K, ? extends @Nullable V> loader) {
    return landed.isDone() || block() ? outcome() : loader.apply(key);
  }

  private boolean block() {
    BLOCKED.put(Thread.currentThread(), this);
    try {
      return !dependsOnThisThread() && landed.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } catch (ExecutionException e) {
      throw new AssertionError("the signal never fails", e);
    } finally {
      BLOCKED.remove(Thread.currentThread());
    }
  }

  private boolean dependsOnThisThread() {
    Flight<?, ?> flight = this;
    // The bound ends the walk round a cycle of other threads, which one of those will break.
    for (int steps = BLOCKED.size(); flight != null && steps >= 0; steps--) {
      if (flight.isFlownByThisThread()) {
        return true;
      }
      Thread next = flight.pilot;
      flight = next == null ? null : BLOCKED.get(next);
    }
    return false;
  }

  private @Nullable V outcome() {
    Throwable thrown = failure;
    if (thrown != null) {
      throw Flight.<RuntimeException>rethrow(thrown);
    }
    return value;
  }

  /** A waiter gets the very exception that the loader threw, even one that javac calls checked. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> RuntimeException rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }
}
