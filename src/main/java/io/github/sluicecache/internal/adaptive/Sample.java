package io.github.sluicecache.internal.adaptive;

import static io.github.sluicecache.internal.adaptive.Miniatures.ALL;
import static io.github.sluicecache.internal.adaptive.Miniatures.BASELINE;
import static io.github.sluicecache.internal.adaptive.Miniatures.ENFORCED;
import static io.github.sluicecache.internal.adaptive.Miniatures.REFUSED;
import static io.github.sluicecache.internal.adaptive.Miniatures.SPAN;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.internal.adaptive.SampledEvent.Kind;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.cost.WriteRules;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.stats.SampleCounts;
import io.github.sluicecache.internal.stats.StatsEstimates;
import io.github.sluicecache.internal.util.Decay;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Plays the sampled keys' events through the miniatures. One thread at a time may use it, but any
 * may call {@link #rate} and {@link #keys}.
 */
final class Sample {
  /** Slower work is done once a round, which is this many sampled requests on average. */
  static final int ROUND = 32;

  /** The mean size is that of about this many times the capacity in inserts. */
  private static final double SIZE_MEMORY = 2;

  /** The rate changes, and the keys are sampled anew, once the mean size is off by this factor. */
  private static final double SIZE_DRIFT = 1.5;

  /** Fewer inserts than this say too little about sizes. */
  private static final int FEWEST_SIZES = 16;

  private static final String KEYS = "sampled keys";
  private static final String SIZES = "mean size";
  private static final String EARLY = "early losses";
  private static final String LATE = "late survivals";
  private static final String AGE = "model's age";
  private static final int WORDS_PER_KEY = 3;

  private final CacheCapacity capacity;
  private final RuntimeSettings settings;
  private final CacheModel model = new CacheModel();

  /** A fixed policy in shadow mode has none. */
  private final @Nullable Selector selector;

  private volatile SampleRate rate;
  private volatile SampledKeys keys;
  private Miniatures miniatures = new Miniatures(0);

  /** The miniature that is given what the real cache is. */
  private int copy = ENFORCED;

  private SampleCounts baselineCounts = new SampleCounts();
  private SampleCounts enforcedCounts = new SampleCounts();
  private @Nullable ShadowPolicy shadow;

  private int requestNumber;
  private long roundRequests;

  /** What the baseline has lately inserted, scaled up to all keys. */
  private double insertedItems;

  private double insertedBytes;
  private int sizesSeen;

  Sample(CacheCapacity capacity, RuntimeSettings settings, @Nullable Selector selector) {
    this.capacity = capacity;
    this.settings = settings;
    this.selector = selector;
    rate = new SampleRate(capacity, (double) capacity.itemBytes());
    keys = new SampledKeys(rate, 0);
  }

  SampleRate rate() {
    return rate;
  }

  SampledKeys keys() {
    return keys;
  }

  /** Returns whether a hit on such a request saves work. Any thread may ask. */
  boolean guards(int accessClass) {
    return AccessClass.hitSavesWork(accessClass, settings.mode());
  }

  boolean hasBeenUsed() {
    return insertedItems > 0;
  }

  Miniatures miniatures() {
    return miniatures;
  }

  /** Returns the mean size of the items that admitting everything would write. */
  double meanBytes() {
    return insertedItems > 0 ? Math.max(1, insertedBytes / insertedItems) : rate.itemBytes;
  }

  /** Starts to count afresh, in shadow mode if a policy is given for it. */
  void countInto(StatsEstimates estimates, @Nullable ShadowPolicy shadow) {
    baselineCounts = estimates.baselineSample();
    enforcedCounts = estimates.enforcedSample();
    this.shadow = shadow;
    int formerCopy = copy;
    copy = shadow == null ? ENFORCED : BASELINE;
    if (copy != formerCopy) {
      // Both miniatures go on from what the real cache holds.
      int both = 1 << BASELINE | 1 << ENFORCED;
      int lifetime = miniatures.lifetime(formerCopy);
      changeHolders(held -> (held & ~(both | 1 << REFUSED)) | (has(held, formerCopy) ? both : 0));
      miniatures.limitLifetime(BASELINE, lifetime);
      miniatures.limitLifetime(ENFORCED, lifetime);
    }
    if (selector != null) {
      selector.onNewSettings(this, /* switched= */ copy != formerCopy);
    }
  }

  void clear() {
    changeHolders(held -> 0);
    if (shadow != null) {
      shadow.onCleared();
    }
    if (selector != null) {
      selector.choose(this);
    }
  }

  private void changeHolders(IntUnaryOperator change) {
    for (int slot = 0; slot < keys.slots(); slot++) {
      keys.setHolders(slot, keys.accessClass(slot), change.applyAsInt(keys.holders(slot)));
    }
    miniatures = new Miniatures(miniatures.now());
    refill();
  }

  /**
   * Fills empty miniatures with the keys that they were given, and evicts those that do not fit.
   */
  private void refill() {
    for (int slot = 0; slot < keys.slots(); slot++) {
      int holding = miniatures.stillHolding(keys.holders(slot), keys.tick(slot));
      miniatures.add(holding, keys.tick(slot), rate.roomFor(keys.bytes(slot)));
    }
    miniatures.evict();
  }

  void play(SampledEvent event) {
    SampledKeys keys = this.keys;
    int slot = keys.slotFor(event.hash, miniatures.now());
    boolean known = keys.hash(slot) == event.hash;
    if (event.kind == Kind.HIT || event.kind == Kind.MISS) {
      request(event, slot, known);
    } else if (known && event.kind == Kind.DELETED) {
      countReturn(slot, ReuseRates.DELETE);
      release(slot);
      keys.setHolders(slot, SampledKeys.NO_CLASS, 0);
    } else if (known) {
      amend(event, slot);
    }
  }

  private void request(SampledEvent event, int slot, boolean known) {
    SampledKeys keys = this.keys;
    SampleRate rate = this.rate;
    boolean realHit = event.kind == Kind.HIT;
    boolean write = event.isWrite();
    int now = miniatures.now();
    int age = known ? now - keys.tick(slot) : SPAN;
    requestNumber++;

    int found = realHit ? ALL : 0;
    if (known) {
      countReturn(slot, write ? ReuseRates.WRITE : ReuseRates.READ);
      found =
          model.holders(miniatures, keys, slot, requestNumber - keys.request(slot), copy, realHit);
    }
    boolean presumed = (found & CacheModel.PRESUMED) != 0 && copy != BASELINE;
    found = with(found & ALL, copy, realHit);
    found = selector == null ? found : selector.corrected(found);

    CostMode mode = settings.mode();
    boolean fits = capacity.fits(event.bytes);
    int mayInsert = fits && (!write || WriteRules.inserts(mode)) ? ~found : 0;
    int mayUpdate = fits && write && WriteRules.updates(mode) ? found : 0;
    int willing = selector == null ? 1 << BASELINE : selector.willing(event, mayInsert, mayUpdate);
    int holders = (write ? 0 : found) | (willing & (mayInsert | mayUpdate));

    double behind = rate.keysBehind(event.bytes);
    boolean enforcedFound = has(found, ENFORCED);
    int decision =
        shadow == null
            ? realDecision(event)
            : shadow.decide(event, enforcedFound, has(mayInsert | mayUpdate, ENFORCED), behind);
    holders = with(holders, ENFORCED, (enforcedFound && !write) || decision == Decision.ALLOWED);
    holders = withRefused(holders) & ALL;

    boolean baselineFound = has(found, BASELINE);
    baselineCounts.count(
        baselineFound && !presumed, write, baselineDecision(holders), event.bytes, behind);
    enforcedCounts.count(enforcedFound, write, decision, event.bytes, behind);
    if (!baselineFound && fits) {
      countSize(event.bytes, behind);
    }
    if (selector != null) {
      selector.count(event, found, holders, behind / rate.period);
    }

    int room = fits ? rate.roomFor(event.bytes) : 0;
    release(slot);
    miniatures.add(holders, now, room);
    int marks =
        (realHit ? SampledKeys.REAL_HIT : 0) | (baselineFound ? SampledKeys.BASELINE_HIT : 0);
    keys.set(slot, event.hash, now, requestNumber, event.accessClass, holders | marks, event.bytes);
    if (miniatures.advance(room, age) && selector != null) {
      selector.onTick(miniatures.now());
    }
  }

  /** Changes who holds an item, for a write that did not go as its request expected. */
  private void amend(SampledEvent event, int slot) {
    SampledKeys keys = this.keys;
    int before = miniatures.stillHolding(keys.holders(slot), keys.tick(slot));
    int after = event.kind == Kind.FORCED ? ALL : event.kind == Kind.CANCELLED ? 0 : before;
    double behind = rate.keysBehind(event.bytes);
    int decision = realDecision(event);
    if (shadow != null && event.kind != Kind.CANCELLED) {
      boolean wanted = event.kind == Kind.FORCED && !has(before, ENFORCED);
      decision =
          wanted
              ? shadow.charge(event.bytes, behind)
              : has(before, ENFORCED) ? Decision.ALLOWED : Decision.REFUSED_BY_POLICY;
    }
    after = withRefused(with(after, ENFORCED, decision == Decision.ALLOWED));
    if (after == before || !capacity.fits(event.bytes)) {
      return;
    }
    baselineCounts.retract(has(before, BASELINE), event.bytes, behind);
    enforcedCounts.retract(has(before, ENFORCED), event.bytes, behind);
    if (event.kind != Kind.CANCELLED) {
      baselineCounts.count(
          /* found= */ false, /* write= */ false, baselineDecision(after), event.bytes, behind);
      enforcedCounts.count(/* found= */ false, /* write= */ false, decision, event.bytes, behind);
    }
    if (selector != null) {
      selector.amend(event.bytes, before, after, behind / rate.period);
    }
    release(slot);
    miniatures.add(after, miniatures.now(), rate.roomFor(event.bytes));
    int marks = keys.holders(slot) & ~ALL;
    keys.set(
        slot,
        event.hash,
        miniatures.now(),
        keys.request(slot),
        keys.accessClass(slot),
        after | marks,
        event.bytes);
  }

  private static int realDecision(SampledEvent event) {
    if (event.cached) {
      return Decision.ALLOWED;
    }
    return event.advice == Decision.ALLOWED ? Decision.REFUSED_BY_BUDGET : event.advice;
  }

  private static int baselineDecision(int holders) {
    return has(holders, BASELINE) ? Decision.ALLOWED : Decision.REFUSED_BY_POLICY;
  }

  private static int withRefused(int holders) {
    return with(holders, REFUSED, has(holders, BASELINE) && !has(holders, ENFORCED));
  }

  static boolean has(int miniatures, int m) {
    return (miniatures >> m & 1) != 0;
  }

  private static int with(int miniatures, int m, boolean present) {
    return (miniatures & ~(1 << m)) | (present ? 1 << m : 0);
  }

  private void countReturn(int slot, int kind) {
    if (selector != null) {
      selector.rates.countReturn(keys.accessClass(slot), miniatures.now() - keys.tick(slot), kind);
    }
  }

  /** Takes a slot's key out of the miniatures that still hold it. */
  private void release(int slot) {
    int holding = miniatures.stillHolding(keys.holders(slot), keys.tick(slot));
    if (holding != 0) {
      miniatures.add(holding, keys.tick(slot), -rate.roomFor(keys.bytes(slot)));
    }
  }

  private void countSize(long bytes, double behind) {
    double kept = Decay.kept(behind / rate.period, SIZE_MEMORY);
    insertedItems = insertedItems * kept + behind;
    insertedBytes = insertedBytes * kept + behind * (double) bytes;
    sizesSeen = Math.min(FEWEST_SIZES, sizesSeen + 1);
  }

  /** Lets time pass, by requests for any keys. */
  void countRequests(int requests, int lostHotHits) {
    if (lostHotHits > 0 && selector != null && shadow == null) {
      selector.countLostHits(lostHotHits / rate.period);
    }
    roundRequests += requests;
    if ((double) roundRequests * rate.share >= ROUND) {
      endRound((double) roundRequests / rate.period);
      roundRequests = 0;
    } else if (selector != null) {
      selector.followBudget(this, requests);
    }
  }

  private void endRound(double periods) {
    model.endRound(periods);
    double drift = meanBytes() / rate.itemBytes;
    if (sizesSeen == FEWEST_SIZES && (drift > SIZE_DRIFT || drift < 1 / SIZE_DRIFT)) {
      restore(exportKeys());
    }
    if (selector != null) {
      selector.endRound(this, periods);
    }
  }

  void export(Consumer<StateSection> out) {
    out.accept(StateSection.ofDoubles(SIZES, insertedItems, insertedBytes));
    out.accept(StateSection.ofFloats(EARLY, model.earlyLosses.counts));
    out.accept(StateSection.ofFloats(LATE, model.lateSurvivals.counts));
    out.accept(StateSection.ofDoubles(AGE, model.age));
    out.accept(exportKeys());
  }

  /** Gives ages in place of times, which a sample of another size can scale. */
  private StateSection exportKeys() {
    var words = new LongArrayList();
    words.add(capacity.entries());
    words.add(Double.doubleToLongBits(rate.share));
    words.add(copy);
    for (int m = 0; m < Miniatures.COUNT; m++) {
      words.add(miniatures.lifetime(m));
    }
    for (int slot = 0; slot < keys.slots(); slot++) {
      int age = miniatures.now() - keys.tick(slot);
      if (Integer.compareUnsigned(age, SPAN) < 0) {
        words.add(keys.hash(slot));
        words.add((long) age << 32 | (long) keys.accessClass(slot) << 24 | keys.holders(slot));
        words.add(
            (long) (requestNumber - keys.request(slot)) << 32
                | Float.floatToIntBits((float) keys.bytes(slot)));
      }
    }
    return StateSection.of(KEYS, words.toLongArray());
  }

  void restore(StateSection saved) {
    switch (saved.name()) {
      case SIZES -> {
        insertedItems = saved.nextDouble();
        insertedBytes = saved.nextDouble();
      }
      case EARLY -> saved.nextFloats(model.earlyLosses.counts);
      case LATE -> saved.nextFloats(model.lateSurvivals.counts);
      case AGE -> model.age = saved.nextDouble();
      case KEYS -> restoreKeys(saved);
      default -> {}
    }
  }

  /** Starts the keys and the miniatures anew, at the rate that suits the present mean size. */
  private void restoreKeys(StateSection saved) {
    var rate = new SampleRate(capacity, meanBytes());
    int now = miniatures.now();
    var keys = new SampledKeys(rate, now);
    miniatures = new Miniatures(now);
    double tickScale = (double) saved.next() / (double) capacity.entries();
    double requestScale = rate.share / saved.nextDouble();
    copy = saved.next() == BASELINE ? BASELINE : ENFORCED;
    for (int m = 0; m < Miniatures.COUNT; m++) {
      miniatures.limitLifetime(m, (int) Math.round((double) saved.next() * tickScale));
    }
    while (saved.remaining() >= WORDS_PER_KEY) {
      long hash = saved.next();
      long state = saved.next();
      long rest = saved.next();
      int age = (int) Math.round((double) (state >>> 32) * tickScale);
      long bytes = (long) Float.intBitsToFloat((int) rest);
      int slot = keys.slotFor(hash, now);
      int holders = capacity.fits(bytes) ? (int) state & 0xff_ffff : 0;
      if (rate.contains(hash, bytes) && age < now - keys.tick(slot)) {
        int request = requestNumber - (int) ((double) (rest >>> 32) * requestScale);
        keys.set(
            slot,
            hash,
            now - age,
            request,
            Objects.checkIndex((int) state >>> 24, SampledKeys.NO_CLASS + 1),
            holders,
            bytes);
      }
    }
    this.rate = rate;
    this.keys = keys;
    refill();
  }
}
