package io.github.sluicecache;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.sluicecache.internal.budget.TokenBucket;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Decides when an admitter's state is written, and makes one write at a time. Thread-safe. */
final class StateKeeper {
  /** Where state is kept, and how its checkpoints are run. */
  record Plan(Path file, Executor executor, Duration period) {}

  final LongAdder failedCheckpoints = new LongAdder();

  private final AdmissionPipeline pipeline;
  private final @Nullable Plan plan;
  private final AtomicBoolean checkpointQueued = new AtomicBoolean();
  private @Nullable Path unspent;
  private volatile boolean closed;

  StateKeeper(StateRestorer.Start start) {
    pipeline = start.pipeline();
    plan = pipeline.config.statePlan();
    unspent = start.unspent();
  }

  void start() {
    // The floor too must learn of a kill, so a kept file is spent even without a budget.
    if (plan != null || pipeline.runtime.budget() != null) {
      spendRestoredBalance();
    }
    if (plan != null) {
      scheduleCheckpoint(new WeakReference<>(this), plan.period());
    }
  }

  /** Precedes any use of a budget, so that no kill lets the next process spend it again. */
  synchronized void spendRestoredBalance() {
    Path file = unspent;
    unspent = null;
    try {
      if (file != null) {
        StateRestorer.spend(pipeline, file);
      }
    } catch (IOException e) {
      pipeline.runtime.restore(TokenBucket.Level.EMPTY);
      LoggerFactory.getLogger(Admitter.class)
          .warn("Starting with an empty write budget: " + e.getMessage());
    }
  }

  /** The JDK's shared timer keeps the time. It must not keep an abandoned admitter alive. */
  private static void scheduleCheckpoint(WeakReference<StateKeeper> reference, Duration period) {
    CompletableFuture.delayedExecutor(NANOSECONDS.convert(period), NANOSECONDS, Runnable::run)
        .execute(
            () -> {
              StateKeeper keeper = reference.get();
              if (keeper != null && !keeper.closed) {
                scheduleCheckpoint(reference, period);
                keeper.queueCheckpoint();
              }
            });
  }

  private void queueCheckpoint() {
    if (plan != null && !checkpointQueued.getAndSet(true)) {
      try {
        plan.executor().execute(() -> checkpoint(plan.file()));
      } catch (RejectedExecutionException e) {
        checkpointQueued.set(false);
        onFailure(e);
      }
    }
  }

  private synchronized void checkpoint(Path file) {
    try {
      if (!closed) {
        save(file, /* last= */ false);
      }
    } catch (IOException | RuntimeException e) {
      onFailure(e);
    } finally {
      checkpointQueued.set(false);
    }
  }

  private void onFailure(Exception cause) {
    failedCheckpoints.increment();
    LoggerFactory.getLogger(Admitter.class)
        .warn("A checkpoint failed, and the next will try again", cause);
  }

  synchronized void save(Path file, boolean last) throws IOException {
    StateRestorer.save(pipeline, file, last);
  }

  synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try {
      if (plan != null) {
        save(plan.file(), /* last= */ true);
        // The balance now belongs to the next process.
        pipeline.runtime.restore(TokenBucket.Level.EMPTY);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }
}
