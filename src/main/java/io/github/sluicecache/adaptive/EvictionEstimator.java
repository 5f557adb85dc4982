package io.github.sluicecache.adaptive;

import io.github.sluicecache.support.Section;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Learns how long the real cache keeps what it is given, from the keys that it then misses. Not
 * thread-safe.
 */
final class EvictionEstimator {
  /*
   * A model LRU cache, the reference, is given the real cache's writes. Where it hits and the real one
   * misses, something is to be explained: by less room, or by a limit on one of an item's ages. The
   * room is that of a second model, which shrinks on a false hit and grows on a false miss. For each
   * age, hits and misses are counted by that age, and a limit is fitted to them. An age is believed
   * only if it explains the misses far better than the room does.
   */

  /** The ways in which an item can grow too old. */
  enum Age {
    /** Requests since it was inserted or updated: a time to live. */
    WRITTEN,
    /** Requests since it was inserted. */
    INSERTED,
    /** Requests since it was last used: a time to idle. */
    IDLE,
    /** What has been inserted since it was: a queue. */
    QUEUED
  }

  /** The model caches that this takes, after those of the candidates. */
  static final int MODELS = 2;

  private static final Age[] AGES = Age.values();
  private static final int WRITTEN = 0;
  private static final int INSERTED = 1;
  private static final int IDLE = 2;
  private static final int QUEUED = 3;
  private static final int UNKNOWN = Integer.MIN_VALUE;

  /** A sample's share of the room varies, so the oldest items of a true LRU prove nothing. */
  private static final double MARGIN = 0.9;

  /**
   * A small cache never hits what a larger LRU has evicted. One that does, this often for each
   * surprising miss, has the room and another order of eviction, as LIRS has.
   */
  private static final double OUTLIVED = 1.0 / 64;

  private static final double LEAST_ROOM = 1.0 / 32;
  private static final int FIRST_STEP = 16;
  private static final int LAST_STEP = 128;
  private static final int FIT_EVERY = 32;

  private final LruCaches caches;
  private final int reference;
  private final long referenceRoom;
  private final int[] stamps;
  private final AgeLimit[] limits =
      Stream.generate(AgeLimit::new).limit(AGES.length).toArray(AgeLimit[]::new);
  private float roomErrors;
  private float surprises;

  /** The hits on items that the reference had evicted. */
  private float outlived;

  private double roomShare = 1;
  private int step = FIRST_STEP;
  private int requests;
  private double inserted;
  private int observations;

  /** The age that is limited, if any, and its limit. */
  @Nullable Age limited;

  double limit;

  EvictionEstimator(LruCaches caches, int firstModel, long statedRoom, int nodes) {
    this.caches = caches;
    this.reference = firstModel;
    this.referenceRoom = (long) Math.ceil(MARGIN * (double) statedRoom);
    this.stamps = new int[nodes * AGES.length];
    caches.setRoom(reference, referenceRoom);
    caches.setRoom(reference + 1, referenceRoom);
  }

  /** Returns the share of the stated capacity that the real cache seems to use. */
  double usable() {
    return roomShare > MARGIN || outlived > OUTLIVED * surprises ? 1 : MARGIN * roomShare;
  }

  private long models() {
    return 3L << reference;
  }

  private boolean isHeld(int node, int model) {
    return (caches.holders(node) >>> model & 1) != 0;
  }

  /**
   * Takes the real outcome of an access to the list's newest key.
   *
   * @param known whether the list held the key before
   */
  void observe(int node, boolean hit, boolean known) {
    requests++;
    int at = node * AGES.length;
    if (isHeld(node, reference)) {
      boolean expired = stamps[at + INSERTED] != UNKNOWN && countAges(at, hit);
      if (hit != isHeld(node, reference + 1)) {
        roomErrors++;
        if (hit || !expired) {
          setRoomShare(roomShare * (1 + (hit ? 1.0 : -1.0) / step));
          step = Math.min(LAST_STEP, step + 1);
        }
      }
    } else {
      // If this is a hit, the item was there before the admitter, or the cache is better than
      // stated.
      stamps[at + INSERTED] = UNKNOWN;
      outlived += hit && known ? 1 : 0;
    }
    stamps[at + IDLE] = requests;
    if (hit) {
      caches.add(node, models());
    } else {
      dropped(node);
    }
  }

  /**
   * Counts an outcome under each of the item's ages, and returns whether it was about to expire.
   */
  private boolean countAges(int at, boolean hit) {
    boolean expired = false;
    for (int i = 0; i < AGES.length; i++) {
      int age = (i == QUEUED ? (int) (long) inserted : requests) - stamps[at + i];
      limits[i].count(age, hit);
      expired |= AGES[i] == limited && age > MARGIN * limit;
    }
    surprises += hit ? 0 : 1;
    if (++observations % FIT_EVERY == 0) {
      fit(observations / FIT_EVERY & (AGES.length - 1));
    }
    return expired;
  }

  private void setRoomShare(double share) {
    roomShare = Math.max(LEAST_ROOM, Math.min(1, share));
    caches.setRoom(reference + 1, (long) Math.ceil(roomShare * (double) referenceRoom));
  }

  /** Takes a write, and returns whether it was an insert. */
  boolean written(int node, double weight) {
    int at = node * AGES.length;
    stamps[at + WRITTEN] = requests;
    if (isHeld(node, reference)) {
      return false;
    }
    inserted += weight;
    stamps[at + INSERTED] = requests;
    stamps[at + IDLE] = requests;
    stamps[at + QUEUED] = (int) (long) inserted;
    // A tier that writes long after the miss can bring a key that the models would have evicted.
    if (caches.isAhead(node, reference) && caches.isAhead(node, reference + 1)) {
      caches.add(node, models());
    }
    return true;
  }

  void dropped(int node) {
    caches.remove(node, models());
  }

  /** Fits one age's limit, and after the last of them chooses what to believe. */
  private void fit(int turn) {
    limits[turn].fit(surprises, Math.min(roomErrors, surprises));
    if (turn < AGES.length - 1) {
      return;
    }
    surprises = ReuseRates.fade(surprises, AgeLimit.KEPT);
    outlived = ReuseRates.fade(outlived, AgeLimit.KEPT);
    roomErrors = ReuseRates.fade(roomErrors, AgeLimit.KEPT);
    // Where two ages fit alike, as they do on steady traffic, the earlier is the commoner cause.
    int best = 0;
    for (int i = 1; i < AGES.length; i++) {
      best = limits[i].errorElsewhere < 0.8 * limits[best].errorElsewhere ? i : best;
    }
    limit = limits[best].limit;
    limited = limits[best].error < 0.5 && limit > 0 ? AGES[best] : null;
    if (limited != null) {
      setRoomShare(roomShare + (1 - roomShare) / 5);
    }
  }

  double[] snapshot() {
    return DoubleStream.concat(
            DoubleStream.of(roomShare, roomErrors, surprises),
            Stream.of(limits).flatMapToDouble(AgeLimit::snapshot))
        .toArray();
  }

  void restore(Section saved) {
    setRoomShare(saved.nextDouble());
    roomErrors = (float) saved.nextDouble();
    surprises = (float) saved.nextDouble();
    Stream.of(limits).forEach(each -> each.restore(saved));
    IntStream.range(0, AGES.length).forEach(this::fit);
  }
}
