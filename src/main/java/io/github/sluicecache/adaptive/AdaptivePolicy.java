package io.github.sluicecache.adaptive;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.history.ReadBuffer;
import io.github.sluicecache.history.RecencyTable;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.PolicyContext;
import io.github.sluicecache.support.Section;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Lets the leader of a {@link PolicySelector} decide, from one table of keys that every candidate
 * reads.
 */
public final class AdaptivePolicy implements Decider {
  // A model cache has a quarter of the real one's entries, within these limits.
  private static final int FEWEST_ENTRIES = 2048;
  private static final int MOST_ENTRIES = 4096;

  /** A small cache gets a longer memory for next to nothing. */
  private static final int LEAST_KEYS = 65_536;

  /** A large cache has too few samples to follow its budget, so one key in this many helps. */
  private static final int REPRICE_EVERY = 64;

  private final RecencyTable table;
  private final ReadBuffer reads;
  private final PolicySelector contest;
  private final SampleBuffer relay;
  private final Prices prices;
  private final Runnable rank;

  public AdaptivePolicy(PolicyContext setup) {
    int entries =
        (int)
            Math.min(
                setup.capacity(),
                Math.max(FEWEST_ENTRIES, Math.min(MOST_ENTRIES, setup.capacity() / 4)));
    table = new RecencyTable(setup.capacity(), LEAST_KEYS);
    reads = new ReadBuffer(table);
    contest = new PolicySelector(setup, entries);
    relay = new SampleBuffer((double) entries / (double) setup.capacity(), contest::play);
    prices = setup.prices();
    rank = contest::rank;
  }

  @Override
  public boolean onHit(long hash, boolean write, long bytes) {
    if (write) {
      reprice(hash);
      reads.flush();
      return contest.updates(observe(Access.Kind.HIT, hash, true, bytes, table.now()), bytes);
    } else if (relay.samples(hash)) {
      observe(Access.Kind.HIT, hash, false, bytes, table.now());
    } else {
      reads.add(hash);
    }
    return true;
  }

  /** A key that misses has no read hit waiting in the buffer, so that need not be flushed. */
  @Override
  public boolean onMiss(long hash, boolean write, long bytes) {
    reprice(hash);
    double now = table.now();
    return contest.inserts(observe(Access.Kind.MISS, hash, write, bytes, now), bytes, hash, now);
  }

  @Override
  public void onBypass(long hash, boolean hit, boolean write, long bytes) {
    reads.flush();
    observe(hit ? Access.Kind.HIT : Access.Kind.MISS, hash, write, bytes, table.now());
  }

  @Override
  public void onWritten(long hash, long bytes) {
    note(Access.Kind.WRITTEN, hash, bytes);
  }

  @Override
  public void onDropped(long hash) {
    note(Access.Kind.DROPPED, hash, 0);
  }

  @Override
  public void onInvalidated(long hash) {
    reads.flush();
    table.delete(hash);
    note(Access.Kind.DELETED, hash, 0);
  }

  private int observe(Access.Kind kind, long hash, boolean write, long bytes, double now) {
    int accessClass = AccessClass.of(table.observe(hash, write, now), write);
    if (relay.samples(hash)) {
      relay.offer(kind, hash, accessClass, bytes, now);
    }
    return accessClass;
  }

  private void note(Access.Kind kind, long hash, long bytes) {
    if (relay.samples(hash)) {
      relay.offer(kind, hash, false, bytes);
    }
  }

  private void reprice(long hash) {
    if (prices.budget() != null && (hash >>> 16) % REPRICE_EVERY == 0) {
      relay.tryRun(rank);
    }
  }

  @Override
  public String leader() {
    return contest.leader();
  }

  @Override
  public List<String> candidates() {
    return contest.names();
  }

  @Override
  public void export(Consumer<Section> out) {
    var learned = new ArrayList<Section>();
    relay.run(() -> learned.addAll(contest.snapshot()));
    learned.forEach(out);
    out.accept(table.export());
  }

  @Override
  public void restore(Section saved) {
    table.restore(saved);
    contest.restore(saved, relay::samples);
  }

  @Override
  public void resume() {
    contest.resume();
  }
}
