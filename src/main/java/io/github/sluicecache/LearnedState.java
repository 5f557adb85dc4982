package io.github.sluicecache;

import io.github.sluicecache.adaptive.AdaptivePolicy;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.sampling.Comparison;
import io.github.sluicecache.sampling.MiniatureCaches;
import io.github.sluicecache.sampling.Sampler;
import io.github.sluicecache.sampling.SavedSample;
import io.github.sluicecache.support.Section;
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
  private final Prices prices;

  /** The adaptive policy always has a sampler, and a fixed one only in shadow mode. */
  private volatile @Nullable Sampler sampler;

  private @Nullable SavedSample fixedPolicySample;
  private @Nullable ShadowEnforcer shadow;

  LearnedState(AdmitterConfig config, CacheCapacity capacity, Prices prices, boolean shadowMode) {
    this.config = config;
    this.prices = prices;
    policy = new PolicyStack(config, capacity, prices);
    sampler = policy.decider instanceof AdaptivePolicy adaptive ? adaptive.sampler() : null;
    setShadowMode(shadowMode);
  }

  @Nullable Sampler sampler() {
    return sampler;
  }

  /** Prepares to enter or leave shadow mode, which {@link #countInto} completes. */
  void setShadowMode(boolean shadowMode) {
    if (!(policy.decider instanceof AdaptivePolicy)) {
      sampler = null;
      fixedPolicySample = null;
      if (shadowMode) {
        var caches = new MiniatureCaches(policy.capacity, 0);
        fixedPolicySample = new SavedSample(caches, List.of(), SavedSample.Notes.NONE);
        sampler = Sampler.withoutPolicy(caches, prices.cost().mode());
      }
    }
    Sampler current = sampler;
    shadow =
        shadowMode && current != null ? new ShadowEnforcer(config, policy, current, prices) : null;
  }

  void countInto(Comparison totals) {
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
    policy.capacity.markEmpty();
    policy.decider.onCleared();
  }

  /** Lets new prices take effect at once. */
  void followPrices() {
    if (policy.decider instanceof AdaptivePolicy adaptive) {
      adaptive.reconsider();
    }
  }

  /** Hands over what is known, while traffic goes on. */
  void export(Consumer<Section> out) {
    policy.export(out);
    Sampler current = sampler;
    SavedSample sample = fixedPolicySample;
    ShadowEnforcer enforcer = shadow;
    if (current != null && sample != null && enforcer != null) {
      var sections = new ArrayList<Section>();
      current.run(() -> sections.addAll(sample.export()));
      sections.forEach(out);
      enforcer.export(out);
    }
  }

  /** Takes what it can from the sections of any admitter, before traffic starts. */
  void restore(Consumer<Consumer<Section>> source) {
    source.accept(
        saved -> {
          policy.restore(saved);
          if (fixedPolicySample != null && shadow != null) {
            fixedPolicySample.restore(saved);
            shadow.restore(saved);
          }
        });
    policy.decider.resume();
    if (shadow != null) {
      shadow.resume(policy.capacity);
    }
  }
}
