package io.github.sluicecache.adaptive;

import io.github.sluicecache.policy.CacheCapacity;
import java.util.function.IntConsumer;

/**
 * Small copies of the real cache for a sample of its keys, each to be filled by decisions of its
 * own. They lose items as the real cache is seen to. A set of them is a bit mask. Not thread-safe.
 */
public final class MiniatureCaches {
  /** The keys that are followed for each entry, whether or not a cache holds them. */
  private static final int KEYS_PER_ENTRY = 12;

  private static final int LEAST_KEYS = 8192;

  /** The weight of a typical item in a cache of bytes, which leaves room for much smaller ones. */
  private static final int BYTES_UNIT = 1024;

  /** The hand that gives up on the oldest keys. */
  private static final int REAPER = ReuseRates.FIRST_HAND - 1;

  final RecencyList list;
  final LruCaches caches;
  final EvictionEstimator real;
  final ExpiryClocks expiries;
  final long everyone;
  private final CacheCapacity space;
  private final int count;
  private final int unit;
  private final long statedRoom;

  /** Marks the keys that are kept only because a cache still holds them. */
  private final boolean[] reaped;

  private final IntConsumer unheld = this::unheld;
  private IntConsumer abandoned = node -> {};
  private long room;
  private double weight;
  private double residentWeight = 1;

  /** The key of the latest request. */
  int node;

  public MiniatureCaches(CacheCapacity space, int entries, int count) {
    this.space = space;
    this.count = count;
    everyone = (1L << count) - 1;
    unit = space.isSizedInBytes() ? BYTES_UNIT : 1;
    statedRoom = (long) entries * unit;
    list = new RecencyList(Math.max(KEYS_PER_ENTRY * entries, LEAST_KEYS));
    caches = new LruCaches(list, count + EvictionEstimator.MODELS);
    real = new EvictionEstimator(caches, count, statedRoom, list.length());
    expiries = new ExpiryClocks(real, count, list.length());
    reaped = new boolean[list.length()];
    resize();
  }

  /** Names who is to hear of each key that will no longer be followed. */
  void onAbandoned(IntConsumer listener) {
    abandoned = listener;
  }

  /** Returns whether the real cache has been seen to lose items by age. */
  public boolean agesItems() {
    return real.limited != null;
  }

  boolean isSizedInBytes() {
    return unit > 1;
  }

  /** Returns the room that an item in the real cache takes, over the typical room. */
  double residentWeight() {
    return residentWeight;
  }

  /** Takes a request, and returns the caches that hit. Follow it with {@link #decide}. */
  public long request(Access access, double now) {
    return request(access, list.find(access.hash), now);
  }

  long request(Access access, int known, double now) {
    if (known == RecencyList.END) {
      reap();
      node = list.add(access.hash, now);
    } else {
      node = known;
      list.makeNewest(node, now);
    }
    reaped[node] = false;
    boolean hit = access.kind == Access.Kind.HIT;
    weight = space.relativeWeight(access.bytes);
    // An item may fit the real cache and not its model, where it then takes all the room.
    caches.weigh(node, (int) Math.max(1, Math.min((double) statedRoom, weight * unit)));
    if (hit && known == RecencyList.END) {
      // The real cache was warm before its models were, so they start from what it holds.
      store(everyone & ~caches.filled(), 0);
    }
    real.observe(node, hit, known != RecencyList.END);
    long held = caches.holders(node) & everyone;
    long expired = expiries.expired(node, held);
    caches.remove(node, expired);
    return held & ~expired;
  }

  /** Adds a saved key as the newest, and returns its node. */
  int adopt(long hash, double seenAt, int weight, long holders) {
    reap();
    int added = list.add(hash, seenAt);
    reaped[added] = false;
    caches.weigh(added, weight);
    // The models of the real cache start afresh, as it may have lost anything meanwhile.
    caches.add(added, holders & everyone);
    return added;
  }

  /** Says which caches insert, update and drop the item of the latest request. */
  public void decide(long inserts, long updates, long drops) {
    caches.remove(node, drops);
    store(inserts, updates);
    resize();
    caches.evict(unheld);
  }

  private void store(long inserts, long updates) {
    caches.add(node, inserts);
    expiries.written(node, inserts, updates, weight);
  }

  /** Takes an event that is not a request, and returns whether it was an insert. */
  public boolean note(Access access) {
    int known = list.find(access.hash);
    if (known == RecencyList.END) {
      return false;
    } else if (access.kind == Access.Kind.DELETED) {
      forget(known);
    } else if (access.kind == Access.Kind.DROPPED) {
      real.dropped(known);
    } else {
      double written = space.relativeWeight(access.bytes);
      residentWeight += (written - residentWeight) / 256;
      return real.written(known, written);
    }
    return false;
  }

  /** A queue's items leave by age, so recency must not push them out as well. */
  private void resize() {
    double share = real.limited == EvictionEstimator.Age.QUEUED ? 2 : real.usable();
    long usable = Math.max(1, (long) (share * (double) statedRoom));
    if (usable != room) {
      room = usable;
      for (int cache = 0; cache < count; cache++) {
        caches.setRoom(cache, usable);
      }
    }
  }

  /** Keeps some nodes spare, by forgetting the oldest keys that no cache holds. */
  private void reap() {
    for (int step = 0; step < 4 && list.spare() < list.length() / 16; step++) {
      int oldest = list.under(REAPER);
      if (oldest == RecencyList.END) {
        break;
      }
      list.move(REAPER, list.after(oldest));
      abandoned.accept(oldest);
      reaped[oldest] = true;
      if (caches.holders(oldest) == 0) {
        list.remove(oldest);
      }
    }
    if (list.spare() == 0) {
      forget(list.oldest());
    }
  }

  private void unheld(int evicted) {
    if (reaped[evicted]) {
      list.remove(evicted);
    }
  }

  private void forget(int gone) {
    abandoned.accept(gone);
    caches.remove(gone, -1L);
    list.remove(gone);
  }
}
