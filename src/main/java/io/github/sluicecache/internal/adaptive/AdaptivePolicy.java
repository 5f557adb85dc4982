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

/**
 * The default policy. It scores several candidate policies on a sample of the keys, and lets the
 * best decide.
 */
public final class AdaptivePolicy implements RunningPolicy {
  /*
   * The problem
   *
   * No one rule for admission suits every workload. Waiting for a second miss stops a scan, but
   * gives up a hit on every key that does return. The best rule also depends on what a write costs,
   * and on how the caller's cache loses items, which it does not tell us. So this policy tries many
   * rules at once on simulated caches, and follows the one that is doing best.
   *
   * The words
   *
   *   candidate  One way to decide. It is a fixed rule, such as "seen twice before", or a learner,
   *              which predicts hits from how soon keys have returned. The leader decides.
   *   miniature  A simulated cache of a few thousand entries, for a hash sample of the keys.
   *   baseline   The miniature that admits everything.
   *   price      What a write costs at this moment, in hits. It starts as the write penalty.
   *   cacheful   The number of entries in a cache, used as a unit for counting requests or keys.
   *   tick       The unit of a key's age. In 64 ticks, called a turnover, a cacheful of new keys
   *              goes by.
   *
   * The parts
   *
   * What every call uses:
   *
   *   RecencyTable      When each recent key was last seen, and how often.
   *   AccessClass       Reduces that to one of 144 classes, which is all that a candidate may know.
   *   DecisionTable     For each class and size, a bit mask of the candidates that would admit it.
   *   LeaderAndFlags    One volatile int, with the leader's index and any overriding flags.
   *
   * What only the sampled keys use, one thread at a time:
   *
   *   Sampler           Takes their events from any thread, without making one wait.
   *   MiniatureCaches   A miniature for each candidate, the baseline, and a copy of the real cache.
   *   EvictionEstimator Learns from real misses whether that cache expires items, evicts in order
   *                     of insertion, or is smaller than stated. The miniatures then do the same.
   *   MiniatureAligner  Keeps the candidates' miniatures near what the real cache holds.
   *   CandidateScores   Each candidate's recent hits and writes.
   *   LearnerUpdater    Revises the learners' decisions from ReuseRates, which measures how soon
   *                     the keys of each class return.
   *   PolicySelector    Drives those, and picks the leader at the present price of a write.
   *
   * What sets that price, or overrides the leader:
   *
   *   HitFloor          Lowers it as the hits fall behind the baseline's. As a last resort it
   *                     admits everything.
   *   BudgetPressure    Raises it as the write budget runs out.
   *   FirstFill         Admits more while the cache has room to spare.
   *   IdleRoom          Admits more while the cache holds items that have long gone unused.
   *
   * The path of one miss
   *
   * observe() updates the key in the RecencyTable, and returns its class. onMiss() reads one mask
   * from the DecisionTable and tests the leader's bit. For most keys that is all. A sampled key
   * then goes to the Sampler. If no other thread is in there, this one plays the key on the
   * miniatures and does one small slice of the periodic work. Otherwise it queues the key, or drops
   * it if the queue is full.
   *
   * Why
   *
   * The candidates share one table of keys and keep nothing for each key themselves, so adding one
   * costs a bit in a mask, and a new leader starts warm. Scores count hits and writes separately,
   * so a new price takes effect at once. The work runs in slices on request threads because the
   * library starts no thread.
   *
   * How it recovers
   *
   * A policy that stops admitting also stops seeing what its cache would keep. So the miniatures go
   * on playing every candidate whoever leads, and every score and rate fades. The leader's score
   * counts the real cache's misses, even where its own miniature would have hit. A belief that the
   * cache loses items early is probed by admitting one now and then, and lapses unless it is
   * confirmed. AdmitterLifeTest checks that after any trouble the policy comes back to what a new
   * one would do.
   *
   * The limits
   *
   * A set of miniatures is a bit mask in an int. The baseline and the copy of the real cache take a
   * bit each and the estimator takes two, so there can be 28 candidates. The fixed rules come
   * before the learners. Both limits are checked when the policy is built.
   *
   * The constants
   *
   * A comment on a tuned constant that speaks of halving or doubling gives what was measured, one
   * constant at a time, over LRU with seed 1. The cases are the 27 of PolicyBenchmark that have
   * under a million accesses, at a penalty of 0.5. A point is one hit in 100 requests.
   */

  /** A small cache gets a longer memory for little: this many keys an entry, up to a limit. */
  private static final int SMALL_CACHE_KEYS_PER_ENTRY = 32;

  private static final int SMALL_CACHE_MOST_KEYS = 65_536;

  /** In a tinier cache one access would age its own key, so that no key ever seemed recent. */
  private static final int LEAST_TURNOVER = 4;

  /** A large cache has too few samples to follow its budget, so one key in this many helps. */
  private static final int RANK_EVERY = 64;

  /** One new key in this many may be a probe. */
  private static final int NEW_KEY_PROBES = 4;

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
        || floorNeeds(accessClass, bytes);
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    followBudget(hash);
    int chosen = choice.get();
    int willing = decisions.inserters(accessClass, bytes);
    if (LeaderAndFlags.has(chosen, LeaderAndFlags.DRAW)) {
      willing &= decisions.lucky(hash, table.now());
    }
    if (hasRoomFor(chosen, hash, accessClass, bytes)) {
      willing |= 1 << LeaderAndFlags.leader(chosen);
    }
    if (floorNeeds(accessClass, bytes)
        || (LeaderAndFlags.has(chosen, LeaderAndFlags.PROBE)
            && isProbe(hash, accessClass, bytes))) {
      return true;
    }
    return (!LeaderAndFlags.has(chosen, LeaderAndFlags.RESERVE) || (willing & reserveLearner) != 0)
        && LeaderAndFlags.isLeaderAmong(chosen, willing);
  }

  private boolean hasRoomFor(int chosen, long hash, int accessClass, long bytes) {
    return (LeaderAndFlags.has(chosen, LeaderAndFlags.FILL)
            && !capacity.isFull()
            && selector.fill.admits(hash, accessClass, bytes))
        || (LeaderAndFlags.has(chosen, LeaderAndFlags.IDLE_ROOM)
            && selector.idleRoom.admits(accessClass, bytes));
  }

  @Override
  public boolean overridesFilter(int accessClass, long bytes) {
    return LeaderAndFlags.has(choice.get(), LeaderAndFlags.UNFILTERED)
        || floorNeeds(accessClass, bytes);
  }

  /** While the sampler drops events, nothing shows what a refusal costs. */
  private boolean floorNeeds(int accessClass, long bytes) {
    int chosen = choice.get();
    return LeaderAndFlags.has(chosen, LeaderAndFlags.EVERYTHING)
        || (LeaderAndFlags.has(chosen, LeaderAndFlags.EVERYTHING_IF_BLIND)
            && (sampler.isDropping() || selector.isHotUnderFloor(accessClass, bytes)));
  }

  /**
   * A key that has returned before is the likeliest to show whether the cache kept it. Some new
   * keys must serve too, since on some workloads no key comes a third time.
   */
  private boolean isProbe(long hash, int accessClass, long bytes) {
    return sampler.contains(hash, bytes)
        && (AccessClass.leastCount(accessClass) > 0 || (hash >>> 20) % NEW_KEY_PROBES == 0)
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
