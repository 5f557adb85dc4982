package io.github.sluicecache.adaptive;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.history.ReadBuffer;
import io.github.sluicecache.history.RecencyTable;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.PolicyContext;
import io.github.sluicecache.sampling.MiniatureCaches;
import io.github.sluicecache.sampling.Sampler;
import io.github.sluicecache.support.Section;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Lets the leader of a {@link PolicySelector} decide, from one table of keys. */
public final class AdaptivePolicy implements Decider {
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
  private final Choice choice = new Choice();
  private final int thrifty;
  private final CacheCapacity capacity;
  private final Prices prices;
  private final Runnable rank;

  public AdaptivePolicy(PolicyContext context) {
    long entries = context.capacity();
    Candidate[] candidates = Candidates.create(context.prices().cost());
    capacity = context.space();
    prices = context.prices();
    table =
        new RecencyTable(
            Math.max(entries, LEAST_TURNOVER),
            (int) Math.min(SMALL_CACHE_MOST_KEYS, SMALL_CACHE_KEYS_PER_ENTRY * entries));
    reads = new ReadBuffer(table);
    caches = new MiniatureCaches(capacity, candidates.length);
    decisions = new DecisionTable(candidates, capacity.itemBytes());
    selector = new PolicySelector(context, candidates, decisions, choice, caches, table::slowClock);
    thrifty = 1 << selector.names().indexOf(Candidates.THRIFTY);
    sampler = new Sampler(caches, prices.cost().mode(), table::now, selector);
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
    return Choice.isLeaderAmong(choice.get(), decisions.updaters(accessClass, bytes))
        || admitsEverything();
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    followBudget(hash);
    int chosen = choice.get();
    int willing = decisions.inserters(accessClass, bytes);
    if (Choice.has(chosen, Choice.DRAW)) {
      willing &= decisions.lucky(hash, table.now());
    }
    if (Choice.has(chosen, Choice.FILL)
        && !capacity.isFull()
        && selector.fill.admits(hash, accessClass, bytes)) {
      willing |= 1 << Choice.leader(chosen);
    }
    if (admitsEverything()
        || (Choice.has(chosen, Choice.PROBE) && isProbe(hash, accessClass, bytes))) {
      return true;
    }
    return (!Choice.has(chosen, Choice.RESERVE) || (willing & thrifty) != 0)
        && Choice.isLeaderAmong(chosen, willing);
  }

  /** While the sampler drops events, nothing shows what a refusal costs. */
  @Override
  public boolean admitsEverything() {
    int chosen = choice.get();
    return Choice.has(chosen, Choice.EVERYTHING)
        || (Choice.has(chosen, Choice.EVERYTHING_IF_BLIND) && sampler.isDropping());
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
    if (prices.budget() != null && (hash >>> 16) % RANK_EVERY == 0) {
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
  public void export(Consumer<Section> out) {
    var learned = new ArrayList<Section>();
    sampler.run(() -> learned.addAll(selector.snapshot()));
    learned.forEach(out);
    out.accept(table.export());
  }

  @Override
  public void restore(Section saved) {
    table.restore(saved);
    selector.restore(saved);
  }

  @Override
  public void resume() {
    selector.resume();
  }
}
