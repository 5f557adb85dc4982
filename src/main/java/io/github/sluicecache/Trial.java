package io.github.sluicecache;

import io.github.sluicecache.adaptive.Access;
import io.github.sluicecache.adaptive.MiniatureCaches;
import io.github.sluicecache.adaptive.SampleBuffer;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.budget.TokenBucket;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.support.Hashing;
import java.util.OptionalLong;

/** Estimates what enforcing would do to a cache that admits everything. Any thread may call it. */
final class Trial {
  /*
   * A sample of the keys is played on two small models of the real cache. One admits everything, as
   * the real one does. The other has an admitter of its own, with a budget to scale. The real counts
   * are then moved by the ratio between the two, so what both models get wrong cancels out. Ratios
   * are of misses, since the few hottest keys sway a sample's hits and hardly ever miss.
   */

  private static final int ENTRIES = 8192;
  private static final long WITH = 1;
  private static final long WITHOUT = 2;

  /** A burst scaled down any further would refuse items that the real one has room for. */
  private static final int LEAST_BURST_ITEMS = 64;

  private final AdmissionPipeline real;
  private final Counts atStart;
  private final double rate;
  private final SampleBuffer relay;
  private final MiniatureCaches model;
  private final AdmissionPipeline with;
  private final StatsCounter without;
  private double now;

  Trial(AdmissionPipeline real) {
    CacheCapacity space = real.engine.space;
    int entries = (int) Math.min(space.entries(), ENTRIES);
    var prices = new Prices(real.prices.cost());
    this.real = real;
    rate = (double) entries / (double) space.entries();
    relay = new SampleBuffer(rate, this::play);
    model = new MiniatureCaches(space, entries, 2);
    with =
        new AdmissionPipeline(
            real.design, new PolicyStack(real.design, space.scaledTo(entries), prices), prices, 0);
    without = new StatsCounter(space.itemBytes());
    followPrices();
    TokenBucket budget = real.prices.budget();
    if (budget != null) {
      prices.restoreBalance(
          (long) ((1 - budget.pressure()) * (double) scaled(budget.terms()).burst()));
    }
    atStart = real.ledger.counts();
  }

  /** Takes up the real admitter's present penalty and budget. */
  void followPrices() {
    with.prices.setWritePenalty(real.prices.cost().writePenalty());
    TokenBucket budget = real.prices.budget();
    if (budget != null) {
      with.prices.setBudget(scaled(budget.terms()), real.design.ticker());
    }
  }

  private TokenBucket.Terms scaled(TokenBucket.Terms terms) {
    long least = LEAST_BURST_ITEMS * real.engine.space.itemBytes();
    return new TokenBucket.Terms(
        rate * terms.bytesPerNano(),
        Math.min(terms.burst(), Math.max(least, Math.round(rate * (double) terms.burst()))));
  }

  void observe(Access.Kind kind, long hash, boolean write, long bytes) {
    if (relay.samples(hash)) {
      relay.offer(kind, hash, write, bytes);
    }
  }

  private void play(Access access) {
    // The policy takes a sample of its own, which must not go by the same bits as this one.
    long hash = rate == 1 ? access.hash : Hashing.mix(access.hash);
    if (access.isRequest()) {
      request(access, hash);
      return;
    } else if (access.kind == Access.Kind.DELETED) {
      with.invalidated(hash);
    }
    model.note(access);
  }

  private void request(Access access, long hash) {
    boolean write = access.isWrite();
    long held = model.request(access, ++now);
    // What the real cache lost for no reason that the model knows, it would lose under any policy.
    boolean lost = access.kind == Access.Kind.MISS && (held & WITHOUT) != 0 && !model.agesItems();
    long hits = lost ? 0 : held;
    boolean allowed =
        (hits & WITH) != 0
            ? with.hit(hash, write, access.bytes)
            : with.miss(hash, write, access.bytes);
    if ((hits & WITHOUT) == 0) {
      without.recordMiss(Verdict.ALLOWED, access.bytes);
    } else if (write) {
      without.recordUpdate(hash, Verdict.ALLOWED, access.bytes);
    } else {
      without.recordReadHit(access.bytes);
    }
    long keeping = allowed ? WITH | WITHOUT : WITHOUT;
    model.decide(keeping & ~hits, write ? keeping & hits : 0, held & ~keeping);
  }

  /** Returns the statistics with the part since this trial began replaced by its estimate. */
  AdmitterStats revise(AdmitterStats actual) {
    Counts since = actual.counts.minus(atStart).atLeastZero();
    TokenBucket whole = real.prices.budget();
    TokenBucket scaled = with.prices.budget();
    return new AdmitterStats(
        with.engine.decider.leader(),
        atStart.plus(estimate(since, without.counts(), with.ledger.counts())),
        whole == null || scaled == null
            ? actual.budgetBalance()
            : OptionalLong.of(
                Math.round((1 - scaled.pressure()) * (double) whole.terms().burst())));
  }

  private Counts estimate(Counts actual, Counts plain, Counts policy) {
    long misses =
        Math.min(actual.requests(), move(actual.misses(), plain.misses(), policy.misses()));
    long admitted = Math.min(misses, move(actual.admitted(), plain.admitted(), policy.admitted()));
    double perMiss = scale(actual.misses(), plain.misses());
    // Updates are gained on cool keys, like misses saved. They are lost on any key.
    long gained = policy.writeHits() - plain.writeHits();
    long writeHits =
        Math.min(
            actual.requests() - misses,
            gained >= 0
                ? actual.writeHits() + (long) (perMiss * (double) gained)
                : move(actual.writeHits(), plain.writeHits(), policy.writeHits()));
    double perRefusal = scale(actual.admitted(), plain.admitted());
    double sizeBias =
        actual.bytesWritten() == 0 || plain.bytesWritten() == 0
            ? 1
            : meanWrite(actual) / meanWrite(plain);
    long byPolicy = (long) (perRefusal * (double) policy.refusedByPolicy());
    long byFilter = (long) (perRefusal * (double) policy.refusedByFilter());
    long byBudget = (long) (perRefusal * (double) policy.refusedByBudget());
    double meanRefusal = (double) policy.bytesRefused() / (double) Math.max(1, policy.refused());
    double meanWrite = policy.writes() == 0 ? meanWrite(actual) : sizeBias * meanWrite(policy);
    return new Counts(
        actual.requests() - misses - writeHits,
        writeHits,
        misses,
        admitted,
        (long) (perRefusal * (double) policy.invalidations()),
        byPolicy,
        byFilter,
        byBudget,
        Math.round(meanWrite * (double) (admitted + writeHits)),
        Math.round(sizeBias * meanRefusal * (double) (byPolicy + byFilter + byBudget)),
        actual.failedWrites());
  }

  /** Moves a real count by the ratio of two sampled ones, or not at all if nothing was sampled. */
  private long move(long actual, long plain, long policy) {
    return Math.max(0, Math.round(scale(actual, plain) * ((double) policy + rate)) - 1);
  }

  /** Returns how many real events a sampled one stands for. */
  private double scale(long actual, long sampled) {
    return ((double) actual + 1) / ((double) sampled + rate);
  }

  private static double meanWrite(Counts counts) {
    return (double) counts.bytesWritten() / (double) Math.max(1, counts.writes());
  }
}
