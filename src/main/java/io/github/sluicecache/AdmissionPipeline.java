package io.github.sluicecache;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.sampling.SampledEvent;
import io.github.sluicecache.internal.sampling.Sampler;
import io.github.sluicecache.internal.stats.RecentUpdates;
import io.github.sluicecache.internal.stats.StatsCounter;
import io.github.sluicecache.internal.util.Logs;
import org.jspecify.annotations.Nullable;

/**
 * The path of one access: through the policy and the budget, and on to the statistics, the sampler
 * and the listeners. Any thread may call it.
 */
final class AdmissionPipeline {
  final AdmitterConfig config;
  final RuntimeSettings runtime;
  final long salt;
  final StatsCounter counter;
  volatile LearnedState state;

  /** In shadow mode the policy goes on learning, and every write is allowed. */
  volatile boolean shadowMode;

  private final RecentUpdates updates;
  private volatile @Nullable Listeners listeners;

  AdmissionPipeline(AdmitterConfig config, LearnedState state, RuntimeSettings runtime, long salt) {
    this.config = config;
    this.state = state;
    this.runtime = runtime;
    this.salt = salt;
    this.counter = new StatsCounter(state.policy.capacity.itemBytes());
    this.updates = new RecentUpdates(state.policy.capacity.entries());
  }

  long hash(long key) {
    return Hashing.mix(key ^ salt);
  }

  boolean hit(long hash, boolean write, long bytes) {
    return write ? update(hash, bytes) : readHit(hash, bytes);
  }

  private boolean readHit(long hash, long bytes) {
    LearnedState current = state;
    PolicyStack policy = current.policy;
    Sampler sampler = current.sampler();
    if (sampler != null && sampler.contains(hash, bytes)) {
      int accessClass = policy.running.observe(hash, /* write= */ false);
      sampler.offer(SampledEvent.Kind.HIT, hash, accessClass, bytes, Decision.ALLOWED);
    } else {
      policy.running.observeReadHit(hash);
    }
    policy.judgeHit(hash, 0, bytes);
    counter.recordReadHit(bytes);
    return announce(hash, true, false, bytes, true);
  }

  private boolean update(long hash, long bytes) {
    LearnedState current = state;
    int accessClass = current.policy.running.observe(hash, /* write= */ true);
    int decision = charge(current.policy.judgeHit(hash, accessClass, bytes), bytes);
    if (decision == Decision.ALLOWED) {
      updates.add(hash);
    }
    counter.recordUpdate(decision, bytes);
    sample(current, SampledEvent.Kind.HIT, hash, accessClass, bytes, decision);
    return announce(hash, true, true, bytes, decision == Decision.ALLOWED);
  }

  boolean miss(long hash, boolean write, long bytes) {
    LearnedState current = state;
    int accessClass = current.policy.running.observe(hash, write);
    int decision = insert(current, hash, current.policy.judgeMiss(hash, accessClass, bytes), bytes);
    counter.recordMiss(decision, bytes);
    sample(current, SampledEvent.Kind.MISS, hash, accessClass, bytes, decision);
    return announce(hash, false, write, bytes, decision == Decision.ALLOWED);
  }

  Advice observe(long hash, boolean write, long bytes) {
    counter.recordDeferred();
    return advise(hash, write, bytes);
  }

  Advice advise(long hash, boolean write, long bytes) {
    LearnedState current = state;
    int accessClass = current.policy.running.observe(hash, write);
    int decision = current.policy.judgeMiss(hash, accessClass, bytes);
    counter.recordObserved(bytes);
    sample(current, SampledEvent.Kind.MISS, hash, accessClass, bytes, SampledEvent.DEFERRED);
    announce(hash, false, write, bytes, decision == Decision.ALLOWED || shadowMode);
    return Advice.of(decision);
  }

  boolean settle(long hash, Advice advice, long bytes) {
    return settle(SampledEvent.Kind.SETTLED, hash, advice, bytes);
  }

  boolean force(long hash, long bytes) {
    boolean allowed = settle(SampledEvent.Kind.FORCED, hash, Advice.ADMIT, bytes);
    counter.recordOverruled(allowed, bytes);
    return allowed;
  }

  void forbid(long hash, long bytes) {
    if (!shadowMode) {
      counter.recordSettled(Decision.REFUSED_BY_POLICY, bytes);
      counter.recordOverruled(/* written= */ false, bytes);
    }
    sample(state, SampledEvent.Kind.FORBIDDEN, hash, 0, bytes, Decision.REFUSED_BY_POLICY);
  }

  private boolean settle(SampledEvent.Kind kind, long hash, Advice advice, long bytes) {
    LearnedState current = state;
    int proposed =
        current.policy.capacity.fits(bytes) ? advice.decision : Decision.REFUSED_BY_POLICY;
    int decision = insert(current, hash, proposed, bytes);
    counter.recordSettled(decision, bytes);
    sample(current, kind, hash, 0, bytes, decision);
    return decision == Decision.ALLOWED;
  }

  void invalidated(long hash) {
    LearnedState current = state;
    Sampler sampler = current.sampler();
    current.policy.onInvalidated(hash);
    if (sampler != null) {
      sampler.offerDelete(hash);
    }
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
      budget.refund(bytes);
    }
    LearnedState current = state;
    boolean update = updates.contains(hash);
    counter.recordFailure(update, bytes);
    if (!update) {
      current.policy.capacity.unfill(bytes);
    }
    sample(current, SampledEvent.Kind.FAILED, hash, 0, bytes, Decision.ALLOWED);
  }

  private int insert(LearnedState current, long hash, int proposed, long bytes) {
    int decision = charge(proposed, bytes);
    CacheCapacity capacity = current.policy.capacity;
    // The decision comes last in each test, as it is the one that cannot be predicted.
    if (!capacity.isFull() && (shadowMode ? proposed : decision) == Decision.ALLOWED) {
      capacity.fill(bytes);
    }
    current.policy.onSettled(hash, decision);
    if (!updates.isEmpty() && decision == Decision.ALLOWED) {
      updates.remove(hash);
    }
    return decision;
  }

  /** Returns the last word on a write. */
  private int charge(int proposed, long bytes) {
    if (shadowMode) {
      return Decision.ALLOWED;
    }
    TokenBucket budget = runtime.budget();
    return budget == null || proposed != Decision.ALLOWED || budget.tryTake(bytes)
        ? proposed
        : Decision.REFUSED_BY_BUDGET;
  }

  private void sample(
      LearnedState state,
      SampledEvent.Kind kind,
      long hash,
      int accessClass,
      long bytes,
      int decision) {
    Sampler sampler = state.sampler();
    if (sampler != null) {
      if (sampler.isHotRefusal(accessClass, bytes, decision)) {
        counter.recordHotRefusal(bytes);
      }
      sampler.offerIfSampled(kind, hash, accessClass, bytes, decision);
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
    Logs.warn(AccessListener.class, "Removed a listener that threw", fault);
  }

  synchronized void addListener(AccessListener listener) {
    listeners = new Listeners(listener, listeners);
  }

  synchronized void removeListener(AccessListener listener) {
    listeners = Listeners.without(listeners, listener);
  }
}
