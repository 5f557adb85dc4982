package io.github.sluicecache;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.budget.TokenBucket;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.policy.Verdict;
import io.github.sluicecache.sampling.SampledEvent;
import io.github.sluicecache.sampling.Sampler;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Logs;
import org.jspecify.annotations.Nullable;

/**
 * The path of one access: through the policy and the budget, and on to the statistics, the sampler
 * and the listeners. Any thread may call it.
 */
final class AdmissionPipeline {
  final AdmitterConfig config;
  final Prices prices;
  final long salt;
  final StatsCounter counter;
  volatile LearnedState state;

  /** In shadow mode the policy goes on learning, and every write is allowed. */
  volatile boolean shadowMode;

  private final RecentUpdates updates;
  private volatile @Nullable Listeners listeners;

  AdmissionPipeline(AdmitterConfig config, LearnedState state, Prices prices, long salt) {
    this.config = config;
    this.state = state;
    this.prices = prices;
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
      int accessClass = policy.decider.observe(hash, /* write= */ false);
      sampler.offer(SampledEvent.Kind.HIT, hash, accessClass, bytes, Verdict.ALLOWED);
    } else {
      policy.decider.observeReadHit(hash);
    }
    policy.judgeHit(hash, 0, bytes);
    counter.recordReadHit(bytes);
    return announce(hash, true, false, bytes, true);
  }

  private boolean update(long hash, long bytes) {
    LearnedState current = state;
    int accessClass = current.policy.decider.observe(hash, /* write= */ true);
    int verdict = charge(current.policy.judgeHit(hash, accessClass, bytes), bytes);
    if (verdict == Verdict.ALLOWED) {
      updates.add(hash);
    }
    counter.recordUpdate(verdict, bytes);
    sample(current, SampledEvent.Kind.HIT, hash, accessClass, bytes, verdict);
    return announce(hash, true, true, bytes, verdict == Verdict.ALLOWED);
  }

  boolean miss(long hash, boolean write, long bytes) {
    LearnedState current = state;
    int accessClass = current.policy.decider.observe(hash, write);
    int verdict = insert(current, hash, current.policy.judgeMiss(hash, accessClass, bytes), bytes);
    counter.recordMiss(verdict, bytes);
    sample(current, SampledEvent.Kind.MISS, hash, accessClass, bytes, verdict);
    return announce(hash, false, write, bytes, verdict == Verdict.ALLOWED);
  }

  Advice observe(long hash, boolean write, long bytes) {
    counter.recordDeferred();
    return advise(hash, write, bytes);
  }

  Advice advise(long hash, boolean write, long bytes) {
    LearnedState current = state;
    int accessClass = current.policy.decider.observe(hash, write);
    int verdict = current.policy.judgeMiss(hash, accessClass, bytes);
    counter.recordObserved(bytes);
    sample(current, SampledEvent.Kind.MISS, hash, accessClass, bytes, SampledEvent.DEFERRED);
    announce(hash, false, write, bytes, verdict == Verdict.ALLOWED || shadowMode);
    return Advice.of(verdict);
  }

  boolean settle(long hash, Advice advice, long bytes) {
    LearnedState current = state;
    int proposed = current.policy.capacity.fits(bytes) ? advice.verdict : Verdict.REFUSED_BY_POLICY;
    int verdict = insert(current, hash, proposed, bytes);
    counter.recordSettled(verdict, bytes);
    sample(current, SampledEvent.Kind.SETTLED, hash, 0, bytes, verdict);
    return verdict == Verdict.ALLOWED;
  }

  void invalidated(long hash) {
    LearnedState current = state;
    Sampler sampler = current.sampler();
    current.policy.decider.onInvalidated(hash);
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
    TokenBucket budget = prices.budget();
    if (budget != null && !shadowMode) {
      budget.refund(bytes);
    }
    LearnedState current = state;
    boolean update = updates.contains(hash);
    counter.recordFailure(update, bytes);
    if (!update) {
      current.policy.capacity.unfill(bytes);
    }
    sample(current, SampledEvent.Kind.FAILED, hash, 0, bytes, Verdict.ALLOWED);
  }

  private int insert(LearnedState current, long hash, int proposed, long bytes) {
    int verdict = charge(proposed, bytes);
    CacheCapacity capacity = current.policy.capacity;
    // The verdict comes last in each test, as it is the one that cannot be predicted.
    if (!capacity.isFull() && (shadowMode ? proposed : verdict) == Verdict.ALLOWED) {
      capacity.fill(bytes);
    }
    if (!updates.isEmpty() && verdict == Verdict.ALLOWED) {
      updates.remove(hash);
    }
    return verdict;
  }

  /** Returns the last word on a write. */
  private int charge(int proposed, long bytes) {
    if (shadowMode) {
      return Verdict.ALLOWED;
    }
    TokenBucket budget = prices.budget();
    return budget == null || proposed != Verdict.ALLOWED || budget.tryTake(bytes)
        ? proposed
        : Verdict.REFUSED_BY_BUDGET;
  }

  private static void sample(
      LearnedState state,
      SampledEvent.Kind kind,
      long hash,
      int accessClass,
      long bytes,
      int verdict) {
    Sampler sampler = state.sampler();
    if (sampler != null && sampler.contains(hash, bytes)) {
      sampler.offer(kind, hash, accessClass, bytes, verdict);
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
