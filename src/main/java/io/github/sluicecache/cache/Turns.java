package io.github.sluicecache.cache;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** Lets one thread at a time change a key in the store, and never makes another key wait. */
final class Turns {
  /** One thread's hold on one key. */
  static final class Turn {
    private final Thread holder = Thread.currentThread();
    private final CountDownLatch over = new CountDownLatch(1);
    private final long generation;

    /** Set by a thread that will not wait: the holder must leave the key absent. */
    private volatile boolean overruled;

    private Turn(long generation) {
      this.generation = generation;
    }
  }

  private final ConcurrentMap<Object, Turn> turns = new ConcurrentHashMap<>();
  private final Trust<?> trust;

  Turns(Trust<?> trust) {
    this.trust = trust;
  }

  /** Returns the key's turn, or null if another thread has it. */
  @Nullable Turn tryTake(Object id) {
    var turn = new Turn(trust.generation());
    return turns.putIfAbsent(id, turn) == null ? turn : null;
  }

  /** Waits for the key's turn, and returns null if the thread is interrupted or has it already. */
  @Nullable Turn take(Object id) {
    var turn = new Turn(trust.generation());
    for (Turn other; (other = turns.putIfAbsent(id, turn)) != null; ) {
      if (other.holder.equals(turn.holder)) {
        return null;
      }
      try {
        other.over.await();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return null;
      }
    }
    return turn;
  }

  /**
   * Makes the key read as absent until it has been removed. Returns the turn in which to remove it,
   * or null if that now falls to the thread that has the turn.
   */
  @Nullable Turn overrule(Object id) {
    var mine = new Turn(trust.generation());
    Turn standing =
        turns.compute(
            id,
            (unused, other) -> {
              Turn turn = other == null ? mine : other;
              turn.overruled = true;
              return turn;
            });
    return mine.equals(standing) ? mine : null;
  }

  /** Returns whether the store may hold a value for the key that is about to be removed. */
  boolean isOverruled(Object id) {
    Turn turn = turns.get(id);
    return turn != null && isOverruled(turn);
  }

  private boolean isOverruled(Turn turn) {
    return turn.overruled || turn.generation != trust.generation();
  }

  /** Ends the turn unless it has been overruled, and returns whether it did. */
  boolean tryEnd(Object id, Turn turn) {
    return turns.computeIfPresent(id, (unused, same) -> isOverruled(turn) ? turn : null) == null;
  }

  void end(Object id, Turn turn) {
    turns.remove(id, turn);
    turn.over.countDown();
  }
}
