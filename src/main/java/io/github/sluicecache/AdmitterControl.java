package io.github.sluicecache;

import io.github.sluicecache.budget.TokenBucket;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.support.Require;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;

/** What every admitter offers besides its decisions. Any thread may call any method. */
public abstract sealed class AdmitterControl permits Admitter, LongAdmitter {
  final AdmissionPipeline gate;
  final long itemBytes;

  private final RestoreOutcome restoreOutcome;
  private final Trials trials;

  // Changes wait for one another, and so do saves. Neither makes a request wait.
  private final Object changing = new Object();
  private final Object saving = new Object();

  AdmitterControl(StateRestorer.Start start, boolean shadowMode) {
    gate = start.gate();
    itemBytes = gate.engine.space.itemBytes();
    restoreOutcome = start.outcome();
    trials = new Trials(gate);
    trials.switchTo(shadowMode);
  }

  /**
   * {@return the counts so far} For time spent in shadow mode, they are an estimate of what
   * enforcing would have given, which may be revised downwards as the trial goes on.
   */
  public final AdmitterStats stats() {
    return trials.revise(gate.stats());
  }

  /**
   * {@return what the cache was really told} This differs from {@link #stats} only by shadow mode.
   */
  public final AdmitterStats actualStats() {
    return gate.stats();
  }

  /** {@return every name that {@link AdmitterStats#leader} may have} */
  public final List<String> candidates() {
    return gate.engine.decider.candidates();
  }

  /** {@return whether the admitter is on trial, and so agrees to everything} */
  public final boolean isShadowMode() {
    return gate.trial != null;
  }

  /**
   * Switches between {@linkplain AdmitterBuilder#shadowMode trial} and enforcing. The policy learns
   * in both, and keeps what it has learned.
   *
   * @param shadowMode true to agree to everything, and false to enforce
   */
  public final void setShadowMode(boolean shadowMode) {
    synchronized (changing) {
      if (shadowMode != isShadowMode()) {
        trials.switchTo(shadowMode);
      }
    }
  }

  /**
   * Grows or shrinks the admitter while traffic goes on. The old history is copied into the new one
   * on this thread, so the heap must hold both for a moment. If this fails, nothing has changed.
   *
   * @param capacity the cache's new size, in entries or bytes as the admitter was built
   */
  public final void setCapacity(long capacity) {
    synchronized (changing) {
      PolicyStack old = gate.engine;
      if (capacity != old.space.room()) {
        var resized = new PolicyStack(gate.design, old.space.withRoom(capacity), gate.prices);
        resized.restore(old::export);
        gate.engine = resized;
        trials.switchTo(isShadowMode());
      }
    }
  }

  /**
   * Saves what has been learned and the budget's balance, for {@link AdmitterBuilder#restoreFrom}.
   * Traffic goes on meanwhile. The file is replaced atomically, and is on the device when this
   * returns.
   *
   * @param file where to save, in a directory that exists
   * @throws IOException if it cannot be written, in which case any earlier file is intact
   */
  public final void save(Path file) throws IOException {
    synchronized (saving) {
      StateRestorer.save(gate, Require.present("file", file));
    }
  }

  /** {@return what came of {@link AdmitterBuilder#restoreFrom}} */
  public final RestoreOutcome restoreOutcome() {
    return restoreOutcome;
  }

  /**
   * Counts a miss on an item whose size is not known yet. Pass it to {@code observeDeferred} once
   * it is, or never if the item turns out not to exist.
   */
  public final void deferMiss() {
    gate.ledger.recordObserved();
  }

  /** {@return the cache's size in entries} */
  public final long capacity() {
    return gate.engine.space.entries();
  }

  /**
   * Changes what one device write costs.
   *
   * @param writePenalty the cost in hits
   */
  public final void setWritePenalty(double writePenalty) {
    reprice(() -> gate.prices.setWritePenalty(writePenalty));
  }

  /**
   * Starts or changes the write budget, with a burst of one period's bytes.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   */
  public final void setWriteBudget(long bytes, Duration per) {
    setWriteBudget(bytes, per, bytes);
  }

  /**
   * Starts or changes the write budget. A change keeps what has been saved, up to the new burst.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   * @param burst the most bytes that may be saved up
   */
  public final void setWriteBudget(long bytes, Duration per, long burst) {
    reprice(() -> gate.prices.setBudget(TokenBucket.Terms.of(bytes, per, burst), ticker()));
  }

  private void reprice(Runnable change) {
    synchronized (changing) {
      change.run();
      Trial trial = gate.trial;
      if (trial != null) {
        trial.followPrices();
      }
    }
  }

  /** {@return the clock of the write budget and of recordings, in nanoseconds} */
  public final LongSupplier ticker() {
    return gate.design.ticker();
  }

  /** {@return the cost mode and the present write penalty} */
  public final CostModel costModel() {
    return gate.prices.cost();
  }

  /** {@return the size that a call without one is charged} */
  public final long itemBytes() {
    return itemBytes;
  }

  /**
   * Starts telling a listener of every access.
   *
   * @param listener the listener
   */
  public final void addListener(AccessListener listener) {
    gate.addListener(Require.present("listener", listener));
  }

  /**
   * Stops telling a listener.
   *
   * @param listener the listener
   */
  public final void removeListener(AccessListener listener) {
    gate.removeListener(Require.present("listener", listener));
  }
}
