package io.github.sluicecache.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.RestoreOutcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One seeded life of an admitter: a run of faults and changes, during which the budget is checked
 * at every request, and then healthy traffic, on which it must catch up with a new admitter.
 */
final class AdmitterLife {
  private enum Event {
    FLUSH,
    REPORTED_FLUSH,
    REPEATED_FLUSHES,
    SILENT_OUTAGE,
    REPORTED_OUTAGE,
    KILL,
    RESTART,
    CHECKPOINT,
    RESIZE,
    CLOCK_STEP,
    NEW_PENALTY,
    NEW_BUDGET,
    NEW_FLOOR,
    SHADOW_MODE,
    NEW_WORKLOAD
  }

  /** A request takes this long, so a rate is in bytes a request. */
  private static final Duration REQUEST = Duration.ofMillis(1);

  /** Recovery is judged on spans of this many turnovers, and must come within so many spans. */
  static final int TURNOVERS = 5;

  private static final int MOST_SPANS = 20;

  private final SplittableRandom random;
  private final Path file;
  private final FaultyCache.Kind kind;
  private final Policy policy;
  private final long lifetime;
  private final FaultyCache cache;
  private final List<String> story = new ArrayList<>();
  private RandomWorkload workload;
  private LongAdmitter admitter;
  private long nanos;

  // The operator's settings, which every new process starts with.
  private long entries;
  private double penalty = 0.5;
  private double maxHitLoss = Double.NaN;
  private long rate;
  private long burst;
  private boolean shadowMode;

  /**
   * What the budget would have in hand if no restart, step of the clock or change had cost it any.
   */
  private long allowance;

  AdmitterLife(long seed, Path file) {
    this.random = new SplittableRandom(seed);
    this.file = file;
    kind = pick(FaultyCache.Kind.values());
    policy =
        random.nextInt(8) > 0
            ? Policy.adaptive()
            : pick(Policy.fomo(), Policy.anx(), Policy.larc(), Policy.marc(), Policy.rejectFirst());
    entries = pick(2000, 3000, 5000, 12_000);
    lifetime = (long) ((double) entries * random.nextDouble(0.5, 4));
    cache = new FaultyCache(kind, entries, lifetime);
    workload = new RandomWorkload(random.nextLong(), entries);
    nanos = random.nextLong();
    drawBudget();
    allowance = burst;
    story.add(
        "seed "
            + seed
            + ": "
            + policy
            + " over "
            + kind
            + " of "
            + entries
            + ", lifetime "
            + lifetime);
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /**
   * Lives the life, and returns the turnovers that the admitter needed to recover. Fails if the
   * budget is exceeded, or the admitter stays behind.
   */
  int live() throws IOException {
    Files.deleteIfExists(file);
    start();
    for (int events = random.nextInt(3, 12); events > 0; events--) {
      serve(random.nextDouble(4));
      Event event = pick(Event.values());
      story.add(event.name());
      cause(event);
    }
    heal();
    return turnoversToRecover();
  }

  private AdmitterBuilder builder() {
    AdmitterBuilder builder =
        Admitter.builder()
            .policy(policy)
            .writePenalty(penalty)
            .writeBudget(rate, REQUEST, burst)
            .ticker(() -> nanos)
            .seed(random.nextLong());
    if (!Double.isNaN(maxHitLoss)) {
      builder.maxHitLoss(maxHitLoss);
    }
    if (shadowMode) {
      builder.shadowMode();
    }
    return kind == FaultyCache.Kind.SIZED
        ? builder.capacityBytes(capacity())
        : builder.capacity(capacity());
  }

  private long capacity() {
    return kind == FaultyCache.Kind.SIZED ? entries * FaultyCache.ITEM_BYTES : entries;
  }

  /** Starts a process as the manual says to. */
  private void start() throws IOException {
    admitter = builder().restoreFrom(file).buildLong();
    assertThat(admitter.restoreOutcome())
        .isIn(RestoreOutcome.MISSING, RestoreOutcome.RESTORED, RestoreOutcome.PARTLY_RESTORED);
    admitter.checkpoint(file);
  }

  private void drawBudget() {
    rate = (long) (FaultyCache.ITEM_BYTES * pick(0.01, 0.05, 0.2, 2.0, 2.0, 2.0));
    burst = (long) ((double) (entries * FaultyCache.ITEM_BYTES) * pick(0.02, 0.3, 3.0, 100.0));
  }

  private void cause(Event event) throws IOException {
    switch (event) {
      case FLUSH -> cache.clear();
      case REPORTED_FLUSH -> {
        cache.clear();
        admitter.cleared();
      }
      case REPEATED_FLUSHES -> {
        double period = random.nextDouble(0.5, 4);
        for (int flush = 0; flush < 6; flush++) {
          serve(period);
          cache.clear();
        }
      }
      case SILENT_OUTAGE -> outage(FaultyCache.Health.DROPS_WRITES_SILENTLY);
      case REPORTED_OUTAGE -> outage(FaultyCache.Health.REPORTS_FAILED_WRITES);
      case KILL -> restart();
      case RESTART -> {
        admitter.save(file);
        restart();
      }
      case CHECKPOINT -> admitter.checkpoint(file);
      case RESIZE -> {
        entries =
            Math.max(
                2000,
                Math.min(16_000, (long) ((double) entries * pick(0.3, 0.7, 1.001, 1.5, 3.0))));
        cache.resize(entries);
        admitter.setCapacity(capacity());
      }
      case CLOCK_STEP -> {
        long requests = pick(-1, 1) * (long) Math.pow(10, random.nextDouble(9));
        nanos += requests * REQUEST.toNanos();
        // A leap forward cannot be told from time that passed.
        allowance = Math.min(burst, allowance + rate * Math.max(0, requests));
      }
      case NEW_PENALTY -> {
        penalty = pick(0.0, 0.1, 0.5, 2.0, 20.0);
        admitter.setWritePenalty(penalty);
      }
      case NEW_BUDGET -> {
        drawBudget();
        applyBudget();
      }
      case NEW_FLOOR -> {
        if (policy.toString().equals("adaptive")) {
          maxHitLoss = pick(0.0, 0.005, 0.02, 1.0);
          admitter.setMaxHitLoss(maxHitLoss);
        }
      }
      case SHADOW_MODE -> {
        shadowMode = !shadowMode;
        admitter.setShadowMode(shadowMode);
      }
      case NEW_WORKLOAD -> workload = new RandomWorkload(random.nextLong(), entries);
    }
  }

  private void applyBudget() {
    allowance = Math.min(allowance, burst);
    admitter.setWriteBudget(rate, REQUEST, burst);
  }

  private void outage(FaultyCache.Health health) {
    if (random.nextBoolean()) {
      cache.clear();
    }
    cache.health = health;
    serve(random.nextDouble(10));
    // Some outages go on through the events that follow.
    cache.health = random.nextInt(4) == 0 ? health : FaultyCache.Health.SOUND;
  }

  private void restart() throws IOException {
    if (random.nextBoolean()) {
      cache.clear();
    }
    nanos = random.nextLong();
    start();
  }

  /** Serves a number of cachefuls of requests. */
  private void serve(double cachefuls) {
    for (long left = (long) (cachefuls * (double) entries); left > 0; left--) {
      nanos += REQUEST.toNanos();
      long written = cache.access(admitter, workload.nextKey(), workload.nextIsWrite());
      allowance = Math.min(burst, allowance + rate) - (shadowMode ? 0 : written);
      // The budget rounds down at each change of its terms, and may find that byte again later.
      if (allowance < -story.size()) {
        throw new AssertionError("the budget is exceeded by " + -allowance + " bytes in " + story);
      }
    }
  }

  private void heal() {
    cache.health = FaultyCache.Health.SOUND;
    shadowMode = false;
    admitter.setShadowMode(false);
    penalty = pick(0.1, 0.5);
    admitter.setWritePenalty(penalty);
    if (maxHitLoss == 0) {
      // With no allowance at all, an admitter may rightly never risk a refusal.
      maxHitLoss = 0.005;
      admitter.setMaxHitLoss(maxHitLoss);
    }
    rate = 4 * FaultyCache.ITEM_BYTES;
    applyBudget();
  }

  /** Returns the turnovers after which a whole span is within 2 points of a new admitter's. */
  private int turnoversToRecover() {
    FaultyCache fresh = cache.copy();
    LongAdmitter freshAdmitter = builder().buildLong();
    story.add(
        "then "
            + workload
            + " at penalty "
            + penalty
            + ", floor "
            + maxHitLoss
            + ", "
            + entries
            + " entries");
    // The first span is the time allowed for recovery.
    pointsBehind(fresh, freshAdmitter);
    for (int spans = 1; spans <= MOST_SPANS; spans++) {
      if (pointsBehind(fresh, freshAdmitter) < 2) {
        return spans * TURNOVERS;
      }
    }
    // What the cache holds can outlast any belief, as large items do under a policy that admits
    // little. So the last word goes to an admitter that is new to the cache as it is now.
    fresh = cache.copy();
    freshAdmitter = builder().startsFull().buildLong();
    for (int spans = 0; spans < MOST_SPANS; spans++) {
      pointsBehind(fresh, freshAdmitter);
    }
    if (pointsBehind(fresh, freshAdmitter) < 2) {
      return 2 * MOST_SPANS * TURNOVERS;
    }
    throw new AssertionError(
        "it follows "
            + admitter.stats().leader()
            + " and stays behind a new admitter, which follows "
            + freshAdmitter.stats().leader()
            + ", in "
            + story);
  }

  /** Gives both admitters one span of the same requests. A turnover is a cacheful of misses. */
  private double pointsBehind(FaultyCache fresh, LongAdmitter freshAdmitter) {
    long freshHits = fresh.hits;
    double before = utility(fresh) - utility(cache);
    long served = 0;
    // A workload that fits in the cache stops missing, so a span has a longest length too.
    long misses = TURNOVERS * entries;
    for (; served - (fresh.hits - freshHits) < misses && served < 20 * misses; served++) {
      long key = workload.nextKey();
      boolean write = workload.nextIsWrite();
      nanos += REQUEST.toNanos();
      cache.access(admitter, key, write);
      fresh.access(freshAdmitter, key, write);
    }
    return 100 * (utility(fresh) - utility(cache) - before) / (double) served;
  }

  private double utility(FaultyCache subject) {
    return (double) subject.hits - penalty * (double) subject.writes;
  }
}
