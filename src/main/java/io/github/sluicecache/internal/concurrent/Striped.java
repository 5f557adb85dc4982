package io.github.sluicecache.internal.concurrent;

import java.util.Arrays;
import java.util.function.Supplier;

/**
 * One copy of a hot value for each group of threads, so that no call writes to a line that every
 * core shares. Threads may collide on a copy, so its users tolerate lost updates. Every policy and
 * history stripes its state with this class. Only the statistics, which must be exact, do
 * otherwise.
 */
public final class Striped<T extends Striped.Padded> {
  /** Enough stripes that the threads running at any one time seldom collide. */
  public static final int CONCURRENT =
      Math.min(64, Integer.highestOneBit(8 * Runtime.getRuntime().availableProcessors() - 1));

  private final Padded[] stripes;

  /** Creates the given number of stripes, which is a power of two. */
  public Striped(int count, Supplier<T> factory) {
    stripes = new Padded[count];
    Arrays.setAll(stripes, i -> factory.get());
  }

  /** Returns this thread's copy. */
  @SuppressWarnings("unchecked")
  public T current() {
    return (T) stripes[(int) threadId() & (stripes.length - 1)];
  }

  /** Ids are handed out in sequence, so their low bits spread a pool's threads without hashing. */
  @SuppressWarnings("deprecation") // Its replacement needs Java 19.
  public static long threadId() {
    return Thread.currentThread().getId();
  }

  /** Keeps a stripe's fields off the cache line of the stripe before it. */
  public abstract static class Padded {
    int gap;
    long pad0, pad1, pad2, pad3, pad4, pad5, pad6, pad7;
  }
}
