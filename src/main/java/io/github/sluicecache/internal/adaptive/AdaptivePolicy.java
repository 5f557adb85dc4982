package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.history.RecencyTable;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.PolicyContext;
import io.github.sluicecache.internal.policy.RunningPolicy;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.stats.StatsEstimates;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The default policy. Any thread may call it, and no decision waits. */
public final class AdaptivePolicy implements RunningPolicy {

  /*
   * The problem is to skip the writes that would earn no hit, in front of a cache whose eviction
   * policy is unknown, without falling more than an allowance below the hit ratio of admitting
   * everything. That ratio cannot be observed, because the real cache is not admitting everything.
   *
   * A call does little. It looks the key up in a history of five times as many keys as the cache
   * holds, which gives an AccessClass, and compares that class's value with a threshold. All
   * learning happens on a Sample of the keys, which one thread at a time plays through small LRU
   * Miniatures:
   *
   * - The baseline admits everything. The real hits less its hits are what Sluice gains or loses.
   * - A copy is given the real decisions. Where the real cache disagrees with it, the CacheModel
   *   learns how that cache differs from LRU, and makes the other miniatures differ likewise.
   * - Each of the Candidates has one. Most admit a class whose expected hits, by its ReuseRates,
   *   are above their threshold.
   *
   * The Selector follows the candidate whose Scores show the most hits less the price of its
   * writes. The WritePrice is the one place where the user's wishes enter. It rises with the margin
   * that the HitFloor has left, and as a write budget runs out. With no margin left, everything is
   * admitted.
   *
   * Nothing here detects a fault or a change of workload. Two rules take the place of that. An
   * estimate with no evidence leans towards admitting, which is what the user had and which brings
   * new evidence. And all evidence fades, so trouble ends when its cause does.
   *
   * Time is kept in two units. Ticks measure how far an unused item has slid towards eviction, and
   * a turnover of 64 ticks is one capacity's worth of new keys. Periods measure how much traffic
   * has been seen, and one is as many requests as the cache holds items.
   */

  /** Read hits need no answer, so this many have their buckets fetched from memory together. */
  private static final int READS_PER_BATCH = 32;

  /** What is kept for each thread, since a service's streams of requests are interleaved. */
  private static final class Stream extends Striped.Padded {
    final long[] reads = new long[READS_PER_BATCH];
    int readCount;

    /** The new keys in a row so far, and how many the run before had. */
    int run;

    int previousRun;

    void endRun() {
      previousRun = run > 0 ? run : previousRun;
      run = 0;
    }
  }

  private final Striped<Stream> streams = new Striped<>(Striped.CONCURRENT, Stream::new);
  private final RuntimeSettings settings;
  private final RecencyTable history;
  private final Selector selector;
  private final Sampler sampler;

  public AdaptivePolicy(PolicyContext context) {
    CacheCapacity capacity = context.cacheCapacity();
    settings = context.runtime();
    history = RecencyTable.forCache(capacity.entries(), /* grows= */ capacity.isSizedInBytes());
    selector = new Selector(context, history);
    sampler = new Sampler(new Sample(capacity, settings, selector));
  }

  /** Enters the mode that the estimates are for, and returns what requests must be passed to. */
  public Sampler countInto(StatsEstimates estimates) {
    ShadowPolicy shadow =
        estimates.shadowMode() ? new ShadowPolicy(this, null, settings, sampler.sample) : null;
    sampler.run(() -> sampler.sample.countInto(estimates, shadow));
    return sampler;
  }

  @Override
  public int observe(long hash, boolean write) {
    Stream stream = streams.current();
    if (write) {
      // A write often follows a read of the same key.
      recordReads(stream);
    }
    int lastAccess = history.observe(hash, write);
    if (lastAccess == LastAccess.NONE) {
      return AccessClass.ofNew(stream.run++, stream.previousRun, write);
    }
    stream.endRun();
    return AccessClass.ofKnown(lastAccess, write);
  }

  @Override
  public int observeReadHit(long hash, long bytes) {
    if (sampler.contains(hash, bytes)) {
      return observe(hash, /* write= */ false);
    }
    Stream stream = streams.current();
    stream.endRun();
    // Threads that share a stripe may race, so the index is kept in range.
    int count = stream.readCount & READS_PER_BATCH - 1;
    stream.reads[count] = hash;
    stream.readCount = count + 1;
    if (count + 1 == READS_PER_BATCH) {
      recordReads(stream);
    }
    return 0;
  }

  private void recordReads(Stream stream) {
    int count = stream.readCount;
    if (count > 0) {
      stream.readCount = 0;
      history.observeReads(stream.reads, count);
    }
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    return !AccessClass.isWrite(accessClass) || selector.updates(accessClass, bytes);
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    return selector.inserts(accessClass, bytes);
  }

  @Override
  public void onInvalidated(long hash) {
    recordReads(streams.current());
    history.delete(hash);
  }

  @Override
  public boolean overridesFilter() {
    return selector.needsEveryHit();
  }

  public boolean isBudgetOverridingFloor() {
    return selector.isBudgetOverridingFloor();
  }

  /** Lets new settings take effect at once. */
  public void reconsider() {
    sampler.run(() -> selector.onNewSettings(sampler.sample, /* switched= */ false));
  }

  @Override
  public String leader() {
    return selector.leader();
  }

  @Override
  public List<String> candidates() {
    return Candidates.names();
  }

  @Override
  public void export(Consumer<StateSection> out) {
    // These are copies, so that the sample is not held while a slow device takes them.
    var sections = new ArrayList<StateSection>();
    sampler.run(
        () -> {
          sampler.sample.export(sections::add);
          selector.export(sections::add);
        });
    sections.forEach(out);
    out.accept(history.export());
  }

  @Override
  public void restore(StateSection saved) {
    history.restore(saved);
    sampler.sample.restore(saved);
    selector.restore(saved);
  }

  @Override
  public void start() {
    selector.start(sampler.sample);
  }
}
