package io.github.sluicecache.host;

import io.github.sluicecache.Advice;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.RestoreOutcome;
import io.github.sluicecache.support.Logs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.management.JMException;
import org.jspecify.annotations.Nullable;

/**
 * An admitter inside someone else's process, for immutable parts of files. It is shown in JMX,
 * saved now and then, and never throws: after a fault, the host does what it would have done alone.
 * Thread-safe.
 */
public final class HostedAdmitter implements AutoCloseable {
  private final LongAdmitter admitter;
  private final AdmitterBean bean;
  private final @Nullable Path state;
  private final @Nullable ScheduledExecutorService saver;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();
  private Runnable unregister = () -> {};

  /** Starts the admitter that JMX knows by the host's name. */
  @SuppressWarnings("FutureReturnValueIgnored") // A save reports its own failure.
  public HostedAdmitter(String host, HostSettings settings) {
    admitter = settings.builder().buildLong();
    bean = new AdmitterBean(admitter);
    state = settings.state();
    try {
      unregister = bean.register(host);
    } catch (JMException | SecurityException e) {
      Logs.warn(HostedAdmitter.class, "Sluice's statistics are not in JMX", e);
    }
    saver =
        state == null ? null : Executors.newSingleThreadScheduledExecutor(HostedAdmitter::daemon);
    if (saver != null) {
      // Until this checkpoint is made, a kill would let the next process spend the same balance. It
      // can wait only where a restore has left a file that has no balance to spend again.
      long period = settings.saveEvery().toMillis();
      boolean safe =
          admitter.restoreOutcome() == RestoreOutcome.RESTORED
              && admitter.actualStats().budgetBalance().orElse(0) < admitter.itemBytes();
      saver.scheduleWithFixedDelay(
          () -> save(/* last= */ false), safe ? period : 0, period, TimeUnit.MILLISECONDS);
    }
  }

  private static Thread daemon(Runnable task) {
    var thread = new Thread(task, "sluice-saver");
    thread.setDaemon(true);
    return thread;
  }

  public void hit(long key, long bytes) {
    try {
      admitter.shouldKeep(key, false, bytes);
    } catch (RuntimeException | LinkageError e) {
      fault(e);
    }
  }

  /** Reports a read that missed, and returns whether to write the item. */
  public boolean miss(long key, long bytes) {
    try {
      return admitter.shouldInsert(key, false, bytes);
    } catch (RuntimeException | LinkageError e) {
      return fault(e);
    }
  }

  /** Reports a read that missed, whose item is to be written unless the budget is spent. */
  public boolean favouredMiss(long key, long bytes) {
    try {
      admitter.observeMiss(key, false, bytes);
    } catch (RuntimeException | LinkageError e) {
      return fault(e);
    }
    return unasked(key, bytes);
  }

  /** Returns whether the budget allows a write that no read asked for. This is not an access. */
  public boolean unasked(long key, long bytes) {
    try {
      return admitter.settle(key, Advice.ADMIT, bytes);
    } catch (RuntimeException | LinkageError e) {
      return fault(e);
    }
  }

  public void writeFailed(long key, long bytes) {
    try {
      admitter.writeFailed(key, bytes);
    } catch (RuntimeException | LinkageError e) {
      fault(e);
    }
  }

  public void invalidated(long key) {
    try {
      bean.invalidations.increment();
      admitter.invalidated(key);
    } catch (RuntimeException | LinkageError e) {
      fault(e);
    }
  }

  public void cleared() {
    try {
      admitter.cleared();
    } catch (RuntimeException | LinkageError e) {
      fault(e);
    }
  }

  private boolean fault(Throwable cause) {
    bean.faults.increment();
    if (!warned.getAndSet(true)) {
      Logs.warn(
          HostedAdmitter.class,
          "Sluice failed, and admits whenever it does. JMX counts further faults",
          cause);
    }
    return true;
  }

  /** One at a time, so that no checkpoint replaces the last save. */
  private synchronized void save(boolean last) {
    try {
      if (state != null && last) {
        admitter.save(state);
      } else if (state != null && !closed.get()) {
        admitter.checkpoint(state);
      }
    } catch (IOException | RuntimeException e) {
      bean.faults.increment();
      Logs.warn(HostedAdmitter.class, "Sluice could not save its state", e);
    }
  }

  /** Saves once more, and leaves JMX. */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      if (saver != null) {
        saver.shutdown();
      }
      save(/* last= */ true);
      unregister.run();
    }
  }
}
