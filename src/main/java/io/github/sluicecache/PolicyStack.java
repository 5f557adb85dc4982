package io.github.sluicecache;

import io.github.sluicecache.internal.adaptive.AdaptivePolicy;
import io.github.sluicecache.internal.adaptive.Sampler;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.cost.WriteRules;
import io.github.sluicecache.internal.history.History;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.policy.FullnessCheck;
import io.github.sluicecache.internal.policy.PolicyContext;
import io.github.sluicecache.internal.policy.RunningPolicy;
import io.github.sluicecache.internal.policy.WriteFilterRule;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.stats.StatsEstimates;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The cost mode, the write filter and the policy, with all that they know at one capacity. A resize
 * replaces it.
 */
final class PolicyStack {
  /** A write filter remembers at most this many keys if the number of items is only a guess. */
  private static final long GUESSED_FILTER_KEYS = 1 << 22;

  final CacheCapacity capacity;
  final RunningPolicy running;

  /** The adaptive policy always has one, and a fixed policy only in shadow mode. */
  volatile @Nullable Sampler sampler;

  private final AdmitterConfig config;
  private final RuntimeSettings runtime;

  /** The adaptive policy has none, as it finds this out for itself. */
  private final @Nullable FullnessCheck fullness;

  private final @Nullable WriteFilterRule filter;
  private final History filterStates;

  /**
   * Returns a new stack, or refuses a capacity for which the heap has no room left.
   *
   * @param saved gives the sections of any earlier admitter, from which this takes what it can
   */
  static PolicyStack start(
      AdmitterConfig config,
      CacheCapacity capacity,
      RuntimeSettings runtime,
      StatsEstimates estimates,
      Consumer<Consumer<StateSection>> saved) {
    try {
      return new PolicyStack(config, capacity, runtime, estimates, saved);
    } catch (OutOfMemoryError e) {
      // Only the tables are large, and they are garbage now.
      throw new IllegalArgumentException(
          "capacity is "
              + capacity.room()
              + ", which needs more of the heap than is free: raise -Xmx",
          e);
    }
  }

  private PolicyStack(
      AdmitterConfig config,
      CacheCapacity capacity,
      RuntimeSettings runtime,
      StatsEstimates estimates,
      Consumer<Consumer<StateSection>> saved) {
    WriteFilter writeFilter = config.filter();
    this.config = config;
    this.capacity = capacity;
    this.runtime = runtime;

    running = startPolicy(capacity);
    fullness = running instanceof AdaptivePolicy ? null : new FullnessCheck(capacity, running);
    filter = writeFilter == null ? null : writeFilter.rule;
    // Room for every cached key, and as many again that were dropped.
    long keys = filter == null ? 1 : 2 * capacity.entries() + 64;
    filterStates =
        config.histories().elastic(capacity.isGuess() ? Math.min(GUESSED_FILTER_KEYS, keys) : keys);
    saved.accept(this::restore);
    running.start();
    countInto(estimates);
  }

  private RunningPolicy startPolicy(CacheCapacity capacity) {
    return config
        .policy()
        .start(
            new PolicyContext(
                capacity, config.histories(), Striped.CONCURRENT, runtime, config.ticker()));
  }

  /** Enters the mode that the estimates are for. */
  void countInto(StatsEstimates estimates) {
    if (running instanceof AdaptivePolicy adaptive) {
      sampler = adaptive.countInto(estimates);
    } else {
      sampler =
          estimates.shadowMode()
              ? Sampler.shadowing(this::startPolicy, capacity, runtime, estimates)
              : null;
    }
  }

  /**
   * Returns the {@link Decision} on a hit that the policy has observed. A read is never refused,
   * but its decision says what the write filter makes of the item.
   */
  int judgeHit(long hash, boolean write, int accessClass, long bytes) {
    if (fullness != null) {
      fullness.onHit(hash, write);
    }
    boolean filtered = isFilteredOut(hash, write);
    if (write && (filtered || !WriteRules.updates(runtime.mode()) || !capacity.fits(bytes))) {
      return filtered ? Decision.REFUSED_BY_FILTER : Decision.REFUSED_BY_POLICY;
    }
    boolean keep = running.onHit(hash, accessClass, bytes);
    return filtered
        ? Decision.REFUSED_BY_FILTER
        : keep ? Decision.ALLOWED : Decision.REFUSED_BY_POLICY;
  }

  /** Returns the {@link Decision} on a miss that the policy has observed. */
  int judgeMiss(long hash, boolean write, int accessClass, long bytes) {
    if (fullness != null) {
      fullness.onMiss(hash);
    }
    if (isFilteredOut(hash, write)) {
      return Decision.REFUSED_BY_FILTER;
    } else if ((write && !WriteRules.inserts(runtime.mode())) || !capacity.fits(bytes)) {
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
    Sampler current = sampler;
    if (current != null) {
      current.onCleared();
    }
  }

  void onInvalidated(long hash) {
    running.onInvalidated(hash);
    if (fullness != null) {
      fullness.onInvalidated(hash);
    }
    Sampler current = sampler;
    if (current != null) {
      current.onDelete(hash);
    }
  }

  private boolean isFilteredOut(long hash, boolean write) {
    return filter != null && !filter.serve(filterStates, hash, write) && !running.overridesFilter();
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

  private void restore(StateSection saved) {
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
