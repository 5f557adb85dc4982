package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.policy.Decision;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes the events of the sampled keys from any thread, and plays them on the {@link
 * MiniatureCaches}. No request waits for another.
 */
public final class Sampler {
  /** Enough to ride out a playing thread's lost time slice, if every access were sampled. */
  private static final int QUEUE_LENGTH = 1 << 15;

  private static final int SHORTEST_QUEUE = 256;

  /** The most that one request moves the clock, in typical requests. */
  private static final double LONGEST_STEP = 8;

  /** The least, so that the times of two requests always give their order. */
  private static final double SHORTEST_STEP = 1e-6;

  private final MiniatureCaches caches;
  private final KeySampler keys;
  private final BaselineComparator comparator;
  private final SampleListener listener;
  private final SampleBuffer buffer;
  private final DoubleSupplier clock;
  private final double longestStep;
  private volatile boolean cleared;
  private double lastTime = Double.NaN;

  /**
   * @param clock gives the time in ticks on a request's thread
   */
  public Sampler(
      MiniatureCaches caches, CostMode mode, DoubleSupplier clock, SampleListener listener) {
    this.caches = caches;
    this.keys = caches.keys;
    this.comparator = new BaselineComparator(caches, mode, listener);
    this.listener = listener;
    this.clock = clock;
    // A small cache gets a short queue, which would otherwise be most of its memory.
    double length = Math.min(QUEUE_LENGTH * keys.rate(), (double) caches.capacity.entries() / 2);
    buffer =
        new SampleBuffer(
            (int) Math.max(SHORTEST_QUEUE, length), this::play, caches.real::ignoreEarlierItems);
    longestStep = LONGEST_STEP * LastAccess.TICKS_PER_TURNOVER / caches.entries();
  }

  /** Returns a sampler for the baseline and the enforced cache alone, which need only an order. */
  public static Sampler withoutPolicy(MiniatureCaches caches, CostMode mode) {
    return new Sampler(caches, mode, () -> 0, new SampleListener() {});
  }

  public boolean contains(long hash, long bytes) {
    return keys.contains(hash, bytes);
  }

  /** Returns the share of the ordinary keys that are in the sample. */
  public double rate() {
    return keys.rate();
  }

  /** Returns that share for items of the stated size. */
  public double fullRate() {
    return keys.fullRate();
  }

  public int entries() {
    return caches.entries();
  }

  /** Returns whether threads are outrunning the sampler, so that it misses what they do. */
  public boolean isDropping() {
    return buffer.isDropping();
  }

  /** Takes an event on a key that is in the sample. */
  public void offer(SampledEvent.Kind kind, long hash, int accessClass, long bytes, int decision) {
    buffer.offer(kind, hash, accessClass, bytes, decision, clock.getAsDouble());
  }

  /** Takes an event on any key. */
  public void offerIfSampled(
      SampledEvent.Kind kind, long hash, int accessClass, long bytes, int decision) {
    if (HotKeyWeights.isCounted(accessClass, decision)) {
      comparator.hotKeys.countWrite();
    }
    if (contains(hash, bytes)) {
      offer(kind, hash, accessClass, bytes, decision);
    }
  }

  /** Returns whether a request is a refusal that the sample cannot stand for, as its key is hot. */
  public boolean isHotRefusal(int accessClass, long bytes, int decision) {
    return comparator.isHotRefusal(accessClass, bytes, decision);
  }

  /** Takes a delete of any key. */
  public void offerDelete(long hash) {
    if (keys.mayContain(hash)) {
      offer(SampledEvent.Kind.DELETED, hash, 0, 0, Decision.ALLOWED);
    }
  }

  /** Takes the news that the real cache was emptied. */
  public void offerClear() {
    cleared = true;
  }

  /** Says where to count from now on, and in shadow mode who decides for the enforced cache. */
  public void compare(MiniatureTotals totals, @Nullable ShadowPolicy shadow) {
    buffer.run(() -> comparator.countInto(totals, shadow));
  }

  /** Plays the queued events, which otherwise wait for the next request. This never waits. */
  public void catchUp() {
    buffer.catchUp();
  }

  /** Runs a step in the player's place, unless an event is being played. */
  public void tryRun(Runnable step) {
    buffer.tryRun(step);
  }

  /** Runs a step in the player's place. This waits, so it is not for request threads. */
  public void run(Runnable step) {
    buffer.run(
        () -> {
          applyClear();
          step.run();
        });
  }

  private void applyClear() {
    if (cleared) {
      cleared = false;
      caches.clear();
    }
  }

  private void play(SampledEvent event) {
    applyClear();
    int known = caches.list.find(event.hash);
    boolean isRequest = event.kind == SampledEvent.Kind.HIT || event.kind == SampledEvent.Kind.MISS;
    comparator.countUndecided(event);
    if (!caches.capacity.fits(event.bytes)) {
      // No policy can cache it, so it must not sway any score or belief.
      if (known != RecencyList.END) {
        caches.forget(known);
      }
      if (isRequest) {
        comparator.tooLarge(event);
      }
    } else if (isRequest) {
      request(event, known);
    } else if (known == RecencyList.END) {
      if (event.kind == SampledEvent.Kind.SETTLED || event.kind == SampledEvent.Kind.FORCED) {
        preload(event);
      }
    } else if (event.kind == SampledEvent.Kind.DELETED) {
      listener.onReturn(known, event);
      caches.forget(known);
    } else if (event.kind == SampledEvent.Kind.FORBIDDEN) {
      caches.select(known, event.bytes);
      comparator.forbidden(event);
    } else if (event.kind == SampledEvent.Kind.FAILED) {
      caches.select(known, event.bytes);
      caches.real.dropped(known);
      comparator.failed();
    } else {
      caches.select(known, event.bytes);
      takeDecision(event.decision);
      comparator.settled(event);
    }
    caches.evict();
  }

  private void request(SampledEvent event, int known) {
    advanceTo(event.time);
    if (known != RecencyList.END) {
      listener.onReturn(known, event);
    }
    int held = caches.request(event, known);
    if (event.isHit() ? event.isWrite() : event.decision != SampledEvent.DEFERRED) {
      takeDecision(event.decision);
    }
    listener.onRequest(event, held & caches.candidates, comparator.request(event, held));
  }

  /** A write that no request asked for, such as a prefetch, is not the candidates' to decide. */
  private void preload(SampledEvent event) {
    caches.advance(SHORTEST_STEP);
    caches.select(caches.add(event.hash, caches.now()), event.bytes);
    caches.store(event.decision == Decision.ALLOWED ? caches.candidates : 0, 0);
    takeDecision(event.decision);
    comparator.preloaded(event);
  }

  private void takeDecision(int decision) {
    if (decision == Decision.ALLOWED) {
      caches.real.written(caches.node(), caches.weight());
    } else {
      caches.real.dropped(caches.node());
    }
  }

  /** Time that passed while events were dropped must not count as time in which no key returned. */
  private void advanceTo(double time) {
    caches.advance(time > lastTime ? Math.min(longestStep, time - lastTime) : SHORTEST_STEP);
    lastTime = time < lastTime ? lastTime : time;
  }
}
