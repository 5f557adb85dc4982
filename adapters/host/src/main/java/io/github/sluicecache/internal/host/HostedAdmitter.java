package io.github.sluicecache.internal.host;

import io.github.sluicecache.Advice;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.RestoreOutcome;
import io.github.sluicecache.WriteBudget;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.management.JMException;
import org.slf4j.LoggerFactory;

/**
 * An admitter inside someone else's process, for immutable parts of files. It is shown in JMX,
 * saved now and then, and never throws: after a fault, the host does what it would have done alone.
 * Thread-safe.
 */
public final class HostedAdmitter implements AutoCloseable {
  private final LongAdmitter admitter;
  private final AdmitterBean bean;

  private final AtomicBoolean warned = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();
  private Runnable unregister = () -> {};

  /** Starts the admitter that JMX knows by the host's name. */
  public HostedAdmitter(String host, HostSettings settings) {
    admitter = settings.builder().buildLong();
    bean = new AdmitterBean(admitter);

    try {
      unregister = bean.register(host);
    } catch (JMException | SecurityException e) {
      LoggerFactory.getLogger(HostedAdmitter.class).warn("Sluice's statistics are not in JMX", e);
    }
  }

  public boolean isShadowMode() {
    return admitter.isShadowMode();
  }

  public Optional<WriteBudget> writeBudget() {
    return admitter.writeBudget();
  }

  /** Takes the settings that can change while running. */
  public void reconfigure(HostSettings settings) {
    admitter.reconfigure(settings.builder());
  }

  /** Counts a miss, reported as any other, that the adapter served from its own memory. */
  public void servedFromMemory() {
    bean.servedFromMemory.increment();
  }

  /**
   * Returns whether a write would cut into the share of the burst that is kept for favoured items.
   */
  public boolean cutsIntoReserve(long bytes, double share) {
    try {
      return !admitter.isShadowMode()
          && admitter
              .writeBudget()
              .filter(
                  budget -> (double) (budget.balance() - bytes) < share * (double) budget.burst())
              .isPresent();
    } catch (RuntimeException | LinkageError e) {
      return !fault(e);
    }
  }

  /**
   * Reports a write that is refused to spare the reserve, and the miss behind it if there was one.
   */
  public void refuseForReserve(long key, long bytes, boolean missed) {
    try {
      if (!missed || admitter.observeMiss(key, false, bytes) == Advice.ADMIT) {
        bean.refusedForReserve.increment();
      }
      admitter.settle(key, Advice.REFUSE, bytes);
    } catch (RuntimeException | LinkageError e) {
      fault(e);
    }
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

  /**
   * Counts a miss on an item that another reader was fetching too. It shows no reuse, and writes
   * nothing.
   */
  public void repeatedMiss() {
    try {
      admitter.deferMiss();
    } catch (RuntimeException | LinkageError e) {
      fault(e);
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
      return admitter.force(key, bytes);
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
      admitter.invalidated(key);
    } catch (RuntimeException | LinkageError e) {
      fault(e);
    }
  }

  /** Reports that the host's cache starts empty, whatever the restored state says. */
  public void startsEmpty() {
    if (admitter.restoreOutcome() == RestoreOutcome.RESTORED
        || admitter.restoreOutcome() == RestoreOutcome.PARTLY_RESTORED) {
      admitter.cleared();
    }
  }

  /** Counts a failure of Sluice or an adapter, and returns true, which is the answer to give. */
  public boolean fault(Throwable cause) {
    bean.faults.increment();
    if (!warned.getAndSet(true)) {
      LoggerFactory.getLogger(HostedAdmitter.class)
          .warn("Sluice failed, and admits whenever it does. JMX counts further faults", cause);
    }
    return true;
  }

  /** Saves once more, and leaves JMX. */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      try {
        admitter.close();
      } catch (RuntimeException e) {
        LoggerFactory.getLogger(HostedAdmitter.class).warn("Sluice could not save its state", e);
      }
      unregister.run();
    }
  }
}
