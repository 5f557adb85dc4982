package io.github.sluicecache;

import io.github.sluicecache.internal.adaptive.AdaptivePolicy;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.sampling.SampledEvent;
import io.github.sluicecache.internal.sampling.Sampler;
import io.github.sluicecache.internal.sampling.ShadowPolicy;
import io.github.sluicecache.internal.state.StateSection;
import java.util.function.Consumer;

/** Works out what enforcing would have answered for the sampled keys. Not thread-safe. */
final class ShadowEnforcer implements ShadowPolicy {
  /*
   * A fixed policy learns from its own hits and misses, which differ from the real cache's while
   * that admits everything. So it gets a second copy here, scaled to the sample. The adaptive
   * policy's decisions do not depend on the real cache's hits, so the real one is asked.
   */

  private static final String PREFIX = "shadow ";

  /** One sampled write stands for many. The budget may owe this many, if its burst is smaller. */
  private static final int LEAST_BURST_WRITES = 64;

  private final Sampler sampler;
  private final RuntimeSettings runtime;
  private final PolicyStack copy;
  private final boolean ownPolicy;
  private final long leastBurst;

  ShadowEnforcer(
      AdmitterConfig config, PolicyStack real, Sampler sampler, RuntimeSettings runtime) {
    CacheCapacity scaled = real.capacity.scaledTo(sampler.entries());
    this.sampler = sampler;
    this.runtime = runtime;
    // A thinner sample means smaller items, so one of its writes stands for no more bytes.
    leastBurst = (long) (LEAST_BURST_WRITES * (double) scaled.itemBytes() / sampler.fullRate());
    ownPolicy = !(real.running instanceof AdaptivePolicy);
    copy =
        ownPolicy
            ? new PolicyStack(config, scaled, runtime)
            : new PolicyStack(config, scaled, runtime.cost().mode(), real.running);
  }

  @Override
  public int judge(SampledEvent request, boolean hit) {
    // The sampled hashes are alike in some bits, which a history must not rely on.
    long hash = Hashing.mix(request.hash);
    int accessClass =
        ownPolicy ? copy.running.observe(hash, request.isWrite()) : request.accessClass;
    if (hit) {
      return copy.judgeHit(hash, accessClass, request.bytes);
    }
    int decision = copy.judgeMiss(hash, accessClass, request.bytes);
    copy.onSettled(hash, decision);
    return decision;
  }

  @Override
  public int charge(long bytes, double events, boolean insert) {
    TokenBucket budget = runtime.policyBudget();
    if (budget != null) {
      long burst = budget.terms().burst();
      long debtAllowed = sampler.rate() == 1 ? 0 : Math.max(0, leastBurst - burst);
      if (bytes > burst || !budget.tryTake(bytes - debtAllowed, (long) (events * (double) bytes))) {
        return Decision.REFUSED_BY_BUDGET;
      }
    }
    if (insert) {
      copy.capacity.fill((long) (events * sampler.rate() * (double) bytes));
    }
    return Decision.ALLOWED;
  }

  /** Follows the real cache in being emptied. Any thread may call this. */
  void cleared() {
    if (ownPolicy) {
      copy.onCleared();
    }
  }

  /** Hands over what a fixed policy's copy has learned. */
  void export(Consumer<StateSection> out) {
    if (ownPolicy) {
      copy.running.export(section -> out.accept(section.renamed(PREFIX + section.name())));
    }
  }

  /** Follows a restore, which may have found the real cache full. */
  void resume(CacheCapacity real) {
    if (real.isFull()) {
      copy.capacity.markFull();
    }
  }

  void restore(StateSection saved) {
    if (ownPolicy && saved.name().startsWith(PREFIX)) {
      copy.running.restore(saved.renamed(saved.name().substring(PREFIX.length())));
    }
  }
}
