package io.github.sluicecache.learning;

import io.github.sluicecache.AccessListener;
import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.concurrent.PooledQueue;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Samples an admitter's traffic by key, and hands it over to one consumer at a time. */
final class TrafficSampler implements AccessListener {
  private static final int QUEUE = 1 << 16;

  /** A sampled access or delete. Reused. */
  static final class Event {
    long key;
    long bytes;
    long nanos;
    Operation operation = Operation.READ;
    boolean hit;
    boolean allowed;

    /** The time since the tap began, which is set as the event is handed over. */
    double seconds;

    void addTo(Trace.Builder trace) {
      trace.add(key, operation, bytes, seconds);
    }
  }

  final KeySample sample;
  final LongAdder dropped = new LongAdder();

  private final PooledQueue<Event> queue = new PooledQueue<>(QUEUE, Event::new);
  private final LongSupplier ticker;
  private final long itemBytes;
  private final long began;

  /** The hash is mixed already, so comparing its lower bits is a fair and very cheap sample. */
  private final long limit;

  private long latest;

  TrafficSampler(AdmitterControl admitter, double sampleRate) {
    sample = new KeySample(sampleRate, 0);
    limit = (long) Math.ceil(sampleRate * 0x1p32);
    ticker = Require.present("admitter", admitter).ticker();
    itemBytes = admitter.itemBytes();
    began = ticker.getAsLong();
  }

  @Override
  public void onAccess(long keyHash, boolean hit, boolean isWrite, long bytes, boolean allowed) {
    if ((keyHash & 0xffff_ffffL) < limit) {
      send(keyHash, hit, isWrite ? Operation.WRITE : Operation.READ, bytes, allowed);
    }
  }

  /** A delete gets the typical size, so that a trace of one size stays so. */
  @Override
  public void onInvalidated(long keyHash) {
    if ((keyHash & 0xffff_ffffL) < limit) {
      send(keyHash, false, Operation.DELETE, itemBytes, false);
    }
  }

  private void send(long keyHash, boolean hit, Operation operation, long bytes, boolean allowed) {
    long nanos = ticker.getAsLong() - began;
    Event event = queue.claim();
    if (event == null) {
      dropped.increment();
      return;
    }
    event.key = keyHash;
    event.bytes = Math.min(bytes, 1L << 40);
    event.nanos = nanos;
    event.hit = hit;
    event.operation = operation;
    event.allowed = allowed;
    queue.send(event);
  }

  synchronized void drain(Consumer<Event> consumer) {
    queue.drain(
        event -> {
          // Threads reach the queue a little out of order.
          latest = Math.max(latest, event.nanos);
          event.seconds = (double) latest / 1e9;
          consumer.accept(event);
        },
        QUEUE);
  }

  /** Drains often enough to keep up with millions of sampled accesses a second. */
  static Future<?> schedule(ScheduledExecutorService executor, Runnable drain) {
    return Require.present("executor", executor)
        .scheduleWithFixedDelay(drain, 10, 10, TimeUnit.MILLISECONDS);
  }
}
