package io.github.sluicecache;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.history.History;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.PolicyContext;
import io.github.sluicecache.policy.TaskSystem;
import io.github.sluicecache.policy.Verdict;
import io.github.sluicecache.support.Section;
import io.github.sluicecache.support.Striped;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The cost mode, the write filter and the policy, with all that they know at one capacity. */
final class PolicyStack {
  final CacheCapacity capacity;
  final Decider decider;
  private final CostMode mode;
  private final @Nullable TaskSystem filter;
  private final History filterStates;

  PolicyStack(AdmitterConfig config, CacheCapacity capacity, Prices prices) {
    this(
        config,
        capacity,
        prices.cost().mode(),
        config
            .policy()
            .start(
                new PolicyContext(
                    capacity, config.histories(), Striped.CONCURRENT, prices, config.ticker())));
  }

  PolicyStack(AdmitterConfig config, CacheCapacity capacity, CostMode mode, Decider decider) {
    WriteFilter writeFilter = config.filter();
    this.capacity = capacity;
    this.mode = mode;
    this.decider = decider;
    filter = writeFilter == null ? null : writeFilter.system;
    // Room for every cached key, and as many again that were dropped.
    filterStates = config.histories().elastic(filter == null ? 1 : 2 * capacity.entries() + 64);
  }

  /** Returns the {@link Verdict} on a hit that the decider has observed. A read's is ignored. */
  int judgeHit(long hash, int accessClass, long bytes) {
    boolean write = (accessClass & 1) != 0;
    if (isFilteredOut(hash, write) && write) {
      return Verdict.REFUSED_BY_FILTER;
    } else if (write && (!mode.updatesWrites() || !capacity.fits(bytes))) {
      return Verdict.REFUSED_BY_POLICY;
    }
    return decider.onHit(hash, accessClass, bytes) ? Verdict.ALLOWED : Verdict.REFUSED_BY_POLICY;
  }

  /** Returns the {@link Verdict} on a miss that the decider has observed. */
  int judgeMiss(long hash, int accessClass, long bytes) {
    boolean write = (accessClass & 1) != 0;
    if (isFilteredOut(hash, write)) {
      return Verdict.REFUSED_BY_FILTER;
    } else if ((write && !mode.insertsWrites()) || !capacity.fits(bytes)) {
      return Verdict.REFUSED_BY_POLICY;
    }
    return decider.onMiss(hash, accessClass, bytes) ? Verdict.ALLOWED : Verdict.REFUSED_BY_POLICY;
  }

  private boolean isFilteredOut(long hash, boolean write) {
    return filter != null
        && !filter.serve(filterStates, hash, write)
        && !decider.admitsEverything();
  }

  /** Hands over what is known, while traffic goes on. */
  void export(Consumer<Section> out) {
    decider.export(out);
    if (filter != null) {
      out.accept(filterStates.export(filter.name()));
    }
    out.accept(capacity.export());
  }

  /** Takes what it can of a section from any stack, before traffic starts. */
  void restore(Section saved) {
    capacity.restore(saved);
    decider.restore(saved);
    if (filter != null) {
      filterStates.restore(filter.name(), saved);
    }
  }
}
