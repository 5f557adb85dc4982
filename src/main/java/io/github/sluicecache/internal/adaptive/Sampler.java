package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.adaptive.SampledEvent.Kind;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.concurrent.PooledQueue;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.RunningPolicy;
import io.github.sluicecache.internal.stats.StatsEstimates;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Hands the events of sampled keys from request threads to the {@link Sample}, which one thread at
 * a time may use. A request thread that finds it in use leaves its event in a queue, or drops the
 * event if that is full. It never waits.
 */
public final class Sampler {
  /** Enough to outlast a holder of the lock that is busy saving. */
  private static final int QUEUED_EVENTS = 256;

  /** No request plays more than this many of other threads' events. */
  private static final int EVENTS_PER_TURN = 32;

  /** A thread reports its requests at least this often, so that prices follow the budget. */
  private static final int REQUESTS_PER_REPORT = 128;

  private static final AtomicIntegerFieldUpdater<Sampler> LOCKED =
      AtomicIntegerFieldUpdater.newUpdater(Sampler.class, "locked");

  private static final class Tally extends Striped.Padded {
    int requests;

    /**
     * A miss on a hot key is put down to a refusal of one, if there has been one since the last.
     */
    boolean refusedHotKey;

    int lostHotHits;
  }

  final Sample sample;

  private final Striped<Tally> tallies = new Striped<>(Striped.CONCURRENT, Tally::new);

  private final PooledQueue<SampledEvent> queue =
      new PooledQueue<>(QUEUED_EVENTS, SampledEvent::new);
  private final SampledEvent direct = new SampledEvent();
  private final Consumer<SampledEvent> player;

  /**
   * A field and not an atomic object, so that unlocking makes no call that could overflow the
   * stack.
   */
  private volatile int locked;

  Sampler(Sample sample) {
    this.sample = sample;
    this.player = sample::play;
  }

  /**
   * Returns a sampler that estimates what a fixed policy would do.
   *
   * @param policies starts the policy at a given capacity
   */
  public static Sampler shadowing(
      Function<CacheCapacity, RunningPolicy> policies,
      CacheCapacity capacity,
      RuntimeSettings settings,
      StatsEstimates estimates) {
    var sample = new Sample(capacity, settings, null);
    CacheCapacity scaled = capacity.scaledTo(Math.round(sample.rate().entries));
    sample.countInto(estimates, new ShadowPolicy(policies.apply(scaled), scaled, settings, sample));
    return new Sampler(sample);
  }

  boolean contains(long hash, long bytes) {
    return sample.rate().contains(hash, bytes);
  }

  /**
   * Takes every request. The requests, and the hits lost on hot keys, are counted exactly. The
   * sample's counts of them would depend on whether it happened to have the hottest key.
   */
  public void onRequest(
      Kind kind, long hash, int accessClass, long bytes, int advice, boolean cached) {
    Tally tally = tallies.current();
    tally.requests++;
    if (contains(hash, bytes)) {
      offer(kind, hash, accessClass, bytes, advice, cached);
      return;
    }
    if (AccessClass.isHot(accessClass)) {
      boolean lost = tally.refusedHotKey && kind == Kind.MISS && sample.guards(accessClass);
      tally.lostHotHits += lost ? 1 : 0;
      tally.refusedHotKey = !cached || (tally.refusedHotKey && !lost);
    }
    if (tally.requests >= REQUESTS_PER_REPORT && tryLock()) {
      finishTurn();
    }
  }

  /** Takes what became of a write after its request. */
  public void onWrite(Kind kind, long hash, long bytes, int advice, boolean cached) {
    if (contains(hash, bytes)) {
      offer(kind, hash, 0, bytes, advice, cached);
    }
  }

  public void onDelete(long hash) {
    // Its size is not given, and a large item may be sampled where a small one is not.
    if (contains(hash, 0) || sample.keys().contains(hash)) {
      offer(Kind.DELETED, hash, 0, 0, 0, /* cached= */ false);
    }
  }

  /** Reports that the real cache was emptied. This may wait. */
  public void onCleared() {
    run(sample::clear);
  }

  /** Plays the events that are queued, which no request would if traffic has paused. */
  public void catchUp() {
    if (!queue.isEmpty()) {
      run(() -> {});
    }
  }

  private void offer(
      Kind kind, long hash, int accessClass, long bytes, int advice, boolean cached) {
    boolean mine = tryLock();
    SampledEvent event = mine && queue.isEmpty() ? direct : queue.claim();
    if (event == null) {
      // Losses that go unseen must earn no allowance either.
      tallies.current().requests = 0;
    } else {
      event.set(kind, hash, accessClass, bytes, advice, cached);
      if (event != direct) {
        queue.send(event);
      }
    }
    if (mine) {
      finishTurn(event == direct);
    }
  }

  private void finishTurn() {
    finishTurn(false);
  }

  private void finishTurn(boolean hasDirect) {
    try {
      if (hasDirect) {
        sample.play(direct);
      } else {
        queue.drain(player, EVENTS_PER_TURN);
      }
      Tally tally = tallies.current();
      sample.countRequests(tally.requests, tally.lostHotHits);
      tally.lostHotHits = 0;
      tally.requests = 0;
    } finally {
      locked = 0;
    }
  }

  private boolean tryLock() {
    return locked == 0 && LOCKED.compareAndSet(this, 0, 1);
  }

  /** Runs an action with the sample up to date and to itself. This may wait. */
  public void run(Runnable action) {
    while (!tryLock()) {
      LockSupport.parkNanos(1);
    }
    try {
      queue.drain(player, QUEUED_EVENTS);
      action.run();
    } finally {
      locked = 0;
    }
  }
}
