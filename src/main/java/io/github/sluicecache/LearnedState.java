package io.github.sluicecache;

import io.github.sluicecache.internal.adaptive.AdaptivePolicy;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import io.github.sluicecache.internal.sampling.MiniatureTotals;
import io.github.sluicecache.internal.sampling.Sampler;
import io.github.sluicecache.internal.sampling.SavedSample;
import io.github.sluicecache.internal.state.StateSection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an admitter learns at one capacity: its policy, and the sample that the baseline
 * and shadow mode are estimated from. A resize replaces it. Any thread may read it, and one at a
 * time may change it.
 */
final class LearnedState {
  final PolicyStack policy;
  private final AdmitterConfig config;
  private final RuntimeSettings runtime;

  /** The adaptive policy always has a sampler, and a fixed one only in shadow mode. */
  private volatile @Nullable Sampler sampler;

  private @Nullable SavedSample fixedPolicySample;
  private volatile @Nullable ShadowEnforcer shadow;

  LearnedState(
      AdmitterConfig config, CacheCapacity capacity, RuntimeSettings runtime, boolean shadowMode) {
    this.config = config;
    this.runtime = runtime;
    policy = new PolicyStack(config, capacity, runtime);
    sampler = policy.running instanceof AdaptivePolicy adaptive ? adaptive.sampler() : null;
    setShadowMode(shadowMode);
  }

  @Nullable Sampler sampler() {
    return sampler;
  }

  /** Prepares to enter or leave shadow mode, which {@link #countInto} completes. */
  void setShadowMode(boolean shadowMode) {
    if (!(policy.running instanceof AdaptivePolicy)) {
      sampler = null;
      fixedPolicySample = null;
      if (shadowMode) {
        var caches = new MiniatureCaches(policy.capacity, 0);
        fixedPolicySample = new SavedSample(caches, List.of(), SavedSample.Notes.NONE);
        sampler = Sampler.withoutPolicy(caches, runtime.cost().mode());
      }
    }
    Sampler current = sampler;
    shadow =
        shadowMode && current != null ? new ShadowEnforcer(config, policy, current, runtime) : null;
  }

  void countInto(MiniatureTotals totals) {
    Sampler current = sampler;
    if (current != null) {
      current.compare(totals, shadow);
    }
  }

  void cleared() {
    Sampler current = sampler;
    if (current != null) {
      current.offerClear();
    }
    policy.onCleared();
    ShadowEnforcer enforcer = shadow;
    if (enforcer != null) {
      enforcer.cleared();
    }
  }

  /** Lets new prices take effect at once. */
  void followSettings() {
    if (policy.running instanceof AdaptivePolicy adaptive) {
      adaptive.reconsider();
    }
  }

  /** Hands over what is known, while traffic goes on. */
  void export(Consumer<StateSection> out) {
    policy.export(out);
    Sampler current = sampler;
    SavedSample sample = fixedPolicySample;
    ShadowEnforcer enforcer = shadow;
    if (current != null && sample != null && enforcer != null) {
      var sections = new ArrayList<StateSection>();
      current.run(() -> sections.addAll(sample.export()));
      sections.forEach(out);
      enforcer.export(out);
    }
  }

  /** Takes what it can from the sections of any admitter, before traffic starts. */
  void restore(Consumer<Consumer<StateSection>> source) {
    ShadowEnforcer enforcer = shadow;
    source.accept(
        saved -> {
          policy.restore(saved);
          if (fixedPolicySample != null && enforcer != null) {
            fixedPolicySample.restore(saved);
            enforcer.restore(saved);
          }
        });
    policy.running.resume();
    if (enforcer != null) {
      enforcer.resume(policy.capacity);
    }
  }
}
