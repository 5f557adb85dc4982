package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.policy.RunningPolicy;
import org.jspecify.annotations.Nullable;

/**
 * Works out what enforcing would have decided for the sampled keys. Not thread-safe.
 *
 * <p>A fixed policy learns from its own hits and misses, which differ from the real cache's while
 * that admits everything. So it runs here a second time, scaled to the sample. The adaptive policy
 * does not look at hits, so the real one is asked.
 */
final class ShadowPolicy {
  /** One sampled write stands for many. The budget may owe this many, if its burst is smaller. */
  private static final int LEAST_BURST_WRITES = 64;

  private final RunningPolicy policy;
  private final @Nullable CacheCapacity scaled;
  private final RuntimeSettings settings;
  private final Sample sample;

  ShadowPolicy(
      RunningPolicy policy,
      @Nullable CacheCapacity scaled,
      RuntimeSettings settings,
      Sample sample) {
    this.policy = policy;
    this.scaled = scaled;
    this.settings = settings;
    this.sample = sample;
  }

  /**
   * @param allowed whether the cost mode and the item's size allow a write
   * @param behind how many requests this one stands for
   */
  int decide(SampledEvent event, boolean hit, boolean allowed, double behind) {
    long hash = event.hash;
    int accessClass = event.accessClass;
    if (scaled != null) {
      // The sampled hashes are alike in some bits, which a history must not rely on.
      hash = Hashing.mix(hash);
      accessClass = policy.observe(hash, event.isWrite());
    }
    if (hit && !event.isWrite()) {
      policy.onHit(hash, accessClass, event.bytes);
      return Decision.ALLOWED;
    } else if (event.advice == Decision.REFUSED_BY_FILTER) {
      return Decision.REFUSED_BY_FILTER;
    } else if (!allowed
        || !(hit
            ? policy.onHit(hash, accessClass, event.bytes)
            : policy.onMiss(hash, accessClass, event.bytes))) {
      return Decision.REFUSED_BY_POLICY;
    }
    // Real updates have been charged already, one by one.
    boolean charged =
        event.kind == SampledEvent.Kind.HIT
            && event.isWrite()
            && event.advice != Decision.REFUSED_BY_POLICY;
    int decision = charged ? event.advice : charge(event.bytes, behind);
    if (scaled != null && !hit && decision == Decision.ALLOWED) {
      scaled.fill((long) (behind * sample.rate().share * (double) event.bytes));
    }
    return decision;
  }

  int charge(long bytes, double behind) {
    TokenBucket budget = settings.policyBudget();
    if (budget == null) {
      return Decision.ALLOWED;
    }
    SampleRate rate = sample.rate();
    double leastBurst = rate.share == 1 ? 0 : LEAST_BURST_WRITES * rate.itemBytes / rate.share;
    long debt = Math.max(0, (long) leastBurst - budget.terms().burst());
    long burst = budget.terms().burst();
    return (bytes <= burst || !budget.terms().burstStated())
            && budget.tryTake(Math.min(bytes, burst) - debt, (long) (behind * (double) bytes))
        ? Decision.ALLOWED
        : Decision.REFUSED_BY_BUDGET;
  }

  void onCleared() {
    if (scaled != null) {
      scaled.markEmpty();
      policy.onCleared();
    }
  }
}
