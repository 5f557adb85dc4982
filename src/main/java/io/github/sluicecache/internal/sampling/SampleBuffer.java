package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.concurrent.PooledQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * Takes events from any thread, and plays them one at a time on whichever request thread finds no
 * other playing. No request waits: when the queue is full, events are dropped.
 */
final class SampleBuffer {
  /** The most queued events that one call plays besides its own. */
  private static final int DRAIN_LIMIT = 4;

  private final Consumer<SampledEvent> player;
  private final Runnable afterGap;
  private final PooledQueue<SampledEvent> pending;
  private final int length;
  private final AtomicBoolean busy = new AtomicBoolean();

  /**
   * Set from when the queue fills until it is empty. Dropping one event in a few would hide quick
   * reuse from the player, whereas dropping whole stretches only shortens the trace.
   */
  private volatile boolean dropping;

  /** Guarded by busy. */
  private final SampledEvent direct = new SampledEvent();

  /**
   * @param afterGap runs in the player's place before the first event that follows dropped ones
   */
  SampleBuffer(int length, Consumer<SampledEvent> player, Runnable afterGap) {
    this.pending = new PooledQueue<>(length, SampledEvent::new);
    this.length = length;
    this.player = player;
    this.afterGap = afterGap;
  }

  boolean isDropping() {
    return dropping;
  }

  void offer(
      SampledEvent.Kind kind, long hash, int accessClass, long bytes, int decision, double time) {
    if (tryLock()) {
      try {
        if (pending.drain(player, DRAIN_LIMIT) < DRAIN_LIMIT) {
          if (dropping) {
            dropping = false;
            afterGap.run();
          }
          player.accept(direct.set(kind, hash, accessClass, bytes, decision, time));
          return;
        }
      } finally {
        busy.setRelease(false);
      }
    }
    SampledEvent event = dropping ? null : pending.claim();
    if (event != null) {
      pending.send(event.set(kind, hash, accessClass, bytes, decision, time));
    } else if (!dropping) {
      dropping = true;
    }
  }

  /** Plays the queued events, unless an event is being played. */
  void catchUp() {
    if (!pending.isEmpty()) {
      tryRun(() -> pending.drain(player, length));
    }
  }

  /** Runs a step in the player's place, unless an event is being played. */
  boolean tryRun(Runnable step) {
    if (!tryLock()) {
      return false;
    }
    try {
      step.run();
      return true;
    } finally {
      busy.setRelease(false);
    }
  }

  /** Runs a step in the player's place. This waits, so it is not for request threads. */
  void run(Runnable step) {
    while (!tryRun(step)) {
      Thread.onSpinWait();
    }
  }

  private boolean tryLock() {
    return !busy.get() && busy.compareAndSet(false, true);
  }
}
