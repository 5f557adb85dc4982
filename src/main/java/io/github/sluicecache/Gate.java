package io.github.sluicecache;

import io.github.sluicecache.budget.Budget;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.history.History;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.Setup;
import io.github.sluicecache.policy.Space;
import io.github.sluicecache.policy.TaskSystem;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Logs;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The path of one access through the cost mode, the write filter, the policy and the budget. */
sealed class Gate permits ShadowGate {
  final Space space;
  final long salt;
  final Prices prices;
  final LongSupplier ticker;
  private final CostMode mode;
  private final Decider decider;
  private final Ledger ledger;
  private final @Nullable TaskSystem filter;
  private final History filterStates;
  private volatile @Nullable Listeners listeners;

  Gate(Setup setup, Policy policy, @Nullable WriteFilter filter, long seed) {
    this.prices = setup.prices();
    this.ticker = setup.ticker();
    this.space = setup.space();
    this.salt = Hashing.mix(seed);
    this.mode = prices.cost().mode();
    this.decider = policy.start(setup);
    this.ledger = new Ledger(space.itemBytes());
    this.filter = filter == null ? null : filter.system;
    // Room for every cached key, and as many again that were dropped.
    this.filterStates = setup.histories().elastic(filter == null ? 1 : 2 * space.entries() + 64);
  }

  long hash(long key) {
    return Hashing.mix(key ^ salt);
  }

  boolean hit(long hash, boolean write, long bytes) {
    int verdict = judgeHit(hash, write, bytes);
    if (write) {
      verdict = charge(verdict, bytes);
      ledger.recordUpdate(hash, verdict, bytes);
      if (verdict == Verdict.ALLOWED) {
        decider.onWritten(hash, bytes);
      } else {
        decider.onDropped(hash);
      }
    } else {
      ledger.recordReadHit(bytes);
    }
    return announce(hash, true, write, bytes, !write || verdict == Verdict.ALLOWED);
  }

  boolean miss(long hash, boolean write, long bytes) {
    int verdict = insert(hash, judgeMiss(hash, write, bytes), bytes);
    ledger.recordMiss(verdict, bytes);
    return announce(hash, false, write, bytes, verdict == Verdict.ALLOWED);
  }

  Advice observe(long hash, boolean write, long bytes) {
    deferMiss();
    return advise(hash, write, bytes);
  }

  void deferMiss() {
    ledger.recordObserved();
  }

  Advice advise(long hash, boolean write, long bytes) {
    int verdict = judgeMiss(hash, write, bytes);
    announce(hash, false, write, bytes, verdict == Verdict.ALLOWED);
    return Advice.of(verdict);
  }

  boolean settle(long hash, Advice advice, long bytes) {
    int verdict =
        insert(hash, space.fits(bytes) ? advice.verdict : Verdict.REFUSED_BY_POLICY, bytes);
    ledger.recordSettled(verdict, bytes);
    return verdict == Verdict.ALLOWED;
  }

  void invalidated(long hash) {
    decider.onInvalidated(hash);
  }

  void writeFailed(long hash, long bytes) {
    Budget budget = prices.budget();
    if (budget != null) {
      budget.refund(bytes);
    }
    decider.onDropped(hash);
    if (ledger.recordFailure(hash, bytes)) {
      space.unfill(bytes);
    }
  }

  private int insert(long hash, int proposed, long bytes) {
    int verdict = charge(proposed, bytes);
    if (verdict == Verdict.ALLOWED) {
      space.fill(bytes);
      decider.onWritten(hash, bytes);
    }
    return verdict;
  }

  private int judgeHit(long hash, boolean write, long bytes) {
    if (isFilteredOut(hash, write) && write) {
      return bypass(hash, true, write, bytes, Verdict.REFUSED_BY_FILTER);
    } else if (write && (!mode.updatesWrites() || !space.fits(bytes))) {
      return bypass(hash, true, write, bytes, Verdict.REFUSED_BY_POLICY);
    }
    return decider.onHit(hash, write, bytes) ? Verdict.ALLOWED : Verdict.REFUSED_BY_POLICY;
  }

  private int judgeMiss(long hash, boolean write, long bytes) {
    if (isFilteredOut(hash, write)) {
      return bypass(hash, false, write, bytes, Verdict.REFUSED_BY_FILTER);
    } else if ((write && !mode.insertsWrites()) || !space.fits(bytes)) {
      return bypass(hash, false, write, bytes, Verdict.REFUSED_BY_POLICY);
    }
    return decider.onMiss(hash, write, bytes) ? Verdict.ALLOWED : Verdict.REFUSED_BY_POLICY;
  }

  private int charge(int verdict, long bytes) {
    Budget budget = prices.budget();
    return budget == null || verdict != Verdict.ALLOWED || budget.tryTake(bytes)
        ? verdict
        : Verdict.REFUSED_BY_BUDGET;
  }

  private boolean isFilteredOut(long hash, boolean write) {
    return filter != null && !filter.serve(filterStates, hash, write);
  }

  private int bypass(long hash, boolean hit, boolean write, long bytes, int verdict) {
    decider.onBypass(hash, hit, write, bytes);
    return verdict;
  }

  AdmitterStats stats() {
    return ledger.snapshot(decider.leader());
  }

  private boolean announce(long hash, boolean hit, boolean write, long bytes, boolean allowed) {
    for (Listeners link = listeners; link != null; link = link.rest()) {
      try {
        link.first().onAccess(hash, hit, write, bytes, allowed);
      } catch (RuntimeException e) {
        removeListener(link.first());
        Logs.warn(AccessListener.class, "Removed a listener that threw", e);
      }
    }
    return allowed;
  }

  synchronized void addListener(AccessListener listener) {
    listeners = new Listeners(listener, listeners);
  }

  synchronized void removeListener(AccessListener listener) {
    listeners = Listeners.without(listeners, listener);
  }
}
