package io.github.sluicecache.suite;

import io.github.sluicecache.CachedKeys;
import io.github.sluicecache.internal.util.WeightedQueue;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/** S3-FIFO (Yang et al., SOSP 2023), for items of one size. */
final class S3Fifo implements CachedKeys {
  private static final int MOST_HITS = 3;

  private final WeightedQueue small = new WeightedQueue();
  private final WeightedQueue main = new WeightedQueue();
  private final WeightedQueue ghosts = new WeightedQueue();

  /** Has every key that is held. */
  private final Long2IntOpenHashMap hits = new Long2IntOpenHashMap();

  @Override
  public boolean use(long key) {
    boolean held = hits.containsKey(key);
    if (held && hits.get(key) < MOST_HITS) {
      hits.addTo(key, 1);
    }
    return held;
  }

  @Override
  public void write(long key, long weight, long room) {
    if (!hits.containsKey(key)) {
      while (hits.size() >= room) {
        examineOldest(main.isEmpty() || small.size() > room / 10, room);
      }
      hits.put(key, 0);
      (ghosts.remove(key) > 0 ? main : small).add(key, 1);
    }
  }

  private void examineOldest(boolean inSmall, long room) {
    WeightedQueue queue = inSmall ? small : main;
    long key = queue.oldest();
    queue.removeOldest();
    int count = hits.remove(key);
    if (count > 0) {
      hits.put(key, inSmall ? 0 : count - 1);
      main.add(key, 1);
    } else if (inSmall) {
      ghosts.add(key, 1);
      ghosts.trimTo(room);
    }
  }

  @Override
  public void remove(long key) {
    hits.remove(key);
    small.remove(key);
    main.remove(key);
  }
}
