package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.util.Decay;
import org.jspecify.annotations.Nullable;

/**
 * Plays the sample on the baseline, which admits everything, and on the enforced cache, which does
 * what the admitter says. Not thread-safe.
 *
 * <p>The real cache is one of the two: the baseline in shadow mode, and otherwise the enforced one.
 * Its miniature is kept in step with it. Comparing two miniatures, rather than one with the real
 * cache, cancels most of what both get wrong.
 */
final class BaselineComparator {

  /** The sampled writes of the real cache over which the share that fails is averaged. */
  private static final double FAILURE_MEMORY = 8;

  final HotKeyWeights hotKeys;
  private final MiniatureCaches caches;
  private final CostMode mode;
  private final SampleListener listener;

  /** In shadow mode, the policy's decision on each key whose write is yet to be decided. */
  private final byte[] proposed;

  private MiniatureTotals totals = new MiniatureTotals();
  private @Nullable ShadowPolicy shadow;

  /**
   * The share of the real cache's recent writes that failed. Any insert is taken to fail as often.
   */
  private double failureRate;

  /** The failures that were reported since the real cache's last write. */
  private int newFailures;

  BaselineComparator(MiniatureCaches caches, CostMode mode, SampleListener listener) {
    this.listener = listener;
    this.caches = caches;
    this.mode = mode;
    this.hotKeys = new HotKeyWeights(caches.list.length());
    this.proposed = new byte[caches.list.length()];
  }

  void countInto(MiniatureTotals totals, @Nullable ShadowPolicy shadow) {
    // In shadow mode only the policy's own inserts count as filling, while the real cache takes
    // all.
    if (this.shadow != null && shadow == null && (caches.filled() & caches.baseline) != 0) {
      caches.capacity.markFull();
    }
    this.totals = totals;
    this.shadow = shadow;
    caches.real.setShadowMode(shadow != null);
  }

  /** Takes any event, and counts the sample's share of what the policy had no say in. */
  void countUndecided(SampledEvent event) {
    MiniatureCounts real = shadow == null ? totals.enforced() : totals.baseline();
    if (event.decision == SampledEvent.DEFERRED) {
      real.add(MiniatureCounts.Kind.UNDECIDED, eventsOfSize(event.bytes), event.bytes);
    } else if (event.kind == SampledEvent.Kind.SETTLED) {
      real.add(MiniatureCounts.Kind.UNDECIDED, -eventsOfSize(event.bytes), event.bytes);
    } else if (event.kind == SampledEvent.Kind.FORCED && event.decision == Decision.ALLOWED) {
      real.add(MiniatureCounts.Kind.FORCED, eventsOfSize(event.bytes), event.bytes);
    }
  }

  /** Takes the request that the miniatures were last given. */
  RequestOutcome request(SampledEvent event, int held) {
    hotKeys.onRequest(caches.node(), event, caches.share() / caches.keys.rate());
    if (isHotRefusal(event.accessClass, event.bytes, event.decision)) {
      totals.enforced().add(MiniatureCounts.Kind.HOT_REFUSAL, events(), event.bytes);
    }
    ShadowPolicy policy = shadow;
    int both = caches.enforced | caches.baseline;
    int hits = held;
    boolean keptByRefusals = false;
    if (event.isHit() != ((held & realCache()) != 0)) {
      // What the real cache kept or lost for no known reason, it would have under any policy.
      if (policy == null) {
        keptByRefusals = event.isHit() && isKeptByRefusals(held);
        hits = keptByRefusals ? caches.enforced : event.isHit() ? both : 0;
      } else if (!event.isHit() && !caches.real.limitsAge()) {
        hits = 0;
      }
      caches.drop(held & ~hits & both);
      caches.store(hits & ~held & both, 0);
    }
    boolean baselineHit = (hits & caches.baseline) != 0;
    boolean enforcedHit = (hits & caches.enforced) != 0;
    int decision = policy != null ? policy.judge(event, enforcedHit) : event.decision;
    int everything =
        policy != null
            ? Decision.ALLOWED
            : admitEverything(event.isWrite(), baselineHit, event.bytes);
    if (event.decision == SampledEvent.DEFERRED) {
      proposed[caches.node()] = (byte) decision;
      decision = enforcedHit ? Decision.ALLOWED : SampledEvent.DEFERRED;
      everything = baselineHit ? everything : SampledEvent.DEFERRED;
    }
    baselineHit = play(caches.baseline, totals.baseline(), event, baselineHit, everything);
    enforcedHit = play(caches.enforced, totals.enforced(), event, enforcedHit, decision);
    if (policy == null && !event.isHit() && event.decision != Decision.ALLOWED) {
      caches.drop(caches.enforced);
    }
    // The sample's error may hide the baseline's hits too, so the floor must not spend such a gain.
    return RequestOutcome.of(
        baselineHit || keptByRefusals,
        enforcedHit,
        (caches.lru.holders(caches.node()) & caches.enforced) != 0);
  }

  /**
   * Returns whether a real hit is one that refusals earned, and that the enforced cache lacks only
   * through the sample's error. On a loop, a miniature that is a little too small misses every
   * time. This holds only for LRU, since a cache such as ARC or LIRS may keep the item under any
   * policy.
   */
  private boolean isKeptByRefusals(int held) {
    return (held & caches.baseline) == 0
        && caches.real.evictsByRecency()
        && caches.enforcedNearlyHadRoom()
        && caches.enforcedKeepsLonger();
  }

  /** Returns whether a hot key was refused where the baseline takes it. Any thread may ask. */
  boolean isHotRefusal(int accessClass, long bytes, int decision) {
    return AccessClass.isHot(accessClass)
        && decision > Decision.ALLOWED
        && admitEverything(AccessClass.isWrite(accessClass), /* hit= */ false, bytes)
            == Decision.ALLOWED;
  }

  private int admitEverything(boolean write, boolean hit, long bytes) {
    boolean possible = !write || (hit ? mode.updatesWrites() : mode.insertsWrites());
    return possible && caches.capacity.fits(bytes) ? Decision.ALLOWED : Decision.REFUSED_BY_POLICY;
  }

  /** Plays a request on one cache, and returns whether it counts as a hit. */
  private boolean play(
      int cache, MiniatureCounts outcomes, SampledEvent event, boolean hit, int decision) {
    if (hit && !event.isWrite()) {
      return true;
    } else if (!hit) {
      outcomes.add(MiniatureCounts.Kind.MISS, events(), event.bytes);
    }
    return decision != SampledEvent.DEFERRED
        && write(cache, outcomes, event.bytes, hit, decision)
        && hit;
  }

  /** Takes the decision for an earlier miss on the key that the miniatures have selected. */
  void settled(SampledEvent event) {
    int node = caches.node();
    if (event.kind == SampledEvent.Kind.FORCED) {
      proposed[node] = Decision.ALLOWED;
      caches.markForced();
    }
    int lacking =
        caches.lru.notPast(node, ~caches.lru.holders(node) & (caches.baseline | caches.enforced));
    if ((lacking & caches.baseline) != 0 && caches.capacity.fits(event.bytes)) {
      write(caches.baseline, totals.baseline(), event.bytes, false, Decision.ALLOWED);
    }
    if ((lacking & caches.enforced) != 0) {
      int decision = shadow == null ? event.decision : proposed[node];
      write(caches.enforced, totals.enforced(), event.bytes, false, decision);
    }
  }

  /** Takes the refusal of an item that the caller would not store under any policy. */
  void forbidden(SampledEvent event) {
    addToBoth(MiniatureCounts.Kind.REFUSED_BY_POLICY, events(), event.bytes);
  }

  /** Takes a write that no request asked for, which only the budget can refuse. */
  void preloaded(SampledEvent event) {
    proposed[caches.node()] = Decision.ALLOWED;
    settled(event);
  }

  private boolean write(
      int cache, MiniatureCounts outcomes, long bytes, boolean update, int decision) {
    if (shadow != null && cache == caches.enforced && decision == Decision.ALLOWED) {
      decision = shadow.charge(bytes, events(), !update);
    }
    boolean inserts = !update && decision == Decision.ALLOWED;
    if (decision == Decision.ALLOWED && cache == realCache()) {
      failureRate = Decay.fade(failureRate, 1 - 1 / FAILURE_MEMORY) + newFailures / FAILURE_MEMORY;
      newFailures = 0;
    }
    outcomes.addWrite(
        update, decision, events() * (inserts ? Math.max(0, 1 - failureRate) : 1), bytes);
    if (cache == caches.enforced) {
      listener.onDecision(decision, update);
    }
    if (decision != Decision.ALLOWED) {
      caches.drop(cache);
      return false;
    }
    caches.store(update ? 0 : cache, update ? cache : 0);
    return true;
  }

  /** Takes a request for an item that is larger than the cache. */
  void tooLarge(SampledEvent event) {
    double events = eventsOfSize(event.bytes);
    addToBoth(MiniatureCounts.Kind.MISS, events, event.bytes);
    addToBoth(MiniatureCounts.Kind.REFUSED_BY_POLICY, events, event.bytes);
  }

  private void addToBoth(MiniatureCounts.Kind kind, double events, long bytes) {
    totals.baseline().add(kind, events, bytes);
    totals.enforced().add(kind, events, bytes);
  }

  /** A write that failed would have failed under any policy. */
  void failed() {
    caches.drop(caches.baseline | caches.enforced);
    newFailures++;
  }

  private int realCache() {
    return shadow == null ? caches.enforced : caches.baseline;
  }

  private double eventsOfSize(long bytes) {
    return caches.keys.countOf(bytes) / caches.keys.rate();
  }

  private double events() {
    return hotKeys.of(caches.node()) * caches.share() / caches.keys.rate();
  }
}
