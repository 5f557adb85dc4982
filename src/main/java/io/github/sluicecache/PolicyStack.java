package io.github.sluicecache;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.adaptive.AdaptivePolicy;
import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.history.History;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.policy.FullnessCheck;
import io.github.sluicecache.internal.policy.PolicyContext;
import io.github.sluicecache.internal.policy.RunningPolicy;
import io.github.sluicecache.internal.policy.WriteFilterRule;
import io.github.sluicecache.internal.state.StateSection;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The cost mode, the write filter and the policy, with all that they know at one capacity. */
final class PolicyStack {
  final CacheCapacity capacity;
  final RunningPolicy running;

  /** The adaptive policy has none, as it finds this out for itself. */
  private final @Nullable FullnessCheck fullness;

  private final CostMode mode;
  private final @Nullable WriteFilterRule filter;
  private final History filterStates;

  PolicyStack(AdmitterConfig config, CacheCapacity capacity, RuntimeSettings runtime) {
    this(
        config,
        capacity,
        runtime.cost().mode(),
        config
            .policy()
            .start(
                new PolicyContext(
                    capacity, config.histories(), Striped.CONCURRENT, runtime, config.ticker())));
  }

  PolicyStack(AdmitterConfig config, CacheCapacity capacity, CostMode mode, RunningPolicy running) {
    WriteFilter writeFilter = config.filter();
    this.capacity = capacity;
    this.mode = mode;
    this.running = running;
    fullness = running instanceof AdaptivePolicy ? null : new FullnessCheck(capacity, running);
    filter = writeFilter == null ? null : writeFilter.rule;
    // Room for every cached key, and as many again that were dropped.
    filterStates = config.histories().elastic(filter == null ? 1 : 2 * capacity.entries() + 64);
  }

  /** Returns the {@link Decision} on a hit that the decider has observed. A read's is ignored. */
  int judgeHit(long hash, int accessClass, long bytes) {
    boolean write = AccessClass.isWrite(accessClass);
    if (fullness != null) {
      fullness.onHit(hash, write);
    }
    if (isFilteredOut(hash, accessClass, bytes) && write) {
      return Decision.REFUSED_BY_FILTER;
    } else if (write && (!mode.updatesWrites() || !capacity.fits(bytes))) {
      return Decision.REFUSED_BY_POLICY;
    }
    return running.onHit(hash, accessClass, bytes) ? Decision.ALLOWED : Decision.REFUSED_BY_POLICY;
  }

  /** Returns the {@link Decision} on a miss that the decider has observed. */
  int judgeMiss(long hash, int accessClass, long bytes) {
    boolean write = AccessClass.isWrite(accessClass);
    if (fullness != null) {
      fullness.onMiss(hash);
    }
    if (isFilteredOut(hash, accessClass, bytes)) {
      return Decision.REFUSED_BY_FILTER;
    } else if ((write && !mode.insertsWrites()) || !capacity.fits(bytes)) {
      return Decision.REFUSED_BY_POLICY;
    }
    return running.onMiss(hash, accessClass, bytes) ? Decision.ALLOWED : Decision.REFUSED_BY_POLICY;
  }

  /** Observes the last word on an insert. */
  void onSettled(long hash, int decision) {
    if (fullness != null && decision == Decision.ALLOWED) {
      fullness.onInserted(hash);
    }
  }

  void onCleared() {
    capacity.markEmpty();
    running.onCleared();
  }

  void onInvalidated(long hash) {
    running.onInvalidated(hash);
    if (fullness != null) {
      fullness.onInvalidated(hash);
    }
  }

  private boolean isFilteredOut(long hash, int accessClass, long bytes) {
    return filter != null
        && !filter.serve(filterStates, hash, AccessClass.isWrite(accessClass))
        && !running.overridesFilter(accessClass, bytes);
  }

  /** Hands over what is known, while traffic goes on. */
  void export(Consumer<StateSection> out) {
    running.export(out);
    if (filter != null) {
      out.accept(filterStates.export(filter.name()));
    }
    if (fullness != null) {
      out.accept(fullness.export());
    }
    out.accept(capacity.export());
  }

  /** Takes what it can of a section from any stack, before traffic starts. */
  void restore(StateSection saved) {
    capacity.restore(saved);
    running.restore(saved);
    if (fullness != null) {
      fullness.restore(saved);
    }
    if (filter != null) {
      filterStates.restore(filter.name(), saved);
    }
  }
}
