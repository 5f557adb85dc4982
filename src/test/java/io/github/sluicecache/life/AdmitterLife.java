package io.github.sluicecache.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.RestoreOutcome;
import io.github.sluicecache.Testbed;
import io.github.sluicecache.Testbed.Health;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.hash.Hashing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One seeded life of an admitter: a run of faults and changes, during which the budget is checked
 * at every request, and then healthy traffic, on which it must keep to its floor and save writes.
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

  private static final long ITEM_BYTES = 4096;

  /** The capacities of healthy requests that are allowed for recovery, and then judged. */
  private static final int RECOVERY = 20;

  private static final int JUDGED = 40;

  private enum Kind {
    LRU,
    FIFO,
    EXPIRING,
    HALF_ROOM,
    SIZED
  }

  /**
   * How the life ended, beside admitting everything.
   *
   * @param gain the change in the hit ratio, in points
   * @param share the bytes written over those of admitting everything
   */
  record Ending(boolean hasFloor, double gain, double share, List<String> story) {}

  private final SplittableRandom random;
  private final Path file;
  private final Kind kind;
  private final Policy policy;
  private final long lifetime;
  private final Testbed cache;
  private final List<String> story = new ArrayList<>();
  private RandomWorkload workload;
  private LongAdmitter admitter;
  private long nanos;

  // The operator's settings, which every new process starts with.
  private long entries;
  private double penalty = 0.5;
  private double maxHitLoss;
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
    kind = pick(Kind.values());
    policy =
        random.nextInt(8) > 0
            ? Policy.adaptive()
            : pick(Policy.fomo(), Policy.anx(), Policy.larc(), Policy.marc(), Policy.rejectFirst());
    maxHitLoss = isAdaptive() ? pick(Double.NaN, 0.005, 0.005) : Double.NaN;
    entries = pick(2000, 3000, 5000, 12_000);
    lifetime = (long) ((double) entries * random.nextDouble(0.5, 4));
    cache = newCache();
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

  /** Lives the life, and fails if the budget is exceeded. */
  Ending live() throws IOException {
    Files.deleteIfExists(file);
    start();
    for (int events = random.nextInt(3, 12); events > 0; events--) {
      serve(random.nextDouble(4));
      Event event = pick(Event.values());
      story.add(event.name());
      cause(event);
    }
    heal();
    return compareWithAdmittingEverything();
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
    return kind == Kind.SIZED ? builder.capacityBytes(capacity()) : builder.capacity(capacity());
  }

  private long capacity() {
    return kind == Kind.SIZED ? entries * ITEM_BYTES : entries;
  }

  /** Starts a process as the manual says to. */
  private void start() throws IOException {
    admitter = builder().restoreFrom(file).buildLong();
    assertThat(admitter.restoreOutcome())
        .isIn(RestoreOutcome.MISSING, RestoreOutcome.RESTORED, RestoreOutcome.PARTLY_RESTORED);
    admitter.checkpoint(file);
  }

  private void drawBudget() {
    rate = (long) (ITEM_BYTES * pick(0.01, 0.05, 0.2, 2.0, 2.0, 2.0));
    burst = (long) ((double) (entries * ITEM_BYTES) * pick(0.02, 0.3, 3.0, 100.0));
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
      case SILENT_OUTAGE -> outage(Health.DROPS_WRITES_SILENTLY);
      case REPORTED_OUTAGE -> outage(Health.REPORTS_FAILED_WRITES);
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
        cache.resize(room());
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
        if (isAdaptive()) {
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

  private void outage(Health health) {
    if (random.nextBoolean()) {
      cache.clear();
    }
    cache.setHealth(health);
    serve(random.nextDouble(10));
    // Some outages go on through the events that follow.
    cache.setHealth(random.nextInt(4) == 0 ? health : Health.SOUND);
  }

  private void restart() throws IOException {
    if (random.nextBoolean()) {
      cache.clear();
    }
    nanos = random.nextLong();
    start();
  }

  /** Serves a number of capacities of requests. */
  private void serve(double capacities) {
    for (long left = (long) (capacities * (double) entries); left > 0; left--) {
      serve(workload.nextKey(), workload.nextIsWrite());
    }
  }

  private void serve(long key, boolean write) {
    nanos += REQUEST.toNanos();
    long written = cache.access(admitter, key, write, bytes(key));
    allowance = Math.min(burst, allowance + rate) - (shadowMode ? 0 : written);
    // The budget rounds down at each change of its terms, and may find that byte again later.
    if (allowance < -story.size()) {
      throw new AssertionError("the budget is exceeded by " + -allowance + " bytes in " + story);
    }
  }

  /** Sizes run from a 16th of the typical one to four times it. */
  private long bytes(long key) {
    return kind == Kind.SIZED ? 256L << Math.floorMod(Hashing.mix(key), 7) : ITEM_BYTES;
  }

  private long room() {
    return kind == Kind.HALF_ROOM ? entries / 2 : capacity();
  }

  private Testbed newCache() {
    return switch (kind) {
      case LRU, HALF_ROOM -> new Testbed(room());
      case FIFO -> new Testbed(room()).firstInFirstOut();
      case EXPIRING -> new Testbed(room()).expiringAfter(lifetime);
      case SIZED -> Testbed.ofBytes(room());
    };
  }

  private void heal() {
    cache.setHealth(Health.SOUND);
    shadowMode = false;
    admitter.setShadowMode(false);
    admitter.setWritePenalty(0.5);
    if (isAdaptive()) {
      admitter.setMaxHitLoss(0.005);
    }
    rate = 8 * ITEM_BYTES;
    applyBudget();
  }

  private boolean isAdaptive() {
    return policy.toString().equals("adaptive");
  }

  private Ending compareWithAdmittingEverything() {
    story.add("then " + workload + " at " + entries + " entries");
    Testbed plain = newCache();
    LongAdmitter always = Admitter.builder().capacity(entries).policy(Policy.always()).buildLong();
    serveBoth(RECOVERY, plain, always);
    Tally oursBefore = cache.tally();
    Tally plainBefore = plain.tally();
    serveBoth(JUDGED, plain, always);
    long gain =
        (cache.tally().hits() - oursBefore.hits()) - (plain.tally().hits() - plainBefore.hits());
    return new Ending(
        isAdaptive(),
        100.0 * (double) gain / (double) (JUDGED * entries),
        (double) (cache.tally().bytesWritten() - oursBefore.bytesWritten())
            / (double) Math.max(1, plain.tally().bytesWritten() - plainBefore.bytesWritten()),
        story);
  }

  private void serveBoth(int capacities, Testbed plain, LongAdmitter always) {
    for (long left = capacities * entries; left > 0; left--) {
      long key = workload.nextKey();
      boolean write = workload.nextIsWrite();
      serve(key, write);
      plain.access(always, key, write, bytes(key));
    }
  }
}
