package io.github.sluicecache;

import io.github.sluicecache.budget.Budget;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.support.Require;
import java.time.Duration;

/** What every admitter offers besides its decisions. Any thread may call any method. */
public abstract sealed class AdmitterControl permits Admitter, LongAdmitter {
  final Gate gate;
  final long itemBytes;

  AdmitterControl(Gate gate) {
    this.gate = gate;
    this.itemBytes = gate.space.itemBytes();
  }

  /** {@return the counts so far} */
  public final AdmitterStats stats() {
    return gate.stats();
  }

  /**
   * Counts a miss on an item whose size is not known yet. Pass it to {@code observeDeferred} once
   * it is, or never if the item turns out not to exist.
   */
  public final void deferMiss() {
    gate.deferMiss();
  }

  /** {@return the cache's size in entries} */
  public final long capacity() {
    return gate.space.entries();
  }

  /**
   * Changes what one device write costs.
   *
   * @param writePenalty the cost in hits
   */
  public final void setWritePenalty(double writePenalty) {
    gate.prices.setWritePenalty(writePenalty);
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
    gate.prices.setBudget(Budget.Terms.of(bytes, per, burst), gate.ticker);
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
