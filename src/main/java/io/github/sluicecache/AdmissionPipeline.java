package io.github.sluicecache;

import io.github.sluicecache.internal.adaptive.SampledEvent.Kind;
import io.github.sluicecache.internal.adaptive.Sampler;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.stats.StatsCounter;
import io.github.sluicecache.internal.stats.StatsEstimates;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The path of one access: through the policy and the budget, and on to the statistics, the sampler
 * and the listeners. Any thread may call it.
 */
final class AdmissionPipeline {
  final AdmitterConfig config;
  final RuntimeSettings runtime;
  final long salt;
  final StatsCounter counter = new StatsCounter();

  /** Changes of setting wait for one another on this, but make no request wait. */
  final Object changing = new Object();

  volatile PolicyStack policy;
  volatile StatsEstimates estimates;

  /** In shadow mode the policy goes on learning, and every write is allowed. */
  volatile boolean shadowMode;

  private volatile @Nullable Listeners listeners;

  AdmissionPipeline(
      AdmitterConfig config,
      PolicyStack policy,
      RuntimeSettings runtime,
      StatsEstimates estimates,
      long salt) {
    this.config = config;
    this.policy = policy;
    this.runtime = runtime;
    this.estimates = estimates;
    this.salt = salt;
    shadowMode = estimates.shadowMode();
    runtime.setShadowMode(shadowMode);
  }

  long hash(long key) {
    return Hashing.mix(key ^ salt);
  }

  boolean hit(long hash, boolean write, long bytes) {
    return write ? update(hash, bytes) : readHit(hash, bytes);
  }

  private boolean readHit(long hash, long bytes) {
    PolicyStack current = policy;
    int accessClass = current.running.observeReadHit(hash, bytes);
    int advice = current.judgeHit(hash, /* write= */ false, accessClass, bytes);
    counter.recordReadHit(bytes);
    sample(current, Kind.HIT, hash, accessClass, bytes, advice, /* cached= */ true);
    return announce(hash, true, false, bytes, true);
  }

  private boolean update(long hash, long bytes) {
    PolicyStack current = policy;
    int accessClass = current.running.observe(hash, /* write= */ true);
    int advice = current.judgeHit(hash, /* write= */ true, accessClass, bytes);
    int decision = charge(advice, bytes);
    if (shadowMode) {
      // A few hot keys can make most updates, so the sample would misjudge what they cost.
      advice = take(runtime.policyBudget(), advice, bytes);
    }
    counter.recordUpdate(hash, decision, bytes);
    sample(current, Kind.HIT, hash, accessClass, bytes, advice, decision == Decision.ALLOWED);
    return announce(hash, true, true, bytes, decision == Decision.ALLOWED);
  }

  boolean miss(long hash, boolean write, long bytes) {
    PolicyStack current = policy;
    int accessClass = current.running.observe(hash, write);
    int advice = current.judgeMiss(hash, write, accessClass, bytes);
    int decision = insert(current, hash, advice, bytes);
    counter.recordMiss(decision, bytes);
    sample(current, Kind.MISS, hash, accessClass, bytes, advice, decision == Decision.ALLOWED);
    return announce(hash, false, write, bytes, decision == Decision.ALLOWED);
  }

  Advice observe(long hash, boolean write, long bytes) {
    counter.recordUndecided(1, 0);
    return advise(hash, write, bytes);
  }

  /** The sample takes the advice for the outcome, and is corrected if that turns out otherwise. */
  Advice advise(long hash, boolean write, long bytes) {
    PolicyStack current = policy;
    int accessClass = current.running.observe(hash, write);
    int advice = current.judgeMiss(hash, write, accessClass, bytes);
    boolean expected = advice == Decision.ALLOWED || shadowMode;
    counter.recordUndecided(0, bytes);
    sample(current, Kind.MISS, hash, accessClass, bytes, advice, expected);
    announce(hash, false, write, bytes, expected);
    return Advice.of(advice);
  }

  boolean settle(long hash, Advice advice, long bytes) {
    return settle(Kind.SETTLED, hash, advice.decision, bytes);
  }

  boolean force(long hash, long bytes) {
    return settle(Kind.FORCED, hash, Decision.ALLOWED, bytes);
  }

  private boolean settle(Kind kind, long hash, int wanted, long bytes) {
    PolicyStack current = policy;
    int advice = current.capacity.fits(bytes) ? wanted : Decision.REFUSED_BY_POLICY;
    int decision = insert(current, hash, advice, bytes);
    counter.recordSettled(decision, bytes);
    amendSample(kind, hash, bytes, advice, decision == Decision.ALLOWED);
    return decision == Decision.ALLOWED;
  }

  void forbid(long hash, long bytes) {
    counter.recordForbidden(bytes);
    amendSample(Kind.CANCELLED, hash, bytes, Decision.REFUSED_BY_POLICY, /* cached= */ false);
  }

  void invalidated(long hash) {
    counter.recordDelete();
    policy.onInvalidated(hash);
    for (Listeners link = listeners; link != null; link = link.rest()) {
      try {
        link.first().onInvalidated(hash);
      } catch (RuntimeException e) {
        dismiss(link.first(), e);
      }
    }
  }

  void writeFailed(long hash, long bytes) {
    TokenBucket budget = runtime.budget();
    if (budget != null && !shadowMode) {
      budget.refund(wear(bytes));
    }
    if (!counter.recordFailure(hash, bytes)) {
      policy.capacity.unfill(bytes);
    }
    amendSample(Kind.CANCELLED, hash, bytes, Decision.REFUSED_BY_POLICY, /* cached= */ false);
  }

  private int insert(PolicyStack current, long hash, int advice, long bytes) {
    int decision = charge(advice, bytes);
    // The decision comes last in the test, as it is the one that cannot be predicted.
    if (!current.capacity.isFull() && (shadowMode ? advice : decision) == Decision.ALLOWED) {
      current.capacity.fill(bytes);
    }
    current.onSettled(hash, decision);
    return decision;
  }

  /** Returns the last word on a write. */
  private int charge(int advice, long bytes) {
    return shadowMode ? Decision.ALLOWED : take(runtime.budget(), advice, bytes);
  }

  private int take(@Nullable TokenBucket budget, int advice, long bytes) {
    return budget == null || advice != Decision.ALLOWED || budget.tryTake(wear(bytes))
        ? advice
        : Decision.REFUSED_BY_BUDGET;
  }

  private long wear(long bytes) {
    return Math.max(bytes, bytes + config.writeOverhead());
  }

  private static void sample(
      PolicyStack policy,
      Kind kind,
      long hash,
      int accessClass,
      long bytes,
      int advice,
      boolean cached) {
    Sampler sampler = policy.sampler;
    if (sampler != null) {
      sampler.onRequest(kind, hash, accessClass, bytes, advice, cached);
    }
  }

  private void amendSample(Kind kind, long hash, long bytes, int advice, boolean cached) {
    Sampler sampler = policy.sampler;
    if (sampler != null) {
      sampler.onWrite(kind, hash, bytes, advice, cached);
    }
  }

  private boolean announce(long hash, boolean hit, boolean write, long bytes, boolean allowed) {
    for (Listeners link = listeners; link != null; link = link.rest()) {
      try {
        link.first().onAccess(hash, hit, write, bytes, allowed);
      } catch (RuntimeException e) {
        dismiss(link.first(), e);
      }
    }
    return allowed;
  }

  private void dismiss(AccessListener listener, RuntimeException fault) {
    removeListener(listener);
    LoggerFactory.getLogger(AccessListener.class).warn("Removed a listener that threw", fault);
  }

  synchronized void addListener(AccessListener listener) {
    listeners = new Listeners(listener, listeners);
  }

  synchronized void removeListener(AccessListener listener) {
    listeners = Listeners.without(listeners, listener);
  }
}
