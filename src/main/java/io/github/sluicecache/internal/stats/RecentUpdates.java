package io.github.sluicecache.internal.stats;

import io.github.sluicecache.internal.history.BucketHistory;
import io.github.sluicecache.internal.history.History;
import org.jspecify.annotations.Nullable;

/**
 * The keys whose latest write was an update, which tell a failed update from a failed insert. Any
 * thread may call it. It is a {@link History}, so it forgets the oldest keys and is now and then
 * wrong, which only moves a count from one statistic to the other.
 */
public final class RecentUpdates {
  /**
   * Every cached key may have an update on its way to the device. Slack keeps buckets from filling.
   */
  private static final int KEYS_PER_ENTRY = 8;

  private static final int FEWEST_KEYS = 8192;
  private static final int MOST_KEYS = 1 << 18;

  private final long length;

  /** Made on the first update, so that a cache which is only read does not pay for it. */
  private volatile @Nullable History keys;

  public RecentUpdates(long cacheEntries) {
    length = Math.max(FEWEST_KEYS, Math.min(MOST_KEYS, KEYS_PER_ENTRY * cacheEntries));
  }

  public boolean isEmpty() {
    return keys == null;
  }

  public void add(long hash) {
    History current = keys;
    if (current == null) {
      current = new BucketHistory(length);
      keys = current;
    }
    current.put(hash, 0);
  }

  public void remove(long hash) {
    History current = keys;
    if (current != null) {
      current.remove(hash);
    }
  }

  public boolean contains(long hash) {
    History current = keys;
    return current != null && current.get(hash) != History.ABSENT;
  }
}
