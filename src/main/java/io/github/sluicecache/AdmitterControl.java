package io.github.sluicecache;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.adaptive.AdaptivePolicy;
import io.github.sluicecache.internal.adaptive.Sampler;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.stats.StatsEstimates;
import io.github.sluicecache.internal.stats.Totals;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.model.AdmissionModel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What every admitter offers besides its decisions: statistics, new settings, and saved state. Any
 * thread may call any method. Those that save or change a setting may wait for one another, so keep
 * them off request threads.
 */
public abstract sealed class AdmitterControl implements AutoCloseable
    permits Admitter, LongAdmitter {
  final AdmissionPipeline pipeline;
  final long itemBytes;
  private final RestoreOutcome restoreOutcome;

  private final StateKeeper state;

  AdmitterControl(StateRestorer.Start start) {
    pipeline = start.pipeline();
    itemBytes = pipeline.policy.capacity.itemBytes();
    restoreOutcome = start.outcome();
    state = new StateKeeper(start);
    state.start();
  }

  /** Makes another face of the same admitter. */
  AdmitterControl(AdmitterControl other) {
    pipeline = other.pipeline;
    itemBytes = other.itemBytes;
    restoreOutcome = other.restoreOutcome;
    state = other.state;
  }

  /**
   * {@return the counts so far} For time spent in shadow mode, they are an estimate of what
   * enforcing would have given, which may later be revised downwards.
   */
  public final AdmitterStats stats() {
    StatsEstimates current = currentEstimates();
    return snapshot(current.enforced(pipeline.counter.totals()), pipeline.runtime.policyBudget());
  }

  /**
   * {@return what the cache was really told} This differs from {@link #stats} only by shadow mode.
   */
  public final AdmitterStats actualStats() {
    return snapshot(pipeline.counter.totals(), pipeline.runtime.budget());
  }

  /**
   * {@return the counts that admitting everything would have given} Compare them with {@link
   * #stats} to see what Sluice saves. For time spent in shadow mode they are the real counts. For
   * the rest they are an estimate from a sample of the keys, which may later be revised downwards.
   *
   * @throws IllegalStateException unless {@link #hasBaseline} is true
   */
  public final AdmitterStats baselineStats() {
    StatsEstimates current = currentEstimates();
    if (!current.shadowMode() && adaptive() == null) {
      throw new IllegalStateException(
          "there is no baseline for the policy "
              + pipeline.config.policy()
              + " while it enforces: use the adaptive policy or shadow mode");
    }
    return new AdmitterStats(
        "always", current.baseline(pipeline.counter.totals()), OptionalLong.empty());
  }

  /**
   * {@return whether {@link #baselineStats} is available} It is with the adaptive policy, and with
   * any policy in shadow mode.
   */
  public final boolean hasBaseline() {
    return isShadowMode() || adaptive() != null;
  }

  /**
   * {@return whether the hit ratio is below its floor because the write budget is short} This is
   * false without a floor or a budget. Shortages come and go, so it can stay true after one for two
   * or three times as many requests as the cache holds items. A change of budget ends that wait.
   */
  public final boolean isBudgetOverridingFloor() {
    AdaptivePolicy adaptive = adaptive();
    return adaptive != null && adaptive.isBudgetOverridingFloor();
  }

  /** If traffic has paused, no request will play the events that are still queued. */
  private StatsEstimates currentEstimates() {
    Sampler sampler = pipeline.policy.sampler;
    if (sampler != null) {
      sampler.catchUp();
    }
    return pipeline.estimates;
  }

  private @Nullable AdaptivePolicy adaptive() {
    return pipeline.policy.running instanceof AdaptivePolicy adaptive ? adaptive : null;
  }

  private AdmitterStats snapshot(Totals totals, @Nullable TokenBucket budget) {
    return new AdmitterStats(
        pipeline.policy.running.leader(),
        totals,
        budget == null ? OptionalLong.empty() : OptionalLong.of(budget.balance()));
  }

  /** {@return every name that {@link AdmitterStats#leader} may have} */
  public final List<String> candidates() {
    return pipeline.policy.running.candidates();
  }

  /** {@return whether the admitter is in shadow mode, and so agrees to everything} */
  public final boolean isShadowMode() {
    return pipeline.shadowMode;
  }

  /**
   * Switches between {@linkplain AdmitterBuilder#shadowMode shadow mode} and enforcing. The policy
   * learns in both, and keeps what it has learned.
   *
   * @param shadowMode true to agree to everything, and false to enforce
   */
  public final void setShadowMode(boolean shadowMode) {
    synchronized (pipeline.changing) {
      if (shadowMode != isShadowMode()) {
        pipeline.estimates = currentEstimates().switched(pipeline.counter.totals());
        pipeline.runtime.setShadowMode(shadowMode);
        pipeline.policy.countInto(pipeline.estimates);
        pipeline.shadowMode = shadowMode;
      }
    }
  }

  /**
   * Grows or shrinks the admitter while traffic goes on. The old history is copied into the new one
   * on this thread, so the heap must hold both for a moment. If this fails, nothing has changed.
   *
   * <p>An admitter that was built with a size in bytes takes bytes here, as {@link #capacityBytes}
   * gives them. If it is given its own {@link #capacity()}, which is in entries, it stays as it is.
   *
   * @param capacity the cache's new size, in entries or bytes as the admitter was built
   * @throws IllegalArgumentException if the size is below 1, or needs more than the heap holds
   */
  public final void setCapacity(long capacity) {
    synchronized (pipeline.changing) {
      PolicyStack old = pipeline.policy;
      CacheCapacity present = old.capacity;
      if (capacity == present.room()) {
        return;
      }
      CacheCapacity wanted = present.withRoom(capacity);
      if (present.isLikelyEntries(capacity)) {
        boolean ignored = capacity == present.entries();
        LoggerFactory.getLogger(Admitter.class)
            .warn(
                "setCapacity("
                    + capacity
                    + ") looks like a number of entries, but this admitter's capacity is in bytes,"
                    + " and was "
                    + present.room()
                    + (ignored ? ". It is unchanged." : ". It is now " + capacity + " bytes."));
        if (ignored) {
          return;
        }
      }
      pipeline.policy =
          PolicyStack.start(
              pipeline.config, wanted, pipeline.runtime, pipeline.estimates, old::export);
    }
  }

  /**
   * Reports that the cache was emptied. The admitter keeps what it knows of the keys, and lets the
   * cache fill again. It recovers without this call too, but more slowly.
   */
  public final void cleared() {
    pipeline.policy.onCleared();
  }

  /**
   * Saves what has been learned and the budget's balance, for {@link AdmitterBuilder#restoreFrom}.
   * With {@link AdmitterBuilder#stateFile} you need neither this nor {@link #checkpoint}.
   *
   * <p>Call this only at shutdown: if more is written afterwards and the process is then killed,
   * the next one can spend the same balance again. Before the first request this makes a
   * checkpoint, since the process is then starting and not stopping. Traffic may go on meanwhile.
   * The file is replaced atomically, and is on the device when this returns.
   *
   * @param file where to save, in a directory that exists
   * @throws IOException if it cannot be written, or holds anything but a state that this release
   *     can read; the file is then unchanged
   */
  public final void save(Path file) throws IOException {
    state.save(Require.present("file", file), !pipeline.counter.totals().equals(Totals.NONE));
  }

  /**
   * Saves what has been learned, while this process goes on spending the budget. An admitter that
   * is restored from the file starts with an empty budget.
   *
   * @param file where to save, in a directory that exists
   * @throws IOException if it cannot be written, or holds anything but a state that this release
   *     can read; the file is then unchanged
   */
  public final void checkpoint(Path file) throws IOException {
    state.save(Require.present("file", file), /* last= */ false);
  }

  /**
   * Saves to the {@linkplain AdmitterBuilder#stateFile state file}, if there is one, and ends its
   * checkpoints. Call this after traffic has stopped. Calling it again does nothing.
   *
   * @throws java.io.UncheckedIOException if the file cannot be written
   */
  @Override
  public final void close() {
    state.close();
  }

  /**
   * {@return where the admitter {@linkplain AdmitterBuilder#stateFile keeps its state}, if it does}
   */
  public final Optional<Path> stateFile() {
    return Optional.ofNullable(pipeline.config.statePlan()).map(StateKeeper.Plan::file);
  }

  /** {@return how many periodic checkpoints have failed} Each was logged. */
  public final long failedCheckpoints() {
    return state.failedCheckpoints.sum();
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
    pipeline.counter.recordUndecided(1, 0);
  }

  /**
   * {@return the cache's size in entries} For a cache of bytes, these are of {@link #itemBytes}.
   */
  public final long capacity() {
    return pipeline.policy.capacity.entries();
  }

  /** {@return the cache's size in bytes, if the admitter was built with one} */
  public final OptionalLong capacityBytes() {
    CacheCapacity capacity = pipeline.policy.capacity;
    return capacity.isSizedInBytes() ? OptionalLong.of(capacity.room()) : OptionalLong.empty();
  }

  /**
   * {@return how far the hit ratio may fall below that of admitting everything, if that is limited}
   */
  public final OptionalDouble maxHitLoss() {
    double loss = pipeline.runtime.maxHitLoss();
    return Double.isNaN(loss) ? OptionalDouble.empty() : OptionalDouble.of(loss);
  }

  /**
   * Starts or changes the floor under the hit ratio. See {@link AdmitterBuilder#maxHitLoss}.
   *
   * @param maxHitLoss from 0 to 1, where 0.005 is half a point and 1 allows any loss
   * @throws IllegalArgumentException if the value is outside 0 to 1
   * @throws IllegalStateException if the policy is not the adaptive one
   */
  public final void setMaxHitLoss(double maxHitLoss) {
    Require.between("maxHitLoss", maxHitLoss, 0, 1);
    pipeline.config.policy().requireAdaptive("maxHitLoss");
    reprice(() -> pipeline.runtime.setMaxHitLoss(maxHitLoss));
  }

  /**
   * Changes what one device write costs. As in the builder, there is then no floor unless one has
   * been set.
   *
   * @param writePenalty the cost in hits
   * @throws IllegalArgumentException if it is negative or not finite
   */
  public final void setWritePenalty(double writePenalty) {
    reprice(() -> pipeline.runtime.setWritePenalty(writePenalty));
  }

  /**
   * Starts or changes the write budget, with a burst of one period's bytes.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   * @throws IllegalArgumentException if an amount is negative, or the period is not above zero
   */
  public final void setWriteBudget(long bytes, Duration per) {
    setBudget(TokenBucket.Terms.of(bytes, per, null));
  }

  /**
   * Starts or changes the write budget. A change keeps what has been saved, up to the new burst.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   * @param burst the most bytes that may be saved up
   * @throws IllegalArgumentException if an amount is negative, or the period is not above zero
   */
  public final void setWriteBudget(long bytes, Duration per, long burst) {
    setBudget(TokenBucket.Terms.of(bytes, per, burst));
  }

  private void setBudget(TokenBucket.Terms terms) {
    state.spendRestoredBalance();
    reprice(() -> pipeline.runtime.setBudget(terms));
  }

  /**
   * Gives the adaptive policy a trained model as one more candidate, in place of any earlier one.
   * The model decides only while it does better than the others, and the floor still holds.
   *
   * @param model a model that was trained at about this capacity
   * @throws IllegalStateException if the policy is not the adaptive one
   */
  public final void setModel(AdmissionModel model) {
    Require.present("model", model);
    pipeline.config.policy().requireAdaptive("a model");
    reprice(() -> pipeline.runtime.setModel(model));
  }

  /** {@return the write budget as it stands, if there is one} Shadow mode does not spend it. */
  public final Optional<WriteBudget> writeBudget() {
    return Optional.ofNullable(pipeline.runtime.budget()).map(WriteBudget::new);
  }

  /**
   * Takes new settings from a builder, as when a configuration file is read again. The floor, the
   * write penalty, the write budget and shadow mode go back to their defaults if the builder lacks
   * them. A capacity or a model is applied if it is given. Any other setting cannot change while
   * running, so it must be left out or be as it was. If this fails, nothing has changed.
   *
   * @param settings the new settings
   * @throws IllegalArgumentException if the capacity needs more than the heap holds
   * @throws IllegalStateException if a setting cannot be applied, naming it
   */
  public final void reconfigure(AdmitterBuilder settings) {
    synchronized (pipeline.changing) {
      CacheCapacity present = pipeline.policy.capacity;
      Require.present("settings", settings)
          .requireApplicable(pipeline.config, present, pipeline.runtime.mode());
      settings.statedCapacity().ifPresent(this::setCapacity);
      if (settings.hasBudget()) {
        state.spendRestoredBalance();
      }
      reprice(
          () ->
              settings.applyTo(
                  pipeline.runtime, pipeline.config.policy(), pipeline.policy.capacity));
      setShadowMode(settings.shadowMode);
    }
  }

  private void reprice(Runnable change) {
    synchronized (pipeline.changing) {
      change.run();
      AdaptivePolicy adaptive = adaptive();
      if (adaptive != null) {
        adaptive.reconsider();
      }
    }
  }

  /** {@return the clock of the write budget and of recordings, in nanoseconds} */
  public final LongSupplier ticker() {
    return pipeline.config.ticker();
  }

  /** {@return the cost mode and the present write penalty} */
  public final CostModel costModel() {
    return pipeline.runtime.cost();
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
    pipeline.addListener(Require.present("listener", listener));
  }

  /**
   * Stops telling a listener.
   *
   * @param listener the listener
   */
  public final void removeListener(AccessListener listener) {
    pipeline.removeListener(Require.present("listener", listener));
  }
}
