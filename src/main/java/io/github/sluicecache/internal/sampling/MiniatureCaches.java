package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.util.Require;
import java.util.function.IntConsumer;

/**
 * Small copies of the real cache for a sample of its keys, each filled by decisions of its own.
 * They lose items as the real cache is seen to. A set of them is a bit mask. Not thread-safe.
 *
 * <p>The first belong to the adaptive policy's candidates. Then come the baseline, which admits
 * everything, the enforced cache, which follows the admitter, and those of the {@link
 * EvictionEstimator}.
 */
public final class MiniatureCaches {
  /** The most candidates that leave room for the other caches. */
  public static final int MOST_CANDIDATES = LruCaches.MOST - 2 - EvictionEstimator.CACHES;

  /** The cursors of the list that are free for others to use start here. */
  public static final int FIRST_FREE_CURSOR = LruCaches.MOST + 1;

  /** A miniature has a 32nd of the real cache's entries, within these limits. */
  private static final int FEWEST_ENTRIES = 2048;

  private static final int MOST_ENTRIES = 4096;

  /** Halving or doubling this moves the mean utility by at most 0.06 points. */
  private static final int LEAST_CACHEFUL = 1024;

  /** The keys that are followed for each entry, whether or not a cache holds them. */
  private static final int KEYS_PER_ENTRY = 10;

  private static final int FEWEST_KEYS = 6144;

  /**
   * The share of the nodes that is kept for the newest keys. Candidates that admit little hold dead
   * items for ever, which could take every node. No key would then be seen to return.
   */
  private static final double LEAST_FOLLOWED = 0.25;

  /** The weight of a typical item, which leaves room for much smaller ones. */
  static final int UNIT = 1 << 16;

  /** The cursor that stops following the oldest keys. */
  private static final int FORGETTER = LruCaches.MOST;

  static final int MOST_HALVINGS = 12;

  /** Hits on this many keys that were never written show that the cache did not start empty. */
  private static final int WARM_HITS = 32;

  /** A sample's share of the room varies, so the real cache may keep items this much longer. */
  private static final double SAMPLING_ERROR = 1.5;

  /** Two miniatures share that error, so a much smaller difference between them means something. */
  private static final double CLEARLY_LONGER = 1.03;

  /** The keys that one event counts towards the census, while the sample is at its full rate. */
  private static final int CENSUS_STEP = 4;

  public final KeySampler keys;
  public final RecencyList list;
  public final EvictionEstimator real;
  public final int candidates;
  public final int enforced;
  final int baseline;
  final LruCaches lru;
  final CacheCapacity capacity;
  final ExpiryClocks expiry;
  private final int entries;

  /** How many caches there are besides the estimator's. */
  private final int count;

  private final int all;

  /** Marks the keys that are kept only because a cache still holds them. */
  private final boolean[] abandoned;

  /** Marks the keys that the caller has forced in. */
  private final boolean[] forced;

  private final IntConsumer unheld = this::unheld;
  private IntConsumer abandonListener = node -> {};
  private long statedRoom;
  private long room;
  private double now;
  private int warmHits;
  private int clears;
  private int resamples;

  /** The keys in the list that are not abandoned. */
  private int followed;

  // A count of the keys that the baseline or the enforced cache holds, taken a node at a time.
  private int censusNode;
  private int censusKeys;

  /** Whether one of those keys was forgotten meanwhile, since the candidates hold keys too. */
  private boolean nodesRanOut;

  // The latest event's key, how much it counts for, and its room over that of a typical item.
  private int node;

  private double share;
  private double weight;
  private boolean falseHit;

  /** The ticks for which the latest request's key had gone unused, at the least. */
  private double idle;

  public MiniatureCaches(CacheCapacity capacity, int candidateCount) {
    Require.inRange("candidates", candidateCount, 0, MOST_CANDIDATES);
    long share = capacity.entries() / 32;
    this.capacity = capacity;
    entries =
        (int) Math.min(capacity.entries(), Math.max(FEWEST_ENTRIES, Math.min(MOST_ENTRIES, share)));
    count = candidateCount + 2;
    candidates = (1 << candidateCount) - 1;
    baseline = 1 << candidateCount;
    enforced = baseline << 1;
    all = candidates | baseline | enforced;
    keys = new KeySampler((double) entries / (double) capacity.entries(), capacity.itemBytes());
    list = new RecencyList(Math.max(FEWEST_KEYS, KEYS_PER_ENTRY * entries - FEWEST_KEYS));
    lru = new LruCaches(list, count + EvictionEstimator.CACHES);
    real = new EvictionEstimator(lru, count, list.length(), entries, cacheful());
    expiry = new ExpiryClocks(real, count, list.length());
    abandoned = new boolean[list.length()];
    forced = new boolean[list.length()];
    setHalvings(0);
  }

  /** Names who is to hear of each key that will no longer be followed. */
  public void onAbandoned(IntConsumer listener) {
    abandonListener = listener;
  }

  /** Returns how many typical items a miniature holds. */
  public int entries() {
    return entries;
  }

  /** Returns the sampled requests that memories are counted in: enough that luck averages out. */
  public int cacheful() {
    return Math.max(entries, LEAST_CACHEFUL);
  }

  /** Returns the time in ticks. */
  public double now() {
    return now;
  }

  void advance(double ticks) {
    now += ticks;
  }

  /** Returns the node of the latest event's key. */
  public int node() {
    return node;
  }

  /** Returns how much the latest event counts for: 1, or less for a large item. */
  public double share() {
    return share;
  }

  /** Returns the room that the latest event's item takes in a miniature, in typical items. */
  public double weight() {
    return weight;
  }

  /** Returns whether the real cache missed on the latest request, where its miniature would hit. */
  public boolean wasFalseHit() {
    return falseHit;
  }

  /** Returns how many times the sample has been halved, because items are smaller than stated. */
  public int halvings() {
    return keys.halvings();
  }

  /** Returns how many times the real cache has been found empty. */
  public int clears() {
    return clears;
  }

  /**
   * Returns how many times the miniatures have been found wrong, about the real cache or about the
   * size of its items. What was counted on them before then is outdated.
   */
  public int revisions() {
    return resamples + real.refutations();
  }

  /** Returns the caches that have been full. */
  public int filled() {
    return lru.filled();
  }

  /** Returns the ticks for which a cache has room for an item that is not used again. */
  public double evictedAfter(int cache) {
    int coldest = lru.coldest(cache);
    double fullness = Math.min(1, lru.fullness(cache));
    // While there is room to spare, the oldest item has lived only that share of its life.
    return coldest == RecencyList.END || fullness == 0
        ? Double.MAX_VALUE
        : Math.max(1, ageOf(coldest)) / fullness;
  }

  /**
   * Returns whether the enforced cache may lack the latest request's item by the sample's error.
   */
  boolean enforcedNearlyHadRoom() {
    return idle <= SAMPLING_ERROR * ageOfColdest(enforced);
  }

  /** Returns whether refusals make the enforced cache keep items for longer than the baseline. */
  boolean enforcedKeepsLonger() {
    return ageOfColdest(enforced) > CLEARLY_LONGER * ageOfColdest(baseline);
  }

  private double ageOfColdest(int cacheBit) {
    return ageOf(lru.coldest(Integer.numberOfTrailingZeros(cacheBit)));
  }

  private double ageOf(int key) {
    return key == RecencyList.END ? 0 : now - list.seenAt(key);
  }

  /** Returns how many lifetimes have passed in a cache whose items expire. */
  public double lifetimesPassed(int cache) {
    return expiry.clock(cache);
  }

  /**
   * Takes a request, and returns the caches that hit. Follow it with any stores and drops, and then
   * with {@link #evict}.
   *
   * @param known the key's node, or {@link RecencyList#END}
   */
  int request(SampledEvent event, int known) {
    idle = ageOf(known == RecencyList.END ? list.at(FORGETTER) : known);
    if (known == RecencyList.END) {
      select(add(event.hash, now), event.bytes);
    } else {
      list.makeNewest(known, now);
      followed += abandoned[known] ? 1 : 0;
      abandoned[known] = false;
      select(known, event.bytes);
    }
    if (forced[node] && event.isWrite() && !event.isHit()) {
      // A forced write is reported as a miss even if the item is cached, so it shows no loss.
      drop(-1);
    }
    if (event.isHit() && (lru.holders(node) & (baseline | enforced)) == 0) {
      takeWarmHit();
    }
    int held = lru.holders(node) & all;
    int lost = expiry.request(node, held);
    boolean expected = (held & ~lost & (real.isShadowMode() ? baseline : enforced)) != 0;
    lost |= real.observe(node, event.isHit(), known != RecencyList.END, expected) ? held : 0;
    falseHit = expected && !event.isHit();
    drop(lost);
    return held & ~lost;
  }

  /**
   * The real cache held an item before its miniatures were filled, so they start from what it
   * holds.
   */
  private void takeWarmHit() {
    // A resize drops the keys that were sampled for their size, which must be taken in again.
    int replaced = share < 1 ? lru.filled() : lru.everFilled();
    if (real.isShadowMode() && (replaced & baseline) != 0) {
      // Admitting everything has replaced what was there, so this is only the sample's error.
      return;
    }
    store(all & ~replaced, 0);
    // Once a cache has been known to be full, its items are counted, even if it has since grown.
    boolean isNews = (lru.everFilled() & enforced) == 0 && !capacity.startedWarm();
    if (isNews && warmHits < WARM_HITS && ++warmHits == WARM_HITS && candidates != 0) {
      capacity.markFull();
    }
  }

  /** Makes a key the subject of the calls that follow. */
  void select(int known, long bytes) {
    node = known;
    share = keys.countOf(bytes);
    weight = share * capacity.relativeWeight(bytes);
    // An item may fit the real cache and not a miniature, where it then takes all the room.
    lru.weigh(node, (int) Math.max(1, Math.min((double) statedRoom, weight * UNIT)));
  }

  void markForced() {
    forced[node] = true;
  }

  /** Inserts the latest event's item into some caches, and updates it in others. */
  public void store(int inserts, int updates) {
    lru.add(node, inserts);
    expiry.written(node, inserts, updates, weight);
  }

  /** Removes the latest event's item from some caches. */
  public void drop(int caches) {
    lru.remove(node, caches);
  }

  /** Ends an event. */
  void evict() {
    long emptiedAt = real.takeEmptiedAt();
    if (emptiedAt != EvictionEstimator.NO_LOSS) {
      clearBefore(emptiedAt);
      if (candidates != 0) {
        capacity.markEmpty();
      }
    }
    resize();
    lru.evict(unheld);
    takeCensus();
  }

  /** Adds a key as the newest, in no cache, and returns its node. */
  int add(long hash, double seenAt) {
    makeSpareNode();
    int added = list.add(hash, seenAt);
    followed++;
    abandoned[added] = false;
    forced[added] = false;
    return added;
  }

  /** Stops following a key. */
  void forget(int gone) {
    abandon(gone);
    lru.remove(gone, -1);
    list.remove(gone);
  }

  private void abandon(int key) {
    abandonListener.accept(key);
    followed -= abandoned[key] ? 0 : 1;
    abandoned[key] = true;
  }

  /** Empties every cache. */
  void clear() {
    clearBefore(Long.MAX_VALUE);
  }

  /** Empties every cache of the items that have not been used since a time. */
  private void clearBefore(long time) {
    for (int next = list.oldest(); next != RecencyList.END; ) {
      int each = next;
      next = list.after(each);
      if (real.usedAt(each) < time) {
        lru.remove(each, -1);
        unheld(each);
      }
    }
    lru.setFilled(0, 0);
    lru.skipToColdest();
    warmHits = 0;
    clears++;
  }

  /**
   * Items far smaller than stated would need more nodes than there are. The sample is then halved
   * until the keys of a full cache take under a third of the nodes, and it grows back if they
   * change.
   */
  private void takeCensus() {
    // A thinner sample has fewer events, so each does more of the count.
    int end = Math.min(list.length(), censusNode + (CENSUS_STEP << Math.min(7, halvings())));
    for (; censusNode < end; censusNode++) {
      // An expired key stays until it is requested or pushed out, and says nothing of items' sizes.
      int held = lru.holders(censusNode) & (baseline | enforced);
      censusKeys += held != expiry.expired(censusNode, held) ? 1 : 0;
    }
    if (censusNode < list.length()) {
      return;
    }
    double crowding = (double) censusKeys / list.length();
    double fullness = Math.min(1, lru.fullness(Integer.numberOfTrailingZeros(baseline)));
    censusNode = 0;
    censusKeys = 0;
    boolean crowded = crowding > (nodesRanOut ? 0.5 : 0.7);
    nodesRanOut = false;
    if (crowded && halvings() < MOST_HALVINGS) {
      int more = 1 + Math.max(0, Math.getExponent(2.5 * crowding / fullness));
      setHalvings(Math.min(MOST_HALVINGS, halvings() + more));
      resamples++;
    } else if (halvings() > 0 && crowding < 0.15 * fullness) {
      int fewer = 1 + Math.max(0, Math.getExponent(0.15 * fullness / crowding) - 1);
      setHalvings(Math.max(0, halvings() - fewer));
      resamples++;
      // The keys that join the sample are in no cache yet.
      lru.setFilled(0, 0);
    }
  }

  void setHalvings(int halvings) {
    keys.setHalvings(halvings);
    statedRoom = ((long) entries * UNIT) >> halvings;
    real.setStatedRoom(statedRoom);
    resize();
    for (int next = list.oldest(); next != RecencyList.END; ) {
      int each = next;
      next = list.after(each);
      real.ignoreEarlierItems();
      if (!keys.contains(list.hash(each), 0)) {
        forget(each);
      }
    }
  }

  /** A queue's items leave by age, so recency must not push them out as well. */
  private void resize() {
    double usable = real.limitedAge() == ItemAges.Age.QUEUED ? 2 : real.usable();
    long wanted = Math.max(1, (long) (usable * (double) statedRoom));
    if (wanted != room) {
      room = wanted;
      for (int cache = 0; cache < count; cache++) {
        lru.setRoom(cache, wanted);
      }
    }
  }

  /**
   * Keeps some nodes spare, by forgetting the oldest keys that no cache holds. Failing that, it
   * takes the oldest key from its caches.
   */
  private void makeSpareNode() {
    for (int step = 0; step < 4 && list.spare() < list.length() / 16; step++) {
      if (followed <= LEAST_FOLLOWED * list.length()) {
        break;
      }
      int oldest = list.at(FORGETTER);
      list.move(FORGETTER, list.after(oldest));
      abandon(oldest);
      if (lru.holders(oldest) == 0) {
        list.remove(oldest);
      }
    }
    if (list.spare() == 0) {
      nodesRanOut |= (lru.holders(list.oldest()) & (baseline | enforced)) != 0;
      forget(list.oldest());
    }
  }

  private void unheld(int evicted) {
    if (abandoned[evicted]) {
      list.remove(evicted);
    }
  }
}
