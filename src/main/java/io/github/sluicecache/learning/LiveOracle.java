package io.github.sluicecache.learning;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.labeling.Labeler;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.ArrayList;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Solves windows of a running admitter's sampled traffic, on the caller's executor. Request threads
 * only ever touch a bounded queue, so no solve and no listener can affect admission. Thread-safe.
 */
public final class LiveOracle implements AutoCloseable {
  private static final Logger LOGGER = LoggerFactory.getLogger(LiveOracle.class.getName());

  private final AdmitterControl admitter;
  private final TrafficSampler sampler;
  private final int windowLength;
  private final ScheduledExecutorService executor;
  private final Consumer<Window> listener;
  private final AtomicBoolean solving = new AtomicBoolean();
  private volatile boolean closed;
  private @Nullable Future<?> draining;

  // Guarded by solving.
  private long entries = 1;
  private Labeler labeler = new Labeler(entries);

  // Guarded by the sampler.
  private final LongOpenHashSet seen = new LongOpenHashSet();
  private Trace.Builder accesses = Trace.builder();
  private TallyCounter achieved = new TallyCounter();

  private LiveOracle(
      AdmitterControl admitter,
      double sampleRate,
      int windowLength,
      ScheduledExecutorService executor,
      Consumer<Window> listener) {
    this.admitter = Require.present("admitter", admitter);
    this.sampler = new TrafficSampler(admitter, sampleRate);
    this.windowLength = (int) Require.inRange("windowLength", windowLength, 2, 1 << 24);
    this.executor = executor;
    this.listener = Require.present("listener", listener);
  }

  /**
   * {@return an oracle that has started}
   *
   * @param admitter the admitter to listen to
   * @param sampleRate the share of keys to follow; aim for a scaled capacity of 1,000 or more
   * @param windowLength the sampled accesses in a window; aim for 100 times the scaled capacity
   * @param executor where windows are collected and solved; with two threads both go on at once
   * @param listener takes one window at a time; what it throws is logged
   * @throws IllegalArgumentException unless the rate is above 0 and at most 1, and the window has
   *     from 2 to 2^24 accesses
   */
  public static LiveOracle attach(
      AdmitterControl admitter,
      double sampleRate,
      int windowLength,
      ScheduledExecutorService executor,
      Consumer<Window> listener) {
    var oracle = new LiveOracle(admitter, sampleRate, windowLength, executor, listener);
    oracle.draining =
        TrafficSampler.schedule(executor, () -> oracle.sampler.drain(oracle::collect));
    admitter.addListener(oracle.sampler);
    return oracle;
  }

  private void collect(TrafficSampler.Event event) {
    event.addTo(accesses);
    if (event.operation == Operation.DELETE) {
      seen.remove(event.key);
    } else if (seen.add(event.key) || !event.hit) {
      // The optimum starts empty, so the real cache is charged for the items that it brought along.
      achieved.miss(event.allowed, event.bytes);
    } else if (event.allowed) {
      achieved.hit(event.operation == Operation.WRITE, event.bytes);
    } else {
      achieved.invalidation(event.bytes);
    }
    if (accesses.length() == windowLength) {
      submit(accesses.build(), new Tally(achieved));
      accesses = Trace.builder();
      achieved = new TallyCounter();
      seen.clear();
    }
  }

  private void submit(Trace trace, Tally real) {
    if (!solving.compareAndSet(false, true)) {
      sampler.dropped.add(windowLength);
      return;
    }
    try {
      executor.execute(() -> solve(trace, real));
    } catch (RejectedExecutionException shuttingDown) {
      sampler.dropped.add(windowLength);
      solving.set(false);
    }
  }

  private void solve(Trace trace, Tally real) {
    try {
      Window window = solveWindow(trace, real);
      stopIfClosed();
      listener.accept(window);
    } catch (CancellationException e) {
      LOGGER.debug("A window was abandoned", e);
    } catch (RuntimeException e) {
      LOGGER.warn("A window was not delivered", e);
    } finally {
      solving.set(false);
    }
  }

  private Window solveWindow(Trace trace, Tally real) {
    CostModel given = admitter.costModel();
    OptionalLong bytes = admitter.capacityBytes();
    long room = sampler.sample.scale(bytes.orElse(admitter.capacity()));
    long itemBytes = bytes.isPresent() ? meanItemBytes(trace) : 1;
    long items = Math.max(1, Math.min(CacheCapacity.MAX_ENTRIES, room / itemBytes));
    DoubleConsumer progress = done -> stopIfClosed();
    CostModel cost = CostModel.of(given.mode(), given.writePenalty());
    Optimum optimum;
    if (bytes.isEmpty() || trace.hasUniformSize() || cost.mode() == CostMode.DUAL_COST) {
      optimum = Oracle.ofEntries(items).reporting(progress).optimum(trace, cost);
    } else {
      cost = cost.withObjective(given.objective().orElse(Objective.HITS), itemBytes);
      optimum = SizedOracle.ofBytes(room).withCosts(cost).reporting(progress).optimum(trace);
    }
    // The labeler's knowledge of keys is worth more than a small change in their mean size.
    if (Math.abs(items - entries) > entries / 4) {
      entries = items;
      labeler = new Labeler(entries);
    }
    var labels = new ArrayList<Label>();
    labeler.label(trace, optimum.schedule(), labels::add);
    return new Window(trace, labels, real.utility(cost), optimum.utility(), entries, cost);
  }

  /** Returns the mean size of the trace's different keys. */
  private static long meanItemBytes(Trace trace) {
    Profile profile = Profile.of(trace);
    return Math.max(1, profile.footprintBytes() / Math.max(1, profile.footprint()));
  }

  private void stopIfClosed() {
    if (closed) {
      throw new CancellationException("the live oracle is closed");
    }
  }

  /**
   * {@return the sampled accesses lost to a full queue, or to a window that ended during a solve}
   */
  public long dropped() {
    return sampler.dropped.sum();
  }

  /** Stops listening, and abandons any solve. */
  @Override
  public void close() {
    closed = true;
    admitter.removeListener(sampler);
    requireNonNull(draining).cancel(false);
  }
}
