package io.github.sluicecache.adaptive;

import io.github.sluicecache.support.Handoff;
import io.github.sluicecache.support.Hashing;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * Takes the events of a sample of the keys from any thread, and plays them one at a time on
 * whichever request thread finds no other playing. No thread waits.
 */
public final class SampleBuffer {
  /** Enough to ride out a playing thread's lost time slice, if every access were sampled. */
  private static final int PENDING = 1 << 15;

  private static final int DRAIN_LIMIT = 4;

  private final long sampleLimit;
  private final Consumer<Access> player;
  private final Handoff<Access> pending;
  private final AtomicBoolean busy = new AtomicBoolean();

  /**
   * Set from when the queue fills until it is empty. Dropping one sample in a few would hide quick
   * reuse from the player, whereas dropping whole stretches only shortens the trace.
   */
  private volatile boolean shedding;

  /** Guarded by busy. */
  private final Access direct = new Access();

  public SampleBuffer(double sampleRate, Consumer<Access> player) {
    this.sampleLimit = (long) Math.ceil(sampleRate * 0x1p53);
    this.pending = new Handoff<>((int) Math.max(256, PENDING * sampleRate), Access::new);
    this.player = player;
  }

  public boolean samples(long hash) {
    return Hashing.uniformBits(hash) < sampleLimit;
  }

  /** Plays or queues an event that has no class, and returns false if it had to be dropped. */
  public boolean offer(Access.Kind kind, long hash, boolean write, long bytes) {
    return offer(kind, hash, write ? 1 : 0, bytes, 0);
  }

  boolean offer(Access.Kind kind, long hash, int accessClass, long bytes, double now) {
    if (tryLock()) {
      try {
        if (pending.drain(player, DRAIN_LIMIT) < DRAIN_LIMIT) {
          if (shedding) {
            shedding = false;
          }
          player.accept(direct.set(kind, hash, accessClass, bytes, now));
          return true;
        }
      } finally {
        busy.setRelease(false);
      }
    }
    Access message = shedding ? null : pending.claim();
    if (message != null) {
      pending.send(message.set(kind, hash, accessClass, bytes, now));
    } else if (!shedding) {
      shedding = true;
    }
    return message != null;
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
