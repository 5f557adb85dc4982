package io.github.sluicecache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A floor of half a point, beside admitting everything, over caches of several kinds. */
public final class FloorExperiment {
  public static final double MAX_HIT_LOSS = 0.005;
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.5);
  private static final int LONGEST = 2_000_000;

  /** A kind of cache. */
  public enum Kind {
    LRU,
    FIFO,
    /** Items live for as many requests as the cache has entries. */
    EXPIRING,
    /** Items are lost once they have gone unused for that many requests. */
    IDLING,
    HALF_ROOM,
    ARC,
    LIRS,
    CAFFEINE
  }

  /**
   * What the floor gave.
   *
   * @param gain the hit ratio less that of admitting everything, in points
   * @param share the bytes written over those of admitting everything
   */
  public record Result(double gain, double share) {
    static Result of(Tally floored, Tally always) {
      return new Result(
          100 * (floored.hitRatio() - always.hitRatio()),
          (double) floored.bytesWritten() / (double) always.bytesWritten());
    }
  }

  /**
   * How far {@code baselineStats()} is from admitting everything, in points and in percent of the
   * bytes.
   */
  public record BaselineError(double points, double percent) {}

  private FloorExperiment() {}

  /**
   * Returns the 48 cases, with each capacity as a share of the keys in the accesses that are
   * played.
   */
  public static List<Shared.Case> cases() {
    return Shared.fortyEightCases().stream()
        .collect(Collectors.groupingBy(Shared.Case::name, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .flatMap(
            alike -> {
              long footprint = Profile.of(start(alike.get(0))).footprint();
              return Stream.of(100, 20, 5)
                  .map(part -> new Shared.Case(alike.get(0).name(), footprint / part));
            })
        .toList();
  }

  public static Result run(Shared.Case subject, Kind kind, long seed) {
    return Result.of(play(subject, kind, floored(seed)), play(subject, kind, always()));
  }

  /** Runs a trace with sizes in a cache that holds a share of its bytes. */
  public static Result runSized(String name, double share, long seed) {
    var sized = new SizedExperiment(name, share);
    return Result.of(sized.play(floored(seed)), sized.play(always()));
  }

  public static BaselineError baselineError(Shared.Case subject, long seed) {
    LongAdmitter admitter = floored(seed).capacity(subject.capacity()).buildLong();
    new Testbed(subject.capacity()).play(admitter, start(subject));
    AdmitterStats estimate = admitter.baselineStats();
    Tally always =
        new Testbed(subject.capacity())
            .play(always().capacity(subject.capacity()).buildLong(), start(subject));
    return new BaselineError(
        100 * Math.abs(estimate.hitRatio() - always.hitRatio()),
        100 * Math.abs((double) estimate.bytesWritten() / (double) always.bytesWritten() - 1));
  }

  private static AdmitterBuilder floored(long seed) {
    return Admitter.builder().maxHitLoss(MAX_HIT_LOSS).seed(seed);
  }

  private static AdmitterBuilder always() {
    return Admitter.builder().policy(Policy.always());
  }

  private static Trace start(Shared.Case subject) {
    return subject.trace().slice(0, Math.min(LONGEST, subject.trace().length()));
  }

  private static Tally play(Shared.Case subject, Kind kind, AdmitterBuilder builder) {
    long entries = subject.capacity();
    Trace trace = start(subject);
    builder.capacity(entries);
    return switch (kind) {
      case LRU -> new Testbed(entries).play(builder.buildLong(), trace);
      case EXPIRING -> new Testbed(entries).expiringAfter(entries).play(builder.buildLong(), trace);
      case IDLING ->
          new Testbed(entries).expiringAfterIdle(entries).play(builder.buildLong(), trace);
      case HALF_ROOM -> new Testbed(entries / 2).play(builder.buildLong(), trace);
      case CAFFEINE -> playCaffeine(builder.buildLong(), entries, trace);
      case FIFO, ARC, LIRS ->
          Simulation.ofEntries(builder, Eviction.valueOf(kind.name()), entries, COST).play(trace);
    };
  }

  private static Tally playCaffeine(LongAdmitter admitter, long entries, Trace trace) {
    Cache<Long, Boolean> cache =
        Caffeine.newBuilder().maximumSize(entries).executor(Runnable::run).build();
    var tally = new Tally.Counter();
    for (int i = 0; i < trace.length(); i++) {
      long key = trace.key(i);
      boolean write = trace.operation(i) == Operation.WRITE;
      if (cache.getIfPresent(key) == null) {
        boolean insert = admitter.shouldInsert(key, write);
        tally.miss(insert, 1);
        if (insert) {
          cache.put(key, true);
        }
      } else if (admitter.shouldKeep(key, write)) {
        tally.hit(write, 1);
      } else {
        cache.invalidate(key);
        tally.invalidation(1);
      }
    }
    return tally.snapshot();
  }
}
