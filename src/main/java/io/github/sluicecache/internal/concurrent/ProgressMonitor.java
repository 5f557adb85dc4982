package io.github.sluicecache.internal.concurrent;

import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;

/** Reports a long computation's progress, and is where it can be cancelled. */
public final class ProgressMonitor {
  public static final ProgressMonitor SILENT = new ProgressMonitor(done -> {});

  private final DoubleConsumer progress;

  public ProgressMonitor(DoubleConsumer progress) {
    this.progress = progress;
  }

  /**
   * Reports the share of the work that is done.
   *
   * @throws CancellationException if the thread has been interrupted
   */
  public void report(double done) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the solve was interrupted");
    }
    progress.accept(done);
  }

  /** Returns a monitor for the part of the work that lies between two shares. */
  public ProgressMonitor part(double from, double to) {
    return new ProgressMonitor(done -> progress.accept(from + done * (to - from)));
  }
}
