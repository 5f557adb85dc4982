package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.history.History;
import io.github.sluicecache.internal.state.StateSection;
import java.util.function.Consumer;

/**
 * FOMO (Lyons' thesis, 2021, Algorithm 1): insert every miss while recent misses show more reuse
 * than the cache does, and otherwise only those seen lately.
 */
public final class Fomo implements RunningPolicy {
  private static final String SECTION = "fomo filters";

  /** Each stripe judges periods of its own accesses, which are a fair sample of all of them. */
  private static final class Period extends Striped.Padded {
    int accesses;
    int cacheHits;
    int historyHits;
  }

  private final CacheCapacity cacheCapacity;
  private final History history;
  private final Striped<Period> periods;
  private final int periodLength;
  private volatile boolean filtering;

  public Fomo(PolicyContext context) {
    cacheCapacity = context.cacheCapacity();
    history = context.histories().compact(context.capacity());
    periods = new Striped<>(context.stripes(), Period::new);
    periodLength = (int) Math.max(1, context.capacity() / 100);
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    Period period = periods.current();
    period.cacheHits++;
    period.historyHits += history.remove(hash) ? 1 : 0;
    if (++period.accesses >= periodLength) {
      judge(period);
    }
    return true;
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    Period period = periods.current();
    if (++period.accesses >= periodLength) {
      // A period's last access counts towards the state that then decides it.
      period.historyHits += history.get(hash) == History.ABSENT ? 0 : 1;
      judge(period);
      return filtering ? history.toggle(hash) : insert(hash);
    }
    boolean filter = filtering;
    boolean seen = filter ? history.toggle(hash) : history.put(hash, 0);
    period.historyHits += seen ? 1 : 0;
    return !filter || seen;
  }

  private boolean insert(long hash) {
    history.put(hash, 0);
    return true;
  }

  private void judge(Period period) {
    // On a scan the cache has no hits, and fingerprints' false ones must not pass for reuse.
    boolean cacheLeads = period.cacheHits >= period.historyHits - history.falseHits(periodLength);
    if (!filtering && cacheLeads && cacheCapacity.isFull()) {
      filtering = true;
    } else if (filtering && !cacheLeads && period.historyHits * 20L > periodLength) {
      filtering = false;
    }
    period.accesses = 0;
    period.cacheHits = 0;
    period.historyHits = 0;
  }

  /** The refill's misses would otherwise pass for reuse, and keep the policy inserting for good. */
  @Override
  public void onCleared() {
    history.clear();
    filtering = false;
  }

  @Override
  public void export(Consumer<StateSection> out) {
    out.accept(history.export(MISSES));
    out.accept(StateSection.of(SECTION, filtering ? 1 : 0));
  }

  @Override
  public void restore(StateSection saved) {
    history.restore(MISSES, saved);
    if (saved.name().equals(SECTION)) {
      filtering = saved.next() != 0;
    }
  }

  @Override
  public String leader() {
    return "fomo";
  }
}
