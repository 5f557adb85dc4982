package io.github.sluicecache.internal.adaptive;

import static io.github.sluicecache.internal.adaptive.Miniatures.BASELINE;
import static io.github.sluicecache.internal.adaptive.Miniatures.ENFORCED;
import static io.github.sluicecache.internal.adaptive.Miniatures.REFUSED;
import static io.github.sluicecache.internal.adaptive.Sample.has;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.history.RecencyTable;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.policy.PolicyContext;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Decay;
import io.github.sluicecache.model.AdmissionModel;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Learns from the sample which candidate should decide. One thread at a time may teach it, while
 * any thread asks it for decisions.
 */
final class Selector {
  /** The slots whose waiting time is counted in a round. */
  private static final int VISITS = 64;

  /** The classes whose values are revised in a round. */
  private static final int REVISIONS = 2;

  /** Requests between looks at the budget, whose balance can change much faster than the scores. */
  private static final int REQUESTS_PER_PRICE = 64;

  /** About how many periods the mix of requests is averaged over. */
  private static final double MIX_MEMORY = 4;

  /** With no objective, a hit's worth is half for its count and half for its size. */
  private static final double BYTE_SHARE = 0.5;

  private static final String RATES = "reuse rates";

  private static final String SCORES = "scores";
  private static final String LEADER = "leading candidate";

  final ReuseRates rates = new ReuseRates();

  private final RecencyTable history;
  private final CacheCapacity capacity;
  private final RuntimeSettings settings;

  private final Candidates candidates;
  private final Scores scores = new Scores();
  private final WritePrice price;

  private final LeaderLog log;

  /** The weights of a hit's count and of its size in its worth, which add up to one. */
  private final float countShare;

  private final boolean guardsHits;
  private final boolean guardsByteHits;

  // What request threads read. A stale value is as good as it was a moment ago.
  private volatile int deciding = BASELINE;
  private volatile int decidingWriteThrough = BASELINE;
  private volatile boolean needsEveryHit;
  private volatile boolean budgetOverridesFloor;

  private float worthPerByte;
  private float costPerByte;
  private float updatePrice;

  private @Nullable AdmissionModel model;
  private int leader = BASELINE;
  private boolean filling = true;
  private boolean restored;
  private boolean killed;

  private int unpricedRequests;

  // The recent sampled requests, those whose hits the floor guards, and the bytes of those.
  private double requests;
  private double guardedRequests;
  private double guardedBytes;

  /** The new keys so far, by which the history of a cache of bytes grows. */
  private double newKeys;

  Selector(PolicyContext context, RecencyTable history) {
    capacity = context.cacheCapacity();
    settings = context.runtime();
    log = new LeaderLog(LoggerFactory.getLogger("io.github.sluicecache.Policy"), context.ticker());
    this.history = history;

    Objective objective = settings.cost().objective().orElse(null);
    guardsHits = objective != Objective.BYTE_HITS;
    guardsByteHits = objective != Objective.HITS;
    countShare = objective == null ? (float) (1 - BYTE_SHARE) : guardsHits ? 1 : 0;
    candidates = new Candidates(settings);
    price = new WritePrice(settings);
  }

  boolean inserts(int accessClass, long bytes) {
    return candidates.inserts(deciding(accessClass), accessClass, relativeCost(bytes));
  }

  boolean updates(int accessClass, long bytes) {
    return candidates.updates(deciding(accessClass), accessClass, relativeCost(bytes), updatePrice);
  }

  /** Unused room is no reason for a write that saves no work, so the leader decides those. */
  private int deciding(int accessClass) {
    return AccessClass.hitSavesWork(accessClass, settings.mode()) ? deciding : decidingWriteThrough;
  }

  boolean needsEveryHit() {
    return needsEveryHit;
  }

  boolean isBudgetOverridingFloor() {
    return budgetOverridesFloor;
  }

  String leader() {
    return Candidates.name(deciding);
  }

  private float worth(long bytes) {
    return countShare + worthPerByte * (float) (bytes + 1);
  }

  private float cost(long bytes) {
    return costPerByte * (float) (bytes + 1);
  }

  private float relativeCost(long bytes) {
    return cost(bytes) / worth(bytes);
  }

  /**
   * Corrects the miniatures that had an item by the real outcome. A real miss is one for the
   * deciding candidate and for those that admit less, whatever the model of the cache expected.
   */
  int corrected(int found) {
    int candidate = deciding;
    return candidate == BASELINE || has(found, ENFORCED)
        ? found
        : found & ~Candidates.atLeastAsStrict(candidate);
  }

  /** Returns the miniatures that would make the write that each is allowed to. */
  int willing(SampledEvent event, int mayInsert, int mayUpdate) {
    if (event.advice == Decision.REFUSED_BY_FILTER) {
      return 1 << BASELINE;
    } else if (filling && AccessClass.hitSavesWork(event.accessClass, settings.mode())) {
      return Miniatures.ALL;
    }
    float cost = relativeCost(event.bytes);
    int willing = 0;
    if ((mayInsert & Candidates.ALL) != 0) {
      willing = mayInsert & candidates.inserting(event.accessClass, cost);
    }
    if (mayUpdate != 0) {
      willing |= mayUpdate & candidates.updating(event.accessClass, cost, updatePrice);
    }
    return willing;
  }

  /**
   * Scores a request.
   *
   * @param found the miniatures that had the item
   * @param holders those that have it afterwards
   * @param weight the share of a period's requests that this one stands for
   */
  void count(SampledEvent event, int found, int holders, double weight) {
    boolean write = event.isWrite();
    int writers =
        settings.mode() == CostMode.DUAL_COST
            ? (write ? found : 0)
            : write ? holders : holders & ~found;
    scores.countWrites(writers, (float) weight * cost(event.bytes));
    rates.markInUse(event.accessClass);
    if (event.advice == Decision.ALLOWED && !event.cached) {
      price.onRefusalByBudget();
    }
    requests += weight;
    newKeys += AccessClass.isKnown(event.accessClass) ? 0 : weight;
    if (!AccessClass.hitSavesWork(event.accessClass, settings.mode())) {
      return;
    }
    int hits = found & holders;
    scores.countHits(hits, (float) weight * worth(event.bytes));
    guardedRequests += weight;
    guardedBytes += weight * (double) (event.bytes + 1);
    double bySize = weight * (double) (event.bytes + 1) * guardedRequests / guardedBytes;
    boolean hit = has(hits, ENFORCED);
    boolean baselineHit = has(hits, BASELINE);
    price.hits.count(hit, baselineHit, guardsHits ? weight : bySize);
    price.byteHits.count(hit, baselineHit, guardsByteHits ? bySize : weight);
  }

  /** Charges the floor for hits that were lost outside the sample. */
  void countLostHits(double weight) {
    price.hits.count(/* hit= */ false, /* baselineHit= */ true, weight);
    price.byteHits.count(/* hit= */ false, /* baselineHit= */ true, weight);
  }

  /** Scores a change in which miniatures inserted an item. */
  void amend(long bytes, int before, int after, double weight) {
    if (settings.mode() != CostMode.DUAL_COST) {
      scores.countWrites(before, (float) -weight * cost(bytes));
      scores.countWrites(after, (float) weight * cost(bytes));
    }
  }

  void onTick(int now) {
    history.setClock(now);
  }

  void endRound(Sample sample, double periods) {
    Miniatures miniatures = sample.miniatures();
    rates.countWaits(sample.keys(), miniatures.now(), miniatures.takeElapsedTicks(), VISITS);
    rates.fade(periods);
    for (int i = 0; i < REVISIONS; i++) {
      // A short budget makes an item that is often updated dear to hold.
      candidates.revise(rates.nextInUse(), rates, miniatures, penalty(sample) + price.surcharge());
    }
    scores.endRound(periods);
    price.endRound(periods, requests > 0 ? guardedRequests / requests : 1);
    double kept = Decay.kept(periods, MIX_MEMORY);
    requests = Decay.fade(requests, kept);
    guardedRequests = Decay.fade(guardedRequests, kept);
    guardedBytes = Decay.fade(guardedBytes, kept);
    if (capacity.isSizedInBytes()) {
      history.suit(sample.rate().cacheEntries, newKeys * sample.rate().period);
    }
    choose(sample);
  }

  void followBudget(Sample sample, int requests) {
    unpricedRequests += requests;
    if (unpricedRequests >= REQUESTS_PER_PRICE && settings.policyBudget() != null) {
      choose(sample);
    }
  }

  /** Picks the candidate that decides from now on. */
  void choose(Sample sample) {
    unpricedRequests = 0;
    double meanBytes = sample.meanBytes() + 1;
    double requestedBytes =
        countShare > 0 && guardedRequests > 1e-9 ? guardedBytes / guardedRequests : meanBytes;
    costPerByte = (float) (1 / meanBytes);
    worthPerByte = (float) ((1 - countShare) / requestedBytes);

    SampleRate rate = sample.rate();
    double atRisk = sample.miniatures().fullness(REFUSED) * rate.cacheEntries / rate.period;
    double penalty = penalty(sample);
    double writePrice = price.update(penalty, atRisk);
    int eligible = model == null ? Candidates.ALL & ~(1 << Candidates.MODEL) : Candidates.ALL;
    leader = scores.best(eligible, has(eligible, leader) ? leader : BASELINE, writePrice);
    updatePrice = settings.mode() == CostMode.WRITE_BACK ? (float) writePrice : Float.MAX_VALUE;
    filling =
        !capacity.isFull()
            && (settings.mode() == CostMode.DUAL_COST || price.allowsFilling(penalty));
    needsEveryHit = price.needsEveryHit(scores.lead(leader));
    budgetOverridesFloor = price.isBudgetOverridingFloor();
    decidingWriteThrough = needsEveryHit ? BASELINE : leader;
    deciding = filling ? BASELINE : decidingWriteThrough;
    log.leaderIs(leader());
  }

  /** Returns the penalty for an item of the mean size. */
  private double penalty(Sample sample) {
    double penalty = settings.cost().writePenalty();
    return countShare == 1 && capacity.isItemBytesStated()
        ? penalty * sample.meanBytes() / (double) capacity.itemBytes()
        : penalty;
  }

  /**
   * @param switched whether shadow mode has begun or ended, so that the credit is another cache's
   */
  void onNewSettings(Sample sample, boolean switched) {
    if (switched && sample.hasBeenUsed()) {
      price.forfeitCredit();
    }
    installModel();
    choose(sample);
    price.forgetShortage();
    budgetOverridesFloor = false;
  }

  @SuppressWarnings("ReferenceEquality")
  private void installModel() {
    AdmissionModel wanted = settings.model();
    if (wanted != null && wanted != model) {
      model = wanted;
      candidates.install(wanted);
      scores.copy(leader, Candidates.MODEL);
    }
  }

  void export(Consumer<StateSection> out) {
    String objective = StateSection.objectiveSuffix(settings.cost());
    out.accept(StateSection.ofFloats(RATES, rates.counts));
    out.accept(StateSection.ofFloats(SCORES + objective, scores.sums));
    out.accept(StateSection.of(LEADER + objective, leader));
    price.export(out);
  }

  void restore(StateSection saved) {
    String objective = StateSection.objectiveSuffix(settings.cost());
    if (saved.name().equals(RATES)) {
      saved.nextFloats(rates.counts);
    } else if (saved.name().equals(SCORES + objective)) {
      saved.nextFloats(scores.sums);
    } else if (saved.name().equals(LEADER + objective)) {
      leader = Objects.checkIndex((int) saved.next(), Miniatures.COUNT);
      restored = true;
    }
    killed |= saved.name().equals(StateSection.CHECKPOINT);
    price.restore(saved);
  }

  /** Follows construction, and any restore. */
  void start(Sample sample) {
    if (capacity.isFull() && !restored) {
      leader = Candidates.SEEN_BEFORE;
      price.onWarmStart();
    }
    if (killed) {
      price.onKill();
    }
    // Values depend on one another, and settle in a few passes.
    for (int i = 0; i < 3 * AccessClass.COUNT; i++) {
      candidates.revise(i % AccessClass.COUNT, rates, sample.miniatures(), penalty(sample));
    }
    choose(sample);
  }
}
