package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.concurrent.BatchedCounter;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.history.RecencyTable;
import io.github.sluicecache.model.Features;

/** Keeps what a trained model needs to know of each key. Any thread may call it. */
public final class FeatureTable {
  final RecencyTable history;

  private final BatchedCounter clock;
  private final double ticksPerStep;

  public FeatureTable(long cacheEntries) {
    history = RecencyTable.forModel(cacheEntries);
    clock = new BatchedCounter(cacheEntries / 2, Striped.CONCURRENT);
    ticksPerStep =
        (double) LastAccess.TICKS_PER_TURNOVER
            / (double) (LastAccess.RECENT_DISCOUNT * cacheEntries);
  }

  /** Records an access, and returns the previous {@link LastAccess}. */
  public int observe(long hash, boolean write) {
    int past = history.observe(hash, write);
    int age = past == LastAccess.NONE ? Integer.MAX_VALUE : LastAccess.age(past);
    if (clock.add(LastAccess.clockStep(LastAccess.RECENT_DISCOUNT, age))) {
      history.setClock((int) (long) ((double) clock.get() * ticksPerStep));
    }
    return past;
  }

  public static Features features(int lastAccess, boolean write) {
    return new Features(
        write,
        LastAccess.count(lastAccess),
        (double) LastAccess.age(lastAccess) / LastAccess.TICKS_PER_TURNOVER,
        LastAccess.wasWrite(lastAccess));
  }
}
