package io.github.sluicecache;

import io.github.sluicecache.adaptive.Access;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.budget.TokenBucket;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Logs;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The path of one access through the engine and the budget, to the ledger and the listeners. */
final class AdmissionPipeline {
  final AdmitterConfig design;
  final Prices prices;
  final long salt;
  final StatsCounter ledger;

  volatile PolicyStack engine;

  /** Present in shadow mode, where the engine goes on learning and its verdicts are set aside. */
  volatile @Nullable Trial trial;

  private volatile @Nullable Listeners listeners;

  AdmissionPipeline(AdmitterConfig design, PolicyStack engine, Prices prices, long salt) {
    this.design = design;
    this.engine = engine;
    this.prices = prices;
    this.salt = salt;
    this.ledger = new StatsCounter(engine.space.itemBytes());
  }

  long hash(long key) {
    return Hashing.mix(key ^ salt);
  }

  boolean hit(long hash, boolean write, long bytes) {
    PolicyStack current = engine;
    int proposed = current.judgeHit(hash, write, bytes);
    tellTrial(Access.Kind.HIT, hash, write, bytes);
    if (!write) {
      ledger.recordReadHit(bytes);
      return announce(hash, true, false, bytes, true);
    }
    int verdict = charge(hash, proposed, bytes);
    ledger.recordUpdate(hash, verdict, bytes);
    if (verdict == Verdict.ALLOWED) {
      current.decider.onWritten(hash, bytes);
    } else {
      current.decider.onDropped(hash);
    }
    return announce(hash, true, true, bytes, verdict == Verdict.ALLOWED);
  }

  boolean miss(long hash, boolean write, long bytes) {
    PolicyStack current = engine;
    int proposed = current.judgeMiss(hash, write, bytes);
    tellTrial(Access.Kind.MISS, hash, write, bytes);
    int verdict = insert(current, hash, proposed, bytes);
    ledger.recordMiss(verdict, bytes);
    return announce(hash, false, write, bytes, verdict == Verdict.ALLOWED);
  }

  Advice observe(long hash, boolean write, long bytes) {
    ledger.recordObserved();
    return advise(hash, write, bytes);
  }

  Advice advise(long hash, boolean write, long bytes) {
    int verdict = engine.judgeMiss(hash, write, bytes);
    tellTrial(Access.Kind.MISS, hash, write, bytes);
    announce(hash, false, write, bytes, verdict == Verdict.ALLOWED || trial != null);
    return Advice.of(verdict);
  }

  boolean settle(long hash, Advice advice, long bytes) {
    PolicyStack current = engine;
    int proposed = current.space.fits(bytes) ? advice.verdict : Verdict.REFUSED_BY_POLICY;
    int verdict = insert(current, hash, proposed, bytes);
    ledger.recordSettled(verdict, bytes);
    return verdict == Verdict.ALLOWED;
  }

  void invalidated(long hash) {
    engine.decider.onInvalidated(hash);
    tellTrial(Access.Kind.DELETED, hash, false, 0);
    for (Listeners link = listeners; link != null; link = link.rest()) {
      try {
        link.first().onInvalidated(hash);
      } catch (RuntimeException e) {
        dismiss(link.first(), e);
      }
    }
  }

  void writeFailed(long hash, long bytes) {
    TokenBucket budget = prices.budget();
    if (budget != null && trial == null) {
      budget.refund(bytes);
    }
    PolicyStack current = engine;
    current.decider.onDropped(hash);
    tellTrial(Access.Kind.DROPPED, hash, false, bytes);
    if (ledger.recordFailure(hash, bytes)) {
      current.space.unfill(bytes);
    }
  }

  private int insert(PolicyStack current, long hash, int proposed, long bytes) {
    int verdict = charge(hash, proposed, bytes);
    if (verdict == Verdict.ALLOWED) {
      current.space.fill(bytes);
      current.decider.onWritten(hash, bytes);
    }
    return verdict;
  }

  /** Returns the last word on a write. */
  private int charge(long hash, int proposed, long bytes) {
    Trial running = trial;
    if (running != null) {
      running.observe(Access.Kind.WRITTEN, hash, false, bytes);
      return Verdict.ALLOWED;
    }
    TokenBucket budget = prices.budget();
    return budget == null || proposed != Verdict.ALLOWED || budget.tryTake(bytes)
        ? proposed
        : Verdict.REFUSED_BY_BUDGET;
  }

  private void tellTrial(Access.Kind kind, long hash, boolean write, long bytes) {
    Trial running = trial;
    if (running != null) {
      running.observe(kind, hash, write, bytes);
    }
  }

  /** Returns what the cache was really told. */
  AdmitterStats stats() {
    TokenBucket budget = prices.budget();
    return new AdmitterStats(
        engine.decider.leader(),
        ledger.counts(),
        budget == null ? OptionalLong.empty() : OptionalLong.of(budget.balance()));
  }

  private boolean announce(long hash, boolean hit, boolean write, long bytes, boolean allowed) {
    for (Listeners link = listeners; link != null; link = link.rest()) {
      try {
        link.first().onAccess(hash, hit, write, bytes, allowed);
      } catch (RuntimeException e) {
        dismiss(link.first(), e);
      }
    }
    return allowed;
  }

  private void dismiss(AccessListener listener, RuntimeException fault) {
    removeListener(listener);
    Logs.warn(AccessListener.class, "Removed a listener that threw", fault);
  }

  synchronized void addListener(AccessListener listener) {
    listeners = new Listeners(listener, listeners);
  }

  synchronized void removeListener(AccessListener listener) {
    listeners = Listeners.without(listeners, listener);
  }
}
