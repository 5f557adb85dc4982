package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.adaptive.candidate.Candidate;
import io.github.sluicecache.internal.adaptive.candidate.DecisionTable;
import io.github.sluicecache.internal.adaptive.candidate.NeverAdmit;
import io.github.sluicecache.internal.adaptive.learner.LearnerUpdater;
import io.github.sluicecache.internal.adaptive.learner.ReuseRates;
import io.github.sluicecache.internal.budget.BudgetPressure;
import io.github.sluicecache.internal.budget.BudgetShortage;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.policy.PolicyContext;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import io.github.sluicecache.internal.sampling.RequestOutcome;
import io.github.sluicecache.internal.sampling.SampleListener;
import io.github.sluicecache.internal.sampling.SampledEvent;
import io.github.sluicecache.internal.sampling.SavedSample;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Logs;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * Plays a sample of the keys through every candidate, and names the one that earns the most. One
 * thread at a time may play. Any thread may ask who leads.
 */
final class PolicySelector implements SampleListener {

  // The sampled requests between choices of leader, between updates of a learner's class, and
  // between steps of ageing. Halving or doubling either of the first two moves the mean utility by
  // at most 0.06 points. Smaller values cost more time for each call.
  private static final int ROUND = 32;
  private static final int PLAN_EVERY = 16;
  private static final int AGE_EVERY = 4;

  /** A hit that is worth this many typical ones makes the scores noisy. */
  private static final double LARGE_HIT = 4;

  private static final String SCORE = "standing ";
  private static final String RATES = "reuse rates at ";
  private static final String CREDIT = "hit floor credit";

  private final Candidate[] candidates;
  private final List<String> names;
  private final int cacheful;
  private final int everyone;
  private final int neverAdmit;
  private final int alwaysAdmit;
  private final CacheCapacity capacity;
  private final RuntimeSettings runtime;
  private final CostMode mode;
  private final DecisionTable decisions;
  private final LeaderAndFlags choice;
  private final MiniatureCaches caches;
  private final IntConsumer slowClock;
  private final ReuseRates rates;
  private final LearnerUpdater planner;
  private final CandidateScores scores;
  private final BudgetPressure pressure;
  private final BudgetShortage shortage;
  private final MiniatureAligner aligner;
  private final HitFloor floor;
  final FirstFill fill;
  final IdleRoom idleRoom;
  private final SavedSample savedSample;
  private final LeaderLog log;

  /** Ends the names of the sections that are counted in the objective's units. */
  private final String units;

  /** The penalties that an insert, an update and a refused update each pay. */
  private final double insertPenalties;

  private final double refusedUpdatePenalties;
  private final double updateHits;

  private volatile boolean budgetOverridesFloor;
  private int leader;

  /** The candidates that have idle room. */
  private int idlers;

  private int revisions;
  private int clears;
  private long played;

  private boolean budgetIsLimiting;
  private long scoresNoisyUntil;

  private double maxHitLoss = Double.NaN;

  /** Whether the restored state is from a checkpoint. */
  private boolean followsKill;

  /**
   * @param slowClock takes how many times to halve the pace of the policy's clock
   */
  PolicySelector(
      PolicyContext context,
      Candidate[] candidates,
      DecisionTable decisions,
      LeaderAndFlags choice,
      MiniatureCaches caches,
      IntConsumer slowClock) {
    cacheful = caches.cacheful();
    this.candidates = candidates;
    this.decisions = decisions;
    this.choice = choice;
    this.caches = caches;
    this.slowClock = slowClock;
    names = Stream.of(candidates).map(Candidate::name).toList();
    everyone = caches.candidates;
    neverAdmit = Candidates.indexOf(NeverAdmit.NAME, names);
    alwaysAdmit = Candidates.indexOf(Candidates.ALWAYS, names);
    capacity = context.cacheCapacity();
    runtime = context.runtime();
    mode = runtime.cost().mode();
    units = StateSection.objectiveSuffix(runtime.cost());
    insertPenalties = mode == CostMode.DUAL_COST ? 0 : 1;
    refusedUpdatePenalties = 1 - insertPenalties;
    updateHits = mode == CostMode.WRITE_BACK ? 1 : 0;
    rates = new ReuseRates(caches.list);
    caches.onAbandoned(node -> rates.abandon(node, caches.now()));
    planner =
        new LearnerUpdater(
            candidates,
            decisions,
            caches,
            rates,
            runtime.cost(),
            capacity.isSizedInBytes(),
            cacheful);
    scores = new CandidateScores(candidates.length, (double) ROUND / cacheful);
    pressure = new BudgetPressure(cacheful);
    shortage = new BudgetShortage(cacheful);
    aligner = new MiniatureAligner(caches, capacity);
    fill = new FirstFill(capacity, runtime.cost(), caches.entries());
    idleRoom = new IdleRoom(caches, capacity);
    floor = new HitFloor(cacheful, caches.entries(), capacity.entries());
    savedSample = new SavedSample(caches, names, rates);
    log = new LeaderLog(Logs.named("io.github.sluicecache.Policy"), context.ticker());
    rank();
  }

  List<String> names() {
    return names;
  }

  String leader() {
    int chosen = choice.get();
    return names.get(
        LeaderAndFlags.has(chosen, LeaderAndFlags.EVERYTHING)
            ? alwaysAdmit
            : LeaderAndFlags.leader(chosen));
  }

  boolean isBudgetOverridingFloor() {
    return budgetOverridesFloor;
  }

  /**
   * Returns whether the floor needs a write because its key is hot. Refusing one hot key can cost
   * several points, and the floor would not see that unless the key happened to be in the sample.
   */
  boolean isHotUnderFloor(int accessClass, long bytes) {
    return AccessClass.isHot(accessClass)
        && LeaderAndFlags.has(choice.get(), LeaderAndFlags.EVERYTHING_IF_BLIND)
        && caches.keys.isPartial(bytes);
  }

  @Override
  public void onReturn(int node, SampledEvent event) {
    int outcome =
        event.kind == SampledEvent.Kind.DELETED
            ? ReuseRates.DELETE
            : event.isWrite() ? ReuseRates.WRITE : ReuseRates.READ;
    rates.end(node, outcome, caches.now());
  }

  @Override
  public void onDecision(int decision, boolean update) {
    if (decision == Decision.REFUSED_BY_BUDGET) {
      shortage.onRefusal(played);
    }
    if (update || decision == Decision.ALLOWED) {
      pressure.count(update);
    }
  }

  @Override
  public void onRequest(SampledEvent request, int hits, RequestOutcome outcome) {
    double now = caches.now();
    CostModel cost = runtime.cost();
    // Scores must differ even if every item is empty.
    long bytes = Math.max(1, request.bytes);
    double hitWeight = cost.hitWeight(bytes);
    double hitWorth = caches.share() * hitWeight;
    if (hitWeight >= LARGE_HIT) {
      scoresNoisyUntil = played + cacheful;
    }
    rates.begin(caches.node(), request.accessClass, now);
    planner.saw(request.accessClass, outcome.enforcedHit() && (hits & (1 << alwaysAdmit)) != 0);
    if (outcome.enforcedHit()) {
      planner.sawResident(caches.weight() / caches.share());
    }
    // Unless the leader has the last word, the real cache is not its doing.
    boolean overruled =
        shortage.isShort() || LeaderAndFlags.has(choice.get(), LeaderAndFlags.EVERYTHING);
    int aligned =
        overruled ? hits : aligner.align(request, hits, outcome.enforcedHit(), leader, played);
    // A new leader misses on the new keys that the last one refused. Charging it twice for writing
    // them would unseat it each time, before any key that it admitted had returned.
    int paid = MiniatureAligner.isNew(request.accessClass) ? hits & ~aligned : 0;
    score(request, aligned, paid, hitWorth, caches.share() * cost.writeWeight(bytes));
    fill.count(request.accessClass, outcome.baselineHit(), caches.weight());
    if (!Double.isNaN(maxHitLoss)) {
      floor.setShadowMode(caches.real.isShadowMode());
      floor.count(outcome, caches.wasFalseHit(), hitWorth, maxHitLoss);
    }
    // The periodic work falls on different calls.
    if (++played % AGE_EVERY == 2) {
      rates.age(now);
    } else if (played % PLAN_EVERY == 0) {
      planner.slice(now);
    } else if (played % ROUND == 1) {
      endRound();
    }
  }

  /**
   * Scores a request.
   *
   * @param paid the candidates that are not to be charged for inserting the item
   */
  private void score(
      SampledEvent request, int hits, int paid, double hitWorth, double writeWeight) {
    int accessClass = request.accessClass;
    boolean write = request.isWrite();
    double size = caches.share() * (double) request.bytes / (double) capacity.itemBytes();
    int inserts = 0;
    int updates = 0;
    int obliged = isHotUnderFloor(accessClass, request.bytes) ? everyone : 0;
    if (hits != everyone && (!write || mode.insertsWrites())) {
      // A candidate is scored on what it would do as leader, so its fill ends with the real one.
      boolean fills =
          LeaderAndFlags.has(choice.get(), LeaderAndFlags.FILL)
              && fill.admits(request.hash, accessClass, request.bytes);
      int filling = fills ? everyone & ~caches.filled() : 0;
      filling |= idlers != 0 && idleRoom.admits(accessClass, request.bytes) ? idlers : 0;
      int willing =
          decisions.inserters(accessClass, request.bytes)
              & decisions.lucky(request.hash, request.time);
      inserts = (willing | filling | obliged) & ~hits;
      int charged = inserts & ~paid;
      int crowded = planner.crowded();
      scores.write(charged & crowded, writeWeight * insertPenalties, size, caches.weight());
      scores.write(charged & ~crowded, writeWeight * insertPenalties, size, 0);
    }
    if (write) {
      updates =
          mode.updatesWrites()
              ? hits & (decisions.updaters(accessClass, request.bytes) | obliged)
              : 0;
      scores.earn(updates, hitWorth * updateHits);
      scores.write(updates, writeWeight, size, 0);
      scores.write(hits & ~updates, writeWeight * refusedUpdatePenalties, 0, 0);
      caches.drop(hits & ~updates);
    } else if (2 * Integer.bitCount(hits) < candidates.length) {
      scores.earn(hits, hitWorth);
    } else {
      // Only the differences matter, and this is the shorter way to make them.
      scores.earn(everyone & ~hits, -hitWorth);
    }
    caches.store(inserts, updates);
  }

  private void endRound() {
    // A sample that has been halved still holds about twice as many keys as it has entries.
    slowClock.accept(caches.halvings() == 0 ? 0 : caches.halvings() + 1);
    boolean steady = !Double.isNaN(maxHitLoss) || played < scoresNoisyUntil || budgetIsLimiting;
    scores.endRound(steady, /* rationed= */ budgetIsLimiting);
    rank();
  }

  /** Chooses the leader at today's prices. */
  void rank() {
    forgetIfOutdated();
    TokenBucket budget = runtime.policyBudget();
    double strain = budget == null ? 0 : budget.pressure();
    double surcharge = BudgetPressure.surcharge(strain);
    double penalty = runtime.cost().writePenalty();
    maxHitLoss = runtime.maxHitLoss();
    boolean floored = !Double.isNaN(maxHitLoss);
    int flags = 0;
    if (floored) {
      floor.setStartedWarm(capacity.startedWarm());
      floor.setUsableRoom(caches.real.usable());
      penalty = floor.price(penalty);
      if (surcharge == 0) {
        flags |=
            floor.needsEveryWrite(bestLead(), maxHitLoss)
                ? LeaderAndFlags.EVERYTHING
                : LeaderAndFlags.EVERYTHING_IF_BLIND;
        // The scores leave the write filter out, so no candidate's lead can vouch for it.
        flags |= floor.isMarginSpent() ? LeaderAndFlags.UNFILTERED : 0;
      }
    } else {
      floor.excuseCacheful();
    }
    shortage.update(budget == null ? null : budget.terms(), surcharge, played);
    letBudgetOutrankFloor(floored && floor.isInDebt());
    budgetIsLimiting = budget != null && pressure.isLimiting(budget.terms(), strain, played);
    double price = budgetIsLimiting ? penalty - BudgetPressure.rebate(penalty) : penalty;
    // The learners add surcharges of their own, so under a floor they span all of its prices.
    planner.setPenalty(floored ? 0 : price);
    boolean asStated = caches.real.isAsStated();
    boolean fills =
        asStated
            && !capacity.isFull()
            && (budget == null || fill.isAffordable(strain, budget.terms().burst()))
            && fill.update(penalty * insertPenalties);
    int idle = asStated && surcharge == 0 ? idleRoom.find(penalty * insertPenalties) : 0;
    idlers = idle & everyone;
    // While a write costs less than a hit, a spell without reuse is no reason to stop looking for
    // it.
    int eligible = penalty >= 1 ? everyone : everyone & ~(1 << neverAdmit);

    leader = scores.best(leader, eligible, price, surcharge);
    flags |= fills ? LeaderAndFlags.FILL : 0;
    flags |= (idle & caches.enforced) != 0 ? LeaderAndFlags.IDLE_ROOM : 0;
    flags |= asStated ? 0 : LeaderAndFlags.PROBE;
    flags |=
        mode == CostMode.WRITE_BACK && pressure.isReserved(strain) ? LeaderAndFlags.RESERVE : 0;
    flags |= candidates[leader].chance() < 1 ? LeaderAndFlags.DRAW : 0;
    choice.set(leader, flags);
    log.leaderIs(leader());
  }

  /** Forgives a debt that the budget forced, and says whether that is happening. */
  private void letBudgetOutrankFloor(boolean inDebt) {
    if (inDebt && shortage.isShort()) {
      floor.forgiveDebt();
    }
    boolean overridden = inDebt && shortage.isRecent(played);
    if (overridden != budgetOverridesFloor) {
      budgetOverridesFloor = overridden;
    }
  }

  /** Returns the hits for each request by which the best candidate steadily beats the baseline. */
  private double bestLead() {
    if (caches.real.limitsAge()) {
      // A lead may then be luck in when items were written, which is nothing to stake hits on.
      return 0;
    }
    int best = scores.best(leader, everyone & ~(1 << neverAdmit), 0, 0);
    return scores.steadyLead(best, alwaysAdmit) / ROUND;
  }

  /** Starts afresh once the real cache has been emptied, or a belief about it has been refuted. */
  private void forgetIfOutdated() {
    if (clears != caches.clears()) {
      clears = caches.clears();
      fill.clear();
    }
    if (revisions != caches.revisions()) {
      revisions = caches.revisions();
      scores.clear();
      floor.forgetGain();
    }
  }

  /** Copies what was learned. */
  List<StateSection> snapshot() {
    var sections = new ArrayList<StateSection>();
    for (int i = 0; i < candidates.length; i++) {
      sections.add(
          StateSection.ofDoubles(
              SCORE + names.get(i) + units, scores.snapshot(i, runtime.cost().writePenalty())));
    }
    sections.add(StateSection.ofDoubles(CREDIT + units, floor.snapshot()));
    sections.add(StateSection.ofDoubles(RATES + capacity.entries(), rates.snapshot()));
    sections.addAll(savedSample.export());
    return sections;
  }

  void restore(StateSection saved) {
    int candidate = names.stream().map(name -> SCORE + name + units).toList().indexOf(saved.name());
    if (saved.name().equals(StateSection.CHECKPOINT)) {
      followsKill = true;
    } else if (saved.name().equals(CREDIT + units)) {
      floor.restore(saved);
    } else if (candidate >= 0) {
      if (trustsSavedChoice()) {
        scores.restore(candidate, saved, runtime.cost().writePenalty());
      }
    } else if (savedSample.isAtSimilarCapacity(saved, RATES)) {
      if (trustsSavedChoice()) {
        rates.restore(saved);
      }
    } else {
      savedSample.restore(saved);
    }
  }

  /**
   * If the scores and rates in a checkpoint are wrong, each killed process would lose hits to find
   * that out again. The sampled keys are always kept: they show the floor which misses are due to
   * the killed process's refusals.
   */
  private boolean trustsSavedChoice() {
    return !followsKill || Double.isNaN(runtime.maxHitLoss());
  }

  /** Lets what was restored take effect before the first sample. */
  void resume() {
    if (followsKill) {
      floor.assumeSpent();
    }
    planner.replan(caches.now());
    endRound();
  }
}
