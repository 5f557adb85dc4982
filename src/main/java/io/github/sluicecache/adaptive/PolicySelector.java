package io.github.sluicecache.adaptive;

import io.github.sluicecache.budget.BudgetPressure;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.budget.TokenBucket;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.history.LastAccess;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.policy.PolicyContext;
import io.github.sluicecache.support.Logs;
import io.github.sluicecache.support.Section;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.Stream;

/**
 * Plays a sample of the keys through every candidate, and names the one that earns the most. One
 * thread at a time may play. Any thread may ask what the leader would do.
 */
final class PolicySelector {
  private static final int ROUND = 32;
  private static final int PLAN_EVERY = 16;

  /**
   * Memories are counted in cachefuls of at least this many accesses, so that luck averages out.
   */
  private static final int LEAST_CACHEFUL = 1024;

  private final Candidate[] candidates = Candidates.create();
  private final List<String> names = Stream.of(candidates).map(Candidate::name).toList();
  private final long everyone = (1L << candidates.length) - 1;
  private final int thrifty = 1 << names.indexOf(Candidates.THRIFTY);
  private final int abstainer = 1 << names.indexOf(NeverAdmit.NAME);
  private final CacheCapacity space;
  private final Prices prices;
  private final DecisionTable decisions;

  private volatile int leader;

  /** Whether empty room is worth filling with anything, as far as the contest knows. */
  private volatile boolean hopeful = true;

  /** The candidates who must agree to an insert, besides the leader. */
  private volatile int consulted;

  private final MiniatureCaches model;
  private final ReuseRates rates;
  private final Planner planner;
  private final CandidateScores standings;
  private final BudgetPressure rationing;
  private final LeaderLog log;
  private final ChoiceValues tariff = new ChoiceValues();
  private final double longestStep;
  private long fillers;
  private long played;
  private double lastStamp = Double.NaN;
  private double now;

  PolicySelector(PolicyContext setup, int entries) {
    space = setup.space();
    prices = setup.prices();
    int cacheful = Math.max(entries, LEAST_CACHEFUL);
    decisions = new DecisionTable(candidates, space.itemBytes());
    model = new MiniatureCaches(space, entries, candidates.length);
    rates = new ReuseRates(model.list);
    model.onAbandoned(node -> rates.abandon(node, now));
    planner = new Planner(candidates, decisions, model, rates, prices, cacheful);
    standings = new CandidateScores(candidates.length, (double) ROUND / cacheful);
    rationing = new BudgetPressure(4.0 * cacheful);
    log = new LeaderLog(Logs.named("io.github.sluicecache.Policy"), setup.ticker());
    longestStep = 8.0 * LastAccess.TICKS_PER_TURNOVER / entries;
    tariff.set(prices.cost(), 0);
  }

  List<String> names() {
    return names;
  }

  String leader() {
    return names.get(leader);
  }

  boolean inserts(int accessClass, long bytes, long hash, double ticks) {
    int willing = decisions.inserters(accessClass, bytes, hash, ticks);
    if (space.isWorthFilling(prices.cost()) && hopeful && !AccessClass.isFutile(accessClass)) {
      willing |= 1 << leader;
    }
    int needed = 1 << leader | consulted;
    return (willing & needed) == needed;
  }

  boolean updates(int accessClass, long bytes) {
    return (decisions.updaters(accessClass, bytes) >>> leader & 1) != 0;
  }

  void play(Access access) {
    if (access.isRequest()) {
      request(access);
      return;
    } else if (access.kind == Access.Kind.DELETED) {
      rates.end(model.list.find(access.hash), ReuseRates.DELETE, now);
    }
    if (model.note(access)) {
      rationing.count(/* update= */ false);
    }
  }

  private void request(Access access) {
    advanceTo(access.now);
    int known = model.list.find(access.hash);
    rates.end(known, access.isWrite() ? ReuseRates.WRITE : ReuseRates.READ, now);
    long hits = model.request(access, known, now);
    rates.begin(model.node, access.accessClass, now);
    planner.saw(access.accessClass);
    score(access, hits);

    // The chores fall on different calls.
    rates.age(now);
    if (++played % PLAN_EVERY == 0) {
      planner.slice(now);
    } else if (played % ROUND == 1) {
      standings.endRound();
      rank();
    }
  }

  /**
   * Time that passed while samples were dropped must not count as time in which no key returned.
   */
  private void advanceTo(double stamp) {
    if (stamp > lastStamp) {
      now += Math.min(longestStep, stamp - lastStamp);
    }
    lastStamp = stamp < lastStamp ? lastStamp : stamp;
  }

  private void score(Access access, long hits) {
    int accessClass = access.accessClass;
    boolean write = access.isWrite();
    double size = (double) access.bytes / (double) space.itemBytes();
    long inserts = 0;
    long updates = 0;
    if (hits != everyone && (!write || tariff.mode.insertsWrites())) {
      long filling = AccessClass.isFutile(accessClass) ? 0 : fillers & ~model.caches.filled();
      inserts = decisions.inserters(accessClass, access.bytes, access.hash, access.now) | filling;
      inserts &= ~hits;
      long crowded = planner.crowded;
      standings.write(
          inserts & crowded, -tariff.insertCost, size, space.relativeWeight(access.bytes));
      standings.write(inserts & ~crowded, -tariff.insertCost, size, 0);
    }
    if (write) {
      updates =
          tariff.mode.updatesWrites() ? hits & decisions.updaters(accessClass, access.bytes) : 0;
      standings.write(updates, tariff.updateGain, size, 0);
      standings.earn(hits & ~updates, tariff.invalidationGain);
      if (access.kind == Access.Kind.HIT) {
        rationing.count(/* update= */ true);
      }
    } else if (2 * Long.bitCount(hits) < candidates.length) {
      standings.earn(hits, 1);
    } else {
      // Only the differences matter, and this is the shorter way to make them.
      standings.earn(everyone & ~hits, -1);
    }
    model.decide(inserts, updates, write ? hits & ~updates : 0);
  }

  /** Chooses the leader at today's prices. */
  void rank() {
    CostModel cost = prices.cost();
    tariff.set(cost, 0);
    TokenBucket budget = prices.budget();
    double pressure = budget == null ? 0 : budget.pressure();
    double surcharge = BudgetPressure.surcharge(pressure);
    boolean asStated = model.real.limited == null && model.real.usable() == 1;
    boolean fills = asStated && CacheCapacity.isWorthFilling(tariff.insertCost + surcharge);
    fillers = fills ? everyone : 0;
    int veto = cost.mode() == CostMode.WRITE_BACK && rationing.isReserved(pressure) ? thrifty : 0;
    // While a write costs less than a hit, a spell without reuse is no reason to stop looking for
    // it.
    long eligible = cost.writePenalty() >= 1 ? everyone : everyone & ~abstainer;
    int best = standings.best(leader, eligible, surcharge);
    // Writing only on a change spares the cores that are reading these.
    if (best != leader || fills != hopeful || veto != consulted) {
      leader = best;
      hopeful = fills;
      consulted = veto;
    }
    log.leaderIs(names.get(best));
  }

  /** Copies what was learned. Rates and the real cache's ages hold only at this capacity. */
  List<Section> snapshot() {
    var sections = new ArrayList<Section>();
    for (int i = 0; i < candidates.length; i++) {
      sections.add(Section.ofDoubles("standing " + names.get(i), standings.snapshot(i)));
    }
    sections.add(Section.ofDoubles("real cache at " + space.entries(), model.real.snapshot()));
    sections.add(Section.ofDoubles("reuse rates at " + space.entries(), rates.snapshot()));
    sections.add(SavedSample.export(sampleName(), space.entries(), model, rates, now));
    return sections;
  }

  /** The bits of a saved key mean nothing to another field of candidates. */
  private String sampleName() {
    return "sample in " + (space.isSizedInBytes() ? "bytes" : "entries") + " for " + names;
  }

  void restore(Section saved, LongPredicate sampled) {
    int candidate = names.indexOf(saved.name().replace("standing ", ""));
    if (candidate >= 0) {
      standings.restore(candidate, saved);
    } else if (saved.name().equals("real cache at " + space.entries())) {
      model.real.restore(saved);
    } else if (saved.name().equals("reuse rates at " + space.entries())) {
      rates.restore(saved);
    } else if (saved.name().equals(sampleName())) {
      SavedSample.restore(saved, space.entries(), sampled, model, rates);
    }
  }

  /** Lets what was restored take effect before the first sample. */
  void resume() {
    planner.replan(now);
    standings.endRound();
    rank();
  }
}
