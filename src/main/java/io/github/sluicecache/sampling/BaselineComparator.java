package io.github.sluicecache.sampling;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.policy.Verdict;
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

  private final MiniatureCaches caches;
  private final CostMode mode;

  /** In shadow mode, the policy's verdict on each key whose write is yet to be decided. */
  private final byte[] proposed;

  private Comparison totals = new Comparison();
  private @Nullable ShadowPolicy shadow;

  BaselineComparator(MiniatureCaches caches, CostMode mode) {
    this.caches = caches;
    this.mode = mode;
    this.proposed = new byte[caches.list.length()];
  }

  void countInto(Comparison totals, @Nullable ShadowPolicy shadow) {
    // In shadow mode only the policy's own inserts count as filling, while the real cache takes
    // all.
    if (this.shadow != null && shadow == null && (caches.filled() & caches.baseline) != 0) {
      caches.capacity.markFull();
    }
    this.totals = totals;
    this.shadow = shadow;
    caches.real.setShadowMode(shadow != null);
  }

  /** Takes the request that the miniatures were last given. */
  Divergence request(SampledEvent event, int held) {
    ShadowPolicy policy = shadow;
    int real = policy == null ? caches.enforced : caches.baseline;
    int both = caches.enforced | caches.baseline;
    int hits = held;
    if (event.isHit() != ((held & real) != 0)) {
      // What the real cache kept or lost for no known reason, it would have under any policy.
      if (policy == null) {
        hits = event.isHit() ? both : 0;
      } else if (!event.isHit() && !caches.real.limitsAge()) {
        hits = 0;
      }
      caches.drop(held & ~hits & both);
      caches.store(hits & ~held & both, 0);
    }
    boolean baselineHit = (hits & caches.baseline) != 0;
    boolean enforcedHit = (hits & caches.enforced) != 0;
    int verdict = policy != null ? policy.judge(event, enforcedHit) : event.verdict;
    int everything = policy != null ? Verdict.ALLOWED : admitEverything(event, baselineHit);
    if (event.verdict == SampledEvent.DEFERRED) {
      proposed[caches.node()] = (byte) verdict;
      verdict = enforcedHit ? Verdict.ALLOWED : SampledEvent.DEFERRED;
      everything = baselineHit ? everything : SampledEvent.DEFERRED;
    }
    baselineHit = play(caches.baseline, totals.baseline(), event, baselineHit, everything);
    enforcedHit = play(caches.enforced, totals.enforced(), event, enforcedHit, verdict);
    if (policy == null && !event.isHit() && event.verdict != Verdict.ALLOWED) {
      caches.drop(caches.enforced);
    }
    return Divergence.of(
        baselineHit, enforcedHit, (caches.lru.holders(caches.node()) & caches.enforced) != 0);
  }

  private int admitEverything(SampledEvent event, boolean hit) {
    boolean possible = !event.isWrite() || (hit ? mode.updatesWrites() : mode.insertsWrites());
    return possible && caches.capacity.fits(event.bytes)
        ? Verdict.ALLOWED
        : Verdict.REFUSED_BY_POLICY;
  }

  /** Plays a request on one cache, and returns whether it counts as a hit. */
  private boolean play(int cache, Outcomes outcomes, SampledEvent event, boolean hit, int verdict) {
    if (hit && !event.isWrite()) {
      return true;
    } else if (!hit) {
      outcomes.add(Outcomes.Kind.MISS, events(), event.bytes);
    }
    return verdict != SampledEvent.DEFERRED
        && write(cache, outcomes, event.bytes, hit, verdict)
        && hit;
  }

  /** Takes the decision for an earlier miss on the key that the miniatures have selected. */
  void settled(SampledEvent event) {
    int node = caches.node();
    int lacking =
        caches.lru.notPast(node, ~caches.lru.holders(node) & (caches.baseline | caches.enforced));
    if ((lacking & caches.baseline) != 0 && caches.capacity.fits(event.bytes)) {
      write(caches.baseline, totals.baseline(), event.bytes, false, Verdict.ALLOWED);
    }
    if ((lacking & caches.enforced) != 0) {
      int verdict = shadow == null ? event.verdict : proposed[node];
      write(caches.enforced, totals.enforced(), event.bytes, false, verdict);
    }
  }

  /** Takes a write that no request asked for, which only the budget can refuse. */
  void preloaded(SampledEvent event) {
    proposed[caches.node()] = Verdict.ALLOWED;
    settled(event);
  }

  private boolean write(int cache, Outcomes outcomes, long bytes, boolean update, int verdict) {
    if (shadow != null && cache == caches.enforced && verdict == Verdict.ALLOWED) {
      verdict = shadow.charge(bytes, events(), !update);
    }
    outcomes.addWrite(update, verdict, events(), bytes);
    if (verdict != Verdict.ALLOWED) {
      caches.drop(cache);
      return false;
    }
    caches.store(update ? 0 : cache, update ? cache : 0);
    return true;
  }

  /** Takes a request for an item that is larger than the cache. */
  void tooLarge(SampledEvent event) {
    double events = caches.keys.countOf(event.bytes) / caches.keys.rate();
    for (int i = 0; i < 2; i++) {
      Outcomes outcomes = i == 0 ? totals.baseline() : totals.enforced();
      outcomes.add(Outcomes.Kind.MISS, events, event.bytes);
      outcomes.add(Outcomes.Kind.REFUSED_BY_POLICY, events, event.bytes);
    }
  }

  /** A write that failed would have failed under any policy. */
  void failed() {
    caches.drop(caches.baseline | caches.enforced);
  }

  private double events() {
    return caches.share() / caches.keys.rate();
  }
}
