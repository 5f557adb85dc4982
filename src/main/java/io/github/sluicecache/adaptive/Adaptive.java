package io.github.sluicecache.adaptive;

import io.github.sluicecache.budget.Budget;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.history.ReadBuffer;
import io.github.sluicecache.history.RecencyTable;
import io.github.sluicecache.history.RecencyView;
import io.github.sluicecache.policy.Anx;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.Setup;

/**
 * Lets the leader of a {@link Contest} decide, from one table of keys that every candidate reads.
 */
public final class Adaptive implements Decider {
  /** The emptiest that the budget may be before writes must bid for it. */
  private static final double CALM = 0.1;

  /** The surcharge on a typical write, in hits, when the budget is empty. */
  private static final double FULL_SURCHARGE = 8;

  private final RecencyTable table;
  private final ReadBuffer reads;
  private final Contest contest;
  private final Prices prices;

  public Adaptive(Setup setup) {
    var recency = new RecencyTable(setup.capacity());
    table = recency;
    reads = new ReadBuffer(recency);
    prices = setup.prices();
    contest =
        new Contest(
            new Setup(
                setup.space(),
                length -> new RecencyView(recency, setup.capacity(), length),
                setup.stripes(),
                prices,
                setup.ticker()));
  }

  @Override
  public boolean onHit(long hash, boolean write, long bytes) {
    Candidate leader = contest.leader();
    if (!write && !contest.samples(hash) && !leader.looksUpHits()) {
      leader.onReadHit(hash, bytes);
      reads.add(hash);
      return true;
    }
    return decide(hash, true, write, bytes);
  }

  @Override
  public boolean onMiss(long hash, boolean write, long bytes) {
    return decide(hash, false, write, bytes);
  }

  @Override
  public void onBypass(long hash, boolean write, long bytes) {
    reads.flushBefore(hash);
    report(hash, AccessClass.of(table.observe(hash, write), write), bytes, table.now());
  }

  private boolean decide(long hash, boolean hit, boolean write, long bytes) {
    reads.flushBefore(hash);
    double now = table.now();
    long slot = table.locate(hash, now);
    int past = table.sighting(slot, hash, now);
    int accessClass = AccessClass.of(past, write);

    Candidate leader = contest.leader();
    boolean allowed =
        hit
            ? leader.onHit(hash, accessClass, bytes)
            : leader.onMiss(hash, accessClass, bytes, now, prices.cost());
    if (allowed && (write || !hit)) {
      allowed = leader.affords(accessClass, hit, bytes, surcharge());
    }

    table.record(
        slot, hash, now, past, write, hit ? 0 : 1 + (allowed ? Anx.INSERTED : Anx.FILTERED));
    report(hash, accessClass, bytes, now);
    return allowed;
  }

  private void report(long hash, int accessClass, long bytes, double now) {
    if (contest.samples(hash)) {
      contest.offer(hash, accessClass, bytes, now, surcharge());
    }
  }

  /**
   * The price of a write climbs steeply as the budget empties, so the bucket settles at the level
   * where the writes that can pay just use up its income.
   */
  private double surcharge() {
    Budget budget = prices.budget();
    if (budget == null) {
      return 0;
    }
    double strain = Math.max(0, budget.pressure() - CALM) / (1 - CALM);
    return FULL_SURCHARGE * strain * strain * strain;
  }

  @Override
  public String leader() {
    return contest.leader().name();
  }
}
