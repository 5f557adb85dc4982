package io.github.sluicecache.internal.concurrent;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A counter that threads change privately and publish in batches. One thread sees its exact value.
 * With several, each may lag by one batch for every other thread.
 *
 * <p>It is read on every call. A {@code LongAdder} reads every core's line to do that, and is
 * several times slower in {@code CounterBenchmark}.
 */
public final class BatchedCounter {
  private static final class Pending extends Striped.Padded {
    long delta;
  }

  private final AtomicLong published = new AtomicLong();
  private final Striped<Pending> pending;
  private final long batch;

  /** Creates a counter whose readers can accept an error that is small beside {@code scale}. */
  public BatchedCounter(long scale, int stripes) {
    this.batch = Math.max(1, scale / (32L * stripes));
    this.pending = new Striped<>(stripes, Pending::new);
  }

  public long get() {
    return published.getOpaque() + pending.current().delta;
  }

  /** Returns whether this published the thread's batch. */
  public boolean add(long amount) {
    Pending mine = pending.current();
    long delta = mine.delta + amount;
    if (Math.abs(delta) < batch) {
      mine.delta = delta;
      return false;
    }
    mine.delta = 0;
    published.getAndAdd(delta);
    return true;
  }
}
