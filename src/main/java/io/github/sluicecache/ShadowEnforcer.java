package io.github.sluicecache;

import io.github.sluicecache.adaptive.AdaptivePolicy;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.budget.TokenBucket;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.policy.Verdict;
import io.github.sluicecache.sampling.SampledEvent;
import io.github.sluicecache.sampling.Sampler;
import io.github.sluicecache.sampling.ShadowPolicy;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Section;
import java.util.function.Consumer;

/** Works out what enforcing would have answered for the sampled keys. Not thread-safe. */
final class ShadowEnforcer implements ShadowPolicy {
  /*
   * A fixed policy learns from its own hits and misses, which differ from the real cache's while that
   * admits everything. So it gets a second copy here, scaled to the sample. The adaptive policy's
   * decisions do not depend on the real cache's hits, so the real one is asked.
   */

  private static final String PREFIX = "shadow ";

  /** One sampled write stands for many. The budget may owe this many, if its burst is smaller. */
  private static final int LEAST_BURST_WRITES = 64;

  private final Sampler sampler;
  private final Prices prices;
  private final PolicyStack copy;
  private final boolean ownPolicy;

  ShadowEnforcer(AdmitterConfig config, PolicyStack real, Sampler sampler, Prices prices) {
    CacheCapacity scaled = real.capacity.scaledTo(sampler.entries());
    this.sampler = sampler;
    this.prices = prices;
    ownPolicy = !(real.decider instanceof AdaptivePolicy);
    copy =
        ownPolicy
            ? new PolicyStack(config, scaled, prices)
            : new PolicyStack(config, scaled, prices.cost().mode(), real.decider);
  }

  @Override
  public int judge(SampledEvent request, boolean hit) {
    // The sampled hashes are alike in some bits, which a history must not rely on.
    long hash = Hashing.mix(request.hash);
    int accessClass =
        ownPolicy ? copy.decider.observe(hash, request.isWrite()) : request.accessClass;
    return hit
        ? copy.judgeHit(hash, accessClass, request.bytes)
        : copy.judgeMiss(hash, accessClass, request.bytes);
  }

  @Override
  public int charge(long bytes, double events, boolean insert) {
    TokenBucket budget = prices.policyBudget();
    if (budget != null) {
      long burst = budget.terms().burst();
      double leastBurst = LEAST_BURST_WRITES * (double) copy.capacity.itemBytes() / sampler.rate();
      long debtAllowed = sampler.rate() == 1 ? 0 : Math.max(0, (long) leastBurst - burst);
      if (bytes > burst || !budget.tryTake(bytes - debtAllowed, (long) (events * (double) bytes))) {
        return Verdict.REFUSED_BY_BUDGET;
      }
    }
    if (insert) {
      copy.capacity.fill((long) (events * sampler.rate() * (double) bytes));
    }
    return Verdict.ALLOWED;
  }

  /** Hands over what a fixed policy's copy has learned. */
  void export(Consumer<Section> out) {
    if (ownPolicy) {
      copy.decider.export(section -> out.accept(section.renamed(PREFIX + section.name())));
    }
  }

  /** Follows a restore, which may have found the real cache full. */
  void resume(CacheCapacity real) {
    if (real.isFull()) {
      copy.capacity.markFull();
    }
  }

  void restore(Section saved) {
    if (ownPolicy && saved.name().startsWith(PREFIX)) {
      copy.decider.restore(saved.renamed(saved.name().substring(PREFIX.length())));
    }
  }
}
