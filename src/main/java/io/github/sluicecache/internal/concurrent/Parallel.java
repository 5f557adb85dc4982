package io.github.sluicecache.internal.concurrent;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs parts of a computation on the calling thread and the common pool. Only the calling thread
 * reports progress, and its interrupt or any part's failure stops them all.
 */
public final class Parallel {

  /** One of several parts of about equal size. */
  public interface Part {
    void run(int index, ProgressMonitor monitor);
  }

  private static final long WHOLE = 1 << 20;

  private final Part part;
  private final AtomicInteger taken = new AtomicInteger();
  private final AtomicLongArray shares;
  private final CountDownLatch unfinished;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  private Parallel(int count, Part part) {
    this.part = part;
    shares = new AtomicLongArray(count);
    unfinished = new CountDownLatch(count);
  }

  public static void run(int count, Part part, ProgressMonitor monitor) {
    var all = new Parallel(count, part);
    for (int i = 0; i < Math.min(count - 1, ForkJoinPool.getCommonPoolParallelism()); i++) {
      ForkJoinPool.commonPool().execute(() -> all.work(() -> {}));
    }
    Runnable report = () -> monitor.report(all.done());
    all.work(report);
    all.await(report);
    Throwable failure = all.failure.get();
    if (failure instanceof Error error) {
      throw error;
    } else if (failure != null) {
      throw (RuntimeException) failure;
    }
  }

  private double done() {
    return (double) IntStream.range(0, shares.length()).mapToLong(shares::get).sum()
        / (double) (WHOLE * shares.length());
  }

  private void work(Runnable report) {
    for (int next; (next = taken.getAndIncrement()) < shares.length(); unfinished.countDown()) {
      int index = next;
      attempt(
          () ->
              part.run(
                  index,
                  new ProgressMonitor(
                      done -> {
                        if (failure.get() != null) {
                          throw new CancellationException("another part failed");
                        }
                        shares.accumulateAndGet(index, (long) (done * WHOLE), Math::max);
                        report.run();
                      })));
    }
  }

  private void await(Runnable report) {
    while (failure.get() == null && unfinished.getCount() > 0) {
      try {
        if (unfinished.await(50, TimeUnit.MILLISECONDS)) {
          return;
        }
      } catch (InterruptedException e) {
        // The report turns this into the cancellation.
        Thread.currentThread().interrupt();
      }
      attempt(report);
    }
  }

  private void attempt(Runnable action) {
    try {
      if (failure.get() == null) {
        action.run();
      }
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
    }
  }
}
