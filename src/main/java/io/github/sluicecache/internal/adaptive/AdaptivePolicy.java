package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.adaptive.candidate.Candidate;
import io.github.sluicecache.internal.adaptive.candidate.DecisionTable;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.history.ReadBuffer;
import io.github.sluicecache.internal.history.RecencyTable;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.PolicyContext;
import io.github.sluicecache.internal.policy.RunningPolicy;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import io.github.sluicecache.internal.sampling.Sampler;
import io.github.sluicecache.internal.state.StateSection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Lets the leader of a {@link PolicySelector} decide, from one table of keys. */
public final class AdaptivePolicy implements RunningPolicy {
  /** A small cache gets a longer memory for little: this many keys an entry, up to a limit. */
  private static final int SMALL_CACHE_KEYS_PER_ENTRY = 32;

  private static final int SMALL_CACHE_MOST_KEYS = 65_536;

  /** In a tinier cache one access would age its own key, so that no key ever seemed recent. */
  private static final int LEAST_TURNOVER = 4;

  /** A large cache has too few samples to follow its budget, so one key in this many helps. */
  private static final int RANK_EVERY = 64;

  private final RecencyTable table;
  private final ReadBuffer reads;
  private final MiniatureCaches caches;
  private final PolicySelector selector;
  private final Sampler sampler;
  private final DecisionTable decisions;
  private final LeaderAndFlags choice = new LeaderAndFlags();
  private final int reserveLearner;
  private final CacheCapacity capacity;
  private final RuntimeSettings runtime;
  private final Runnable rank;

  public AdaptivePolicy(PolicyContext context) {
    long entries = context.capacity();
    Candidate[] candidates = Candidates.create(context.runtime().cost());
    capacity = context.cacheCapacity();
    runtime = context.runtime();
    table =
        new RecencyTable(
            Math.max(entries, LEAST_TURNOVER),
            (int) Math.min(SMALL_CACHE_MOST_KEYS, SMALL_CACHE_KEYS_PER_ENTRY * entries));
    reads = new ReadBuffer(table);
    caches = new MiniatureCaches(capacity, candidates.length);
    decisions = new DecisionTable(candidates, capacity.itemBytes());
    selector = new PolicySelector(context, candidates, decisions, choice, caches, table::slowClock);
    reserveLearner = 1 << Candidates.indexOf(Candidates.RESERVE_LEARNER, selector.names());
    sampler = new Sampler(caches, runtime.cost().mode(), table::now, selector);
    rank = selector::rank;
  }

  public Sampler sampler() {
    return sampler;
  }

  @Override
  public int observe(long hash, boolean write) {
    if (write) {
      // A key that misses has no read hit waiting in the buffer, but one that is written may have.
      reads.flush();
    }
    return AccessClass.of(table.observe(hash, write), write);
  }

  @Override
  public void observeReadHit(long hash) {
    reads.add(hash);
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    if (!AccessClass.isWrite(accessClass)) {
      return true;
    }
    followBudget(hash);
    return LeaderAndFlags.isLeaderAmong(choice.get(), decisions.updaters(accessClass, bytes))
        || admitsEverything();
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    followBudget(hash);
    int chosen = choice.get();
    int willing = decisions.inserters(accessClass, bytes);
    if (LeaderAndFlags.has(chosen, LeaderAndFlags.DRAW)) {
      willing &= decisions.lucky(hash, table.now());
    }
    if (LeaderAndFlags.has(chosen, LeaderAndFlags.FILL)
        && !capacity.isFull()
        && selector.fill.admits(hash, accessClass, bytes)) {
      willing |= 1 << LeaderAndFlags.leader(chosen);
    }
    if (admitsEverything()
        || (LeaderAndFlags.has(chosen, LeaderAndFlags.PROBE)
            && isProbe(hash, accessClass, bytes))) {
      return true;
    }
    return (!LeaderAndFlags.has(chosen, LeaderAndFlags.RESERVE) || (willing & reserveLearner) != 0)
        && LeaderAndFlags.isLeaderAmong(chosen, willing);
  }

  /** While the sampler drops events, nothing shows what a refusal costs. */
  @Override
  public boolean admitsEverything() {
    int chosen = choice.get();
    return LeaderAndFlags.has(chosen, LeaderAndFlags.EVERYTHING)
        || (LeaderAndFlags.has(chosen, LeaderAndFlags.EVERYTHING_IF_BLIND) && sampler.isDropping());
  }

  /** A key that has returned before is the likeliest to show whether the cache kept it. */
  private boolean isProbe(long hash, int accessClass, long bytes) {
    return sampler.contains(hash, bytes)
        && AccessClass.leastCount(accessClass) > 0
        && caches.real.isProbeDue();
  }

  @Override
  public void onInvalidated(long hash) {
    reads.flush();
    table.delete(hash);
  }

  @Override
  public void onCleared() {
    sampler.tryRun(rank);
  }

  /** Lets new settings take effect at once. This waits, so it is not for request threads. */
  public void reconsider() {
    sampler.run(rank);
  }

  private void followBudget(long hash) {
    if (runtime.budget() != null && (hash >>> 16) % RANK_EVERY == 0) {
      sampler.tryRun(rank);
    }
  }

  /** Returns whether the hit ratio is below the floor because the budget is short. */
  public boolean isBudgetOverridingFloor() {
    return selector.isBudgetOverridingFloor();
  }

  @Override
  public String leader() {
    return selector.leader();
  }

  @Override
  public List<String> candidates() {
    return selector.names();
  }

  @Override
  public void export(Consumer<StateSection> out) {
    var learned = new ArrayList<StateSection>();
    sampler.run(() -> learned.addAll(selector.snapshot()));
    learned.forEach(out);
    out.accept(table.export());
  }

  @Override
  public void restore(StateSection saved) {
    table.restore(saved);
    selector.restore(saved);
  }

  @Override
  public void resume() {
    selector.resume();
  }
}
