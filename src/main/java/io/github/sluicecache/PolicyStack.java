package io.github.sluicecache;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.history.History;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.PolicyContext;
import io.github.sluicecache.policy.TaskSystem;
import io.github.sluicecache.support.Section;
import io.github.sluicecache.support.Striped;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The cost mode, the write filter and the policy, with all that they know at one capacity. */
final class PolicyStack {
  final CacheCapacity space;
  final Decider decider;

  private final CostMode mode;
  private final @Nullable TaskSystem filter;
  private final History filterStates;

  PolicyStack(AdmitterConfig design, CacheCapacity space, Prices prices) {
    WriteFilter writeFilter = design.filter();
    this.space = space;
    mode = prices.cost().mode();
    decider =
        design
            .policy()
            .start(
                new PolicyContext(
                    space, design.histories(), Striped.CONCURRENT, prices, design.ticker()));
    filter = writeFilter == null ? null : writeFilter.system;
    // Room for every cached key, and as many again that were dropped.
    filterStates = design.histories().elastic(filter == null ? 1 : 2 * space.entries() + 64);
  }

  int judgeHit(long hash, boolean write, long bytes) {
    if (isFilteredOut(hash, write) && write) {
      return bypass(hash, true, write, bytes, Verdict.REFUSED_BY_FILTER);
    } else if (write && (!mode.updatesWrites() || !space.fits(bytes))) {
      return bypass(hash, true, write, bytes, Verdict.REFUSED_BY_POLICY);
    }
    return decider.onHit(hash, write, bytes) ? Verdict.ALLOWED : Verdict.REFUSED_BY_POLICY;
  }

  int judgeMiss(long hash, boolean write, long bytes) {
    if (isFilteredOut(hash, write)) {
      return bypass(hash, false, write, bytes, Verdict.REFUSED_BY_FILTER);
    } else if ((write && !mode.insertsWrites()) || !space.fits(bytes)) {
      return bypass(hash, false, write, bytes, Verdict.REFUSED_BY_POLICY);
    }
    return decider.onMiss(hash, write, bytes) ? Verdict.ALLOWED : Verdict.REFUSED_BY_POLICY;
  }

  private boolean isFilteredOut(long hash, boolean write) {
    return filter != null && !filter.serve(filterStates, hash, write);
  }

  private int bypass(long hash, boolean hit, boolean write, long bytes, int verdict) {
    decider.onBypass(hash, hit, write, bytes);
    return verdict;
  }

  /** Hands over what is known, while traffic goes on. */
  void export(Consumer<Section> out) {
    decider.export(out);
    if (filter != null) {
      out.accept(filterStates.export(filter.name()));
    }
    out.accept(space.export());
  }

  /** Takes what it can from the sections of any engine, before traffic starts. */
  void restore(Consumer<Consumer<Section>> source) {
    source.accept(
        saved -> {
          space.restore(saved);
          decider.restore(saved);
          if (filter != null) {
            filterStates.restore(filter.name(), saved);
          }
        });
    decider.resume();
  }
}
