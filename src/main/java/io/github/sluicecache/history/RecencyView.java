package io.github.sluicecache.history;

/**
 * Shows a {@link RecencyTable} as a list of recent misses, so that a published policy can take over
 * with a warm history. It is read-only: the table's owner records each access, with a note of 0 if
 * the key leaves the list, or else of one more than its value.
 */
public final class RecencyView implements ElasticHistory {
  private final RecencyTable table;
  private final double ticksPerKey;
  private volatile int window;

  public RecencyView(RecencyTable table, long cacheEntries, long length) {
    this.table = table;
    this.ticksPerKey = (double) Sighting.TICKS_PER_TURNOVER / (double) cacheEntries;
    this.window = ticks(length);
  }

  @Override
  public int get(long hash) {
    double now = table.now();
    int sighting = table.sighting(table.locate(hash, now), hash, now);
    return Sighting.age(sighting) <= window ? Sighting.note(sighting) - 1 : ABSENT;
  }

  @Override
  public boolean put(long hash, int value) {
    return get(hash) != ABSENT;
  }

  @Override
  public void putWithin(long hash, int value, long limit) {
    if (ticks(limit) != window) {
      window = ticks(limit);
    }
  }

  @Override
  public boolean remove(long hash) {
    return get(hash) != ABSENT;
  }

  @Override
  public boolean toggle(long hash) {
    return get(hash) != ABSENT;
  }

  @Override
  public int falseHits(int lookups) {
    return lookups / RecencyTable.LOOKUPS_PER_FALSE_HIT;
  }

  private int ticks(long keys) {
    return (int) Math.round((double) keys * ticksPerKey);
  }
}
