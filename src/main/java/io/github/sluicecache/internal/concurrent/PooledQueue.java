package io.github.sluicecache.internal.concurrent;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.varhandle.MpmcVarHandleArrayQueue;
import org.jctools.queues.varhandle.MpscVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * Passes messages from any thread to one consumer at a time, without allocating or waiting. The
 * messages are a fixed pool, so a producer that finds none free must drop what it had to say.
 */
public final class PooledQueue<T> {
  private final MessagePassingQueue<T> free;
  private final MessagePassingQueue<T> sent;
  private boolean consumed;

  public PooledQueue(int messages, Supplier<T> factory) {
    // The slack lets an offer succeed while a slower thread still holds a slot of the last lap.
    free = new MpmcVarHandleArrayQueue<>(2 * messages);
    sent = new MpscVarHandleArrayQueue<>(2 * messages);
    for (int i = 0; i < messages; i++) {
      free.offer(factory.get());
    }
  }

  /** Returns a message to fill and {@link #send}, or null. Any thread may call this. */
  public @Nullable T claim() {
    return free.relaxedPoll();
  }

  public void send(T message) {
    sent.offer(message);
  }

  /** Any thread may call this. */
  public boolean isEmpty() {
    return sent.isEmpty();
  }

  /**
   * Lends up to {@code limit} messages to the consumer, and returns how many. One thread at a time.
   */
  public int drain(Consumer<T> consumer, int limit) {
    int drained = 0;
    for (T message; drained < limit && (message = sent.relaxedPeek()) != null; drained++) {
      if (!consumed) {
        consumer.accept(message);
      }
      // A producer stalled in claim can hold the pool's next slot. Retry later rather than wait.
      consumed = !free.relaxedOffer(message);
      if (consumed) {
        break;
      }
      sent.relaxedPoll();
    }
    return drained;
  }
}
