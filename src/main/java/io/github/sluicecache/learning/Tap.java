package io.github.sluicecache.learning;

import io.github.sluicecache.AccessListener;
import io.github.sluicecache.support.Handoff;
import io.github.sluicecache.support.KeySample;
import io.github.sluicecache.support.Require;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Samples an admitter's traffic by key, and hands it over to one consumer at a time. */
final class Tap implements AccessListener {
  private static final int QUEUE = 1 << 16;

  /** A sampled access. Reused. */
  static final class Event {
    long key;
    long bytes;
    boolean hit;
    boolean write;
    boolean allowed;

    void addTo(Trace.Builder trace) {
      trace.add(key, write ? Operation.WRITE : Operation.READ, Math.min(bytes, 1L << 40));
    }
  }

  final KeySample sample;
  final LongAdder dropped = new LongAdder();
  private final Handoff<Event> queue = new Handoff<>(QUEUE, Event::new);

  /** The hash is mixed already, so comparing its lower bits is a fair and very cheap sample. */
  private final long limit;

  Tap(double sampleRate) {
    sample = new KeySample(sampleRate, 0);
    limit = (long) Math.ceil(sampleRate * 0x1p32);
  }

  @Override
  public void onAccess(long keyHash, boolean hit, boolean isWrite, long bytes, boolean allowed) {
    if ((keyHash & 0xffff_ffffL) < limit) {
      send(keyHash, hit, isWrite, bytes, allowed);
    }
  }

  private void send(long keyHash, boolean hit, boolean isWrite, long bytes, boolean allowed) {
    Event event = queue.claim();
    if (event == null) {
      dropped.increment();
      return;
    }
    event.key = keyHash;
    event.bytes = bytes;
    event.hit = hit;
    event.write = isWrite;
    event.allowed = allowed;
    queue.send(event);
  }

  synchronized void drain(Consumer<Event> consumer) {
    queue.drain(consumer, QUEUE);
  }

  /** Drains often enough to keep up with millions of sampled accesses a second. */
  static Future<?> schedule(ScheduledExecutorService executor, Runnable drain) {
    return Require.present("executor", executor)
        .scheduleWithFixedDelay(drain, 10, 10, TimeUnit.MILLISECONDS);
  }
}
