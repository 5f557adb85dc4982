package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.sampling.ItemAges.Age;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Decay;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Learns how long the real cache keeps what it is given, from the keys that it then misses. Not
 * thread-safe.
 */
public final class EvictionEstimator {
  /*
   * A miniature LRU cache, the reference, is given the real cache's writes. Where it hits and the
   * real one misses, something is to be explained: by a flush, by less room, or by a limit on one
   * of an item's ages. The room is that of a second miniature, which shrinks on a false hit and
   * grows on a false miss. For each age, hits and misses are counted by that age, and a limit is
   * fitted to them. Less room is believed only if it explains most of the misses, and an age only
   * if it explains them better than the room does.
   *
   * No belief is final. Evidence fades, and probes keep new evidence coming. All of it is erased by
   * a few items that far outlive the belief, by the end of an outage, or by a long spell in which
   * no lost item confirms it.
   */

  /** The miniature caches that this takes. */
  static final int CACHES = 2;

  private static final Age[] AGES = Age.values();
  private static final int QUEUED = List.of(AGES).indexOf(Age.QUEUED);

  /** A sample's share of the room varies, so the oldest items of a true LRU prove nothing. */
  private static final double MARGIN = 0.9;

  /** An item that hits at this many times the limit contradicts it beyond any such noise. */
  private static final double FAR_BEYOND = 2;

  /**
   * A small cache never hits what a larger LRU has evicted. One that does, this often for each
   * surprising miss, has the room and another order of eviction, as LIRS has.
   */
  private static final double OUTLIVED = 1.0 / 64;

  /**
   * This many such hits outweigh any number of surprises that is remembered. More would only take
   * longer to fade, as after an outage that was never noticed.
   */
  private static final float MOST_OUTLIVED = 32;

  private static final double LEAST_ROOM = 1.0 / 32;

  /** A false hit or miss moves the room by one part in so many: few at first, and then more. */
  private static final int FIRST_STEP = 16;

  private static final int LAST_STEP = 128;
  private static final int FIT_EVERY = 32;

  /** A belief lapses after this many cachefuls of misses, if no lost item confirms it meanwhile. */
  private static final double LAPSES_AFTER = 1.5;

  // Near its limit a right belief is wrong half of the time. So a hit calls for more probes only
  // at this many times the limit on age, or after this many in a row for which there was no room.
  private static final double CLEARLY_BEYOND = 1.25;
  private static final int CLEARLY_ROOMIER = 4;

  /** This many hits in a row on items that should be gone refute a limit on age, or on room. */
  private static final int REFUTES_AGE = 8;

  private static final int REFUTES_ROOM = 32;

  /** A belief in less than this share of the room is dropped when refuted. A larger one grows. */
  private static final double IMPLAUSIBLE_ROOM = 0.2;

  private static final double ROOM_GROWTH = 1.5;

  /**
   * Less room is believed when its errors are this share of the surprises. An age is believed when
   * its errors are this share of the room's, and kept up to the second.
   */
  private static final double ERRORS_TO_BELIEVE = 0.5;

  private static final double ERRORS_TO_KEEP = 0.8;

  /**
   * On steady traffic a smaller LRU cache looks just like a time to idle. The second is the safer
   * guess: taken for less room, it would shrink with each refusal, and the baseline with it.
   */
  private static final double ERRORS_TO_BELIEVE_IDLE = 0.8;

  private static final double ERRORS_TO_KEEP_IDLE = 1.25;

  /** Shadow mode refuses nothing, so it keeps to less room, which is far commoner. */
  private static final double ERRORS_TO_BELIEVE_IDLE_IN_SHADOW_MODE = 0.1;

  /** Says that nothing is known to have been lost. */
  static final long NO_LOSS = Long.MIN_VALUE;

  private final LruCaches caches;
  private final int reference;
  private final ItemAges ages;
  private final int lapsesAfter;
  private final AgeLimit[] limits =
      Stream.generate(AgeLimit::new).limit(AGES.length).toArray(AgeLimit[]::new);
  private final FlushDetector flushes;
  private final OutageDetector outages = new OutageDetector();
  private final ProbeSchedule probes = new ProbeSchedule();
  private long referenceRoom;
  private float roomErrors;
  private float surprises;

  /** The hits on items that the reference had evicted. */
  private float outlived;

  private double roomShare = 1;

  /** The same, but without the misses that may yet turn out to be a flush. */
  private double believedShare = 1;

  private int step = FIRST_STEP;

  /** The reference missed some writes before this time, so older items prove nothing. */
  private long completeSince = Long.MIN_VALUE;

  private int observations;
  private int unconfirmedMisses;
  private int refutations;

  // The run of hits on items that should have been gone, and when the first of them was written.
  private int survivors;
  private long survivorsSince;

  private long emptiedAt = NO_LOSS;
  private @Nullable Age limitedAge;
  private double limit;
  private boolean shadowMode;

  EvictionEstimator(LruCaches caches, int firstCache, int nodes, int entries, int cacheful) {
    this.caches = caches;
    this.reference = firstCache;
    this.flushes = new FlushDetector(entries);
    this.ages = new ItemAges(nodes);
    this.lapsesAfter = (int) (LAPSES_AFTER * cacheful);
  }

  public boolean isShadowMode() {
    return shadowMode;
  }

  void setShadowMode(boolean shadowMode) {
    this.shadowMode = shadowMode;
  }

  void setStatedRoom(long room) {
    referenceRoom = (long) Math.ceil(MARGIN * (double) room);
    caches.setRoom(reference, referenceRoom);
    setRoomShare(roomShare);
  }

  /** Returns the share of the stated capacity that the real cache seems to use. */
  public double usable() {
    boolean explainsMisses =
        roomErrors <= ERRORS_TO_BELIEVE * surprises && outlived <= OUTLIVED * surprises;
    return believedShare <= MARGIN && explainsMisses && limitedAge != Age.IDLE
        ? MARGIN * believedShare
        : 1;
  }

  /** Returns the age by which the real cache seems to lose items, if any. */
  @Nullable Age limitedAge() {
    return limitedAge;
  }

  double limit() {
    return limit;
  }

  /** Returns whether the real cache seems to lose items by age. */
  public boolean limitsAge() {
    return limitedAge != null;
  }

  /** Returns whether items expire with time, and so leave room that nothing else needs. */
  public boolean expiresByTime() {
    return limitedAge != null && limitedAge != Age.QUEUED;
  }

  /** Returns whether the real cache seems to be an LRU of the stated size. */
  public boolean isAsStated() {
    return limitedAge == null && usable() == 1 && !outages.isSuspected();
  }

  /** Returns whether the real cache has lately lost no item that an LRU cache would have kept. */
  boolean evictsByRecency() {
    return surprises < 1;
  }

  /** Returns how many times a belief has been found plainly wrong. */
  public int refutations() {
    return refutations;
  }

  /** Returns whether a sampled miss should be admitted to test the belief. Any thread may ask. */
  public boolean isProbeDue() {
    return probes.isDue();
  }

  private int ownCaches() {
    return 3 << reference;
  }

  private boolean isHeld(int node, int cache) {
    return (caches.holders(node) >>> cache & 1) != 0;
  }

  /**
   * Takes the real outcome of a request for the list's newest key, and returns whether a flush took
   * the item.
   *
   * @param known whether the list held the key before
   * @param expected whether the miniature of the real cache would hit
   */
  boolean observe(int node, boolean hit, boolean known, boolean expected) {
    ages.onRequest();
    boolean inRun = known && watchForFlush(node, hit, expected);
    boolean flushed = inRun && flushes.isSuspected();
    if (!isHeld(node, reference)) {
      // If this is a hit, the item was there before the admitter, or the cache is better than
      // stated.
      ages.onUndated(node);
      if (hit && known && (caches.filled() >>> reference & 1) != 0) {
        outlived = Math.min(MOST_OUTLIVED, outlived + 1);
      }
    } else if (!flushed && ages.usedAt(node) >= completeSince) {
      learn(node, hit);
      watchForOutage(node, hit);
      believedShare = hit || inRun ? believedShare : roomShare;
    }
    believedShare = flushes.isRunOpen() ? Math.max(believedShare, roomShare) : roomShare;
    if (hit && !known) {
      flushes.onHit(Long.MIN_VALUE, 0, 0);
    }
    ages.onUsed(node, hit ? (double) caches.weight(node) / MiniatureCaches.UNIT : 0);
    if (hit) {
      caches.add(node, ownCaches());
    } else {
      dropped(node);
      ageBelief();
    }
    return flushed;
  }

  /** Returns whether the request is a miss that a flush may explain. */
  private boolean watchForFlush(int node, boolean hit, boolean expected) {
    long usedAt = ages.usedAt(node);
    int inserts = ages.insertsSinceUse(node);
    if (hit) {
      // Only an item that the reference holds has a known time of writing.
      long writtenAt = isHeld(node, reference) ? ages.writtenAt(node) : Long.MIN_VALUE;
      flushes.onHit(writtenAt, ages.now() - usedAt, inserts);
      return false;
    }
    if (!expected || !flushes.onMiss(usedAt, ages.now(), inserts, !mayHaveBeenEvicted(node))) {
      return false;
    }
    if (flushes.becameSuspected()) {
      // The first misses of the run were taken for less room.
      setRoomShare(believedShare);
    } else if (flushes.becameCertain()) {
      emptiedAt = flushes.flushedAt();
    }
    return true;
  }

  /** Returns whether a sound cache could have evicted the item, by recency or from a queue. */
  private boolean mayHaveBeenEvicted(int node) {
    return ages.insertsSinceUse(node) > 0
        && (!isHeld(node, reference)
            || !ages.isDated(node)
            || (long) ages.of(node, Age.QUEUED) * MiniatureCaches.UNIT >= referenceRoom);
  }

  private void watchForOutage(int node, boolean hit) {
    if (!ages.isDated(node)) {
      // The item was found in the cache, and not seen to be written.
      return;
    }
    long writtenAt = ages.writtenAt(node);
    if (!hit) {
      outages.onMiss(writtenAt, ages.now() - writtenAt, ages.depth(node));
    } else if (outages.onHit(writtenAt, ages.now() - writtenAt, ages.depth(node))) {
      forgetEvidence();
      emptiedAt = writtenAt;
    }
  }

  /** Returns when a key was last requested or inserted. */
  long usedAt(int node) {
    return ages.usedAt(node);
  }

  /**
   * A belief that has stopped the inserts may leave nothing that could refute it, as when items are
   * thought to be pushed out by a few more. So it must keep being confirmed.
   */
  private void ageBelief() {
    boolean believed = !isAsStated();
    probes.onMiss(believed);
    unconfirmedMisses = believed ? unconfirmedMisses + 1 : 0;
    if (unconfirmedMisses > lapsesAfter) {
      forgetEvidence();
    }
  }

  private void learn(int node, boolean hit) {
    boolean dated = ages.isDated(node) && ages.insertedAt(node) >= completeSince;
    double lifeUsed = dated ? countAges(node, hit) : 0;
    boolean hadRoom = isHeld(node, reference + 1);
    unconfirmedMisses = hit ? unconfirmedMisses : 0;
    if (hit != hadRoom) {
      roomErrors++;
      // Until the last step down has evicted its items, a miss on one of them says nothing new.
      boolean settled = caches.fullness(reference + 1) < 1 + 1.0 / LAST_STEP;
      if (hit || (settled && (lifeUsed <= MARGIN || limitedAge == Age.IDLE))) {
        setRoomShare(roomShare * (1 + (hit ? 1.0 : -1.0) / step));
        step = Math.min(LAST_STEP, step + 1);
      }
    }
    boolean byAge = limitedAge != null;
    if (byAge ? lifeUsed <= 1 : hadRoom) {
      return;
    }
    if (!hit || (byAge ? lifeUsed > CLEARLY_BEYOND : survivors >= CLEARLY_ROOMIER)) {
      probes.onOutcome(hit);
    }
    if (!byAge || lifeUsed > FAR_BEYOND) {
      testBelief(hit, ages.writtenAt(node));
    }
  }

  /** Takes the outcome for an item that the belief says is long gone. */
  private void testBelief(boolean hit, long writtenAt) {
    survivorsSince = survivors == 0 ? writtenAt : Math.min(survivorsSince, writtenAt);
    survivors = hit ? survivors + 1 : 0;
    if (survivors < (limitedAge != null ? REFUTES_AGE : REFUTES_ROOM)) {
      return;
    }
    survivors = 0;
    if (limitedAge == null && usable() > IMPLAUSIBLE_ROOM) {
      // Blocks that were written together hit together, so a run may only mean a little more room.
      setRoomShare(ROOM_GROWTH * roomShare);
    } else {
      forgetEvidence();
      emptiedAt = survivorsSince;
    }
  }

  /**
   * Returns, once, the time before which the real cache is now thought to have lost everything, or
   * {@link #NO_LOSS}.
   */
  long takeEmptiedAt() {
    long time = emptiedAt;
    emptiedAt = NO_LOSS;
    return time;
  }

  /**
   * Notes that the miniatures hold items from before a restart, which the real cache may have lost.
   */
  void doubtContents() {
    flushes.assumeProof();
  }

  /**
   * Notes that a key was used just before a restart. The first few inserts are then unlikely to
   * evict its item, so a miss on it can be the first sign of a flush.
   */
  void usedBeforeRestart(int node) {
    ages.ignoreInserts(node, (int) (referenceRoom / MiniatureCaches.UNIT / 4));
  }

  /**
   * Counts an outcome under each of the item's ages, and returns the limited one over its limit.
   */
  private double countAges(int node, boolean hit) {
    double lifeUsed = 0;
    for (int i = 0; i < AGES.length; i++) {
      int age = ages.of(node, AGES[i]);
      limits[i].count(age, hit);
      lifeUsed = AGES[i] == limitedAge ? age / limit : lifeUsed;
    }
    surprises += hit ? 0 : 1;
    if (++observations % FIT_EVERY == 0) {
      fit(observations / FIT_EVERY & (AGES.length - 1));
    }
    return lifeUsed;
  }

  private void forgetEvidence() {
    for (AgeLimit each : limits) {
      each.clear();
    }
    roomErrors = 0;
    surprises = 0;
    outlived = 0;
    limitedAge = null;
    step = FIRST_STEP;
    unconfirmedMisses = 0;
    outages.clear();
    setRoomShare(1);
    refutations++;
  }

  /** Takes no more evidence from the items that the real cache was given until now. */
  void ignoreEarlierItems() {
    completeSince = ages.now() + 1;
  }

  private void setRoomShare(double share) {
    roomShare = Math.max(LEAST_ROOM, Math.min(1, share));
    caches.setRoom(reference + 1, (long) Math.ceil(roomShare * (double) referenceRoom));
  }

  /** Takes an insert or an update of some weight. */
  void written(int node, double weight) {
    if (isHeld(node, reference)) {
      ages.onUpdated(node);
    } else {
      ages.onInserted(node, weight);
      probes.onInsert();
      // A tier that writes long after the miss can bring a key that these would have evicted.
      if (caches.notPast(node, ownCaches()) == ownCaches()) {
        caches.add(node, ownCaches());
      }
    }
  }

  void dropped(int node) {
    caches.remove(node, ownCaches());
  }

  /** Fits one age's limit, and after the last of them chooses what to believe. */
  private void fit(int turn) {
    limits[turn].fit(surprises, Math.min(roomErrors, surprises));
    if (turn < AGES.length - 1) {
      return;
    }
    surprises = Decay.fade(surprises, AgeLimit.KEPT);
    outlived = Decay.fade(outlived, AgeLimit.KEPT);
    roomErrors = Decay.fade(roomErrors, AgeLimit.KEPT);
    // Where two ages fit alike, as they do on steady traffic, the earlier is the commoner cause.
    int best = 0;
    for (int i = 1; i < AGES.length; i++) {
      best = limits[i].errorElsewhere < 0.8 * limits[best].errorElsewhere ? i : best;
    }
    // A lifetime that happens to last for just one cacheful of inserts is more likely a queue. Only
    // refusals can show that guess wrong, so shadow mode keeps to expiry, which promises fewer
    // hits.
    double cachefuls =
        limits[QUEUED].limit * MiniatureCaches.UNIT * MARGIN / (double) referenceRoom;
    if (!shadowMode
        && Math.abs(cachefuls - 1) < 0.1
        && limits[QUEUED].errorElsewhere < 3 * limits[best].errorElsewhere) {
      best = QUEUED;
    }
    limit = limits[best].limit;
    boolean wasBelieved = limitedAge != null;
    boolean seemedSmaller = usable() < 1;
    limitedAge = limits[best].error < mostErrors(AGES[best]) && limit > 0 ? AGES[best] : null;
    if (limitedAge == Age.IDLE) {
      // What seemed to be gained on a baseline with too little room may have been a loss.
      refutations += seemedSmaller ? 1 : 0;
    } else if (limitedAge != null) {
      // The misses that led to this belief were at first taken for less room.
      setRoomShare(wasBelieved ? roomShare + (1 - roomShare) / 5 : 1);
    }
  }

  /** Returns the most errors, over the room's, with which a limit on an age is believed. */
  private double mostErrors(Age age) {
    if (age == Age.IDLE && shadowMode) {
      return ERRORS_TO_BELIEVE_IDLE_IN_SHADOW_MODE;
    } else if (age == Age.IDLE) {
      return age == limitedAge ? ERRORS_TO_KEEP_IDLE : ERRORS_TO_BELIEVE_IDLE;
    }
    return age == limitedAge ? ERRORS_TO_KEEP : ERRORS_TO_BELIEVE;
  }

  double[] snapshot() {
    return Stream.of(
            DoubleStream.of(roomShare, roomErrors, surprises),
            Stream.of(limits).flatMapToDouble(AgeLimit::snapshot),
            outages.snapshot(),
            DoubleStream.of(unconfirmedMisses, Arrays.asList(AGES).indexOf(limitedAge)))
        .flatMapToDouble(part -> part)
        .toArray();
  }

  void restore(StateSection saved) {
    setRoomShare(saved.nextDouble());
    believedShare = roomShare;
    roomErrors = (float) saved.nextDouble();
    surprises = (float) saved.nextDouble();
    Stream.of(limits).forEach(each -> each.restore(saved));
    outages.restore(saved);
    unconfirmedMisses = saved.remaining() > 0 ? (int) saved.nextDouble() : 0;
    int believed = saved.remaining() > 0 ? (int) saved.nextDouble() : -1;
    limitedAge = believed < 0 ? null : AGES[believed];
    IntStream.range(0, AGES.length).forEach(this::fit);
  }
}
