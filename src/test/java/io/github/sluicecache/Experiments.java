package io.github.sluicecache;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongPredicate;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What tests and benchmarks measure of the default policy. A point is utility per 100 requests. */
public final class Experiments {
  private static final Map<String, Long> FOOTPRINTS = new ConcurrentHashMap<>();

  private Experiments() {}

  public static double points(Tally tally, double penalty) {
    return 100
        * tally.utility(CostModel.of(CostMode.WRITE_BACK, penalty))
        / (double) tally.requests();
  }

  public static AdmitterBuilder admitter(long entries, double penalty) {
    return Admitter.builder().capacity(entries).writePenalty(penalty).seed(1);
  }

  /** Returns each trace of the suite at a tenth of its footprint. */
  public static List<Shared.Case> atATenth() {
    return Shared.middleCases().stream()
        .map(
            each ->
                new Shared.Case(
                    each.name(),
                    FOOTPRINTS.computeIfAbsent(each.name(), name -> footprint(each.trace())) / 10))
        .toList();
  }

  private static long footprint(Trace trace) {
    return LongOpenHashSet.toSet(IntStream.range(0, trace.length()).mapToLong(trace::key)).size();
  }

  /** Plays a case whose items live for as many requests as the cache has entries. */
  public static Tally expiring(Shared.Case subject, Policy policy, double penalty) {
    return new Testbed(subject.capacity())
        .expiringAfter(subject.capacity())
        .play(admitter(subject.capacity(), penalty).policy(policy).buildLong(), subject.trace());
  }

  /** Returns the lead under expiry over the best of the fixed policies and no cache. */
  public static double leadUnderExpiry(Shared.Case subject, double penalty) {
    return points(expiring(subject, Policy.adaptive(), penalty), penalty)
        - Shared.fixedPolicies().stream()
            .mapToDouble(policy -> points(expiring(subject, policy, penalty), penalty))
            .reduce(0, Math::max);
  }

  /**
   * Returns the writes when a third of the keys are deleted after each read, over those without
   * them.
   */
  public static double writesUnderDeletes(Shared.Case subject, double penalty) {
    LongPredicate deleted = key -> Math.floorMod(Hashing.mix(key + 1), 3) == 0;
    Trace trace = subject.trace();
    Trace.Builder others = Trace.builder();
    IntStream.range(0, trace.length())
        .filter(i -> !deleted.test(trace.key(i)))
        .forEach(i -> others.add(trace.key(i), trace.operation(i)));
    ToDoubleFunction<Trace> writes =
        accesses ->
            (double)
                new Testbed(subject.capacity())
                    .deletingAfterRead(deleted)
                    .play(admitter(subject.capacity(), penalty).buildLong(), accesses)
                    .deviceWrites();
    return writes.applyAsDouble(trace) / writes.applyAsDouble(others.build());
  }

  /** Returns the hits on 30 laps of a loop, over those of holding a full cache throughout. */
  public static double shareOfLoopHeld(int entries, double length, double penalty) {
    int keys = (int) (length * entries);
    Trace.Builder loop = Trace.builder();
    IntStream.range(0, 30 * keys).forEach(i -> loop.add(i % keys, Operation.READ));
    return (double)
            new Testbed(entries).play(admitter(entries, penalty).buildLong(), loop.build()).hits()
        / (29.0 * entries);
  }

  /** Returns the points lost to 20 restarts of a service whose cache survives them. */
  public static double costOfRestarts(Shared.Case subject, Policy policy, boolean saves) {
    Trace trace = subject.trace();
    Supplier<AdmitterBuilder> builder = () -> admitter(subject.capacity(), 0.5).policy(policy);
    var cache = new Testbed(subject.capacity());
    LongAdmitter admitter = builder.get().buildLong();
    try {
      Path file = Files.createTempFile("admitter", ".state");
      for (int run = 0; run < 20; run++) {
        cache.play(admitter, trace, trace.length() / 21 * run, trace.length() / 21 * (run + 1));
        admitter.save(file);
        admitter =
            (saves ? builder.get().restoreFrom(file) : builder.get().startsFull())
                .seed(run)
                .buildLong();
      }
      Files.delete(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return points(new Testbed(subject.capacity()).play(builder.get().buildLong(), trace), 0.5)
        - points(cache.play(admitter, trace, trace.length() / 21 * 20, trace.length()), 0.5);
  }

  /**
   * Returns the points lost in a trace's second half by an admitter that grew fourfold after some
   * share of it, as did its cache, against one that always had that size.
   */
  public static double costOfGrowing(Trace trace, long capacity, double after, Policy policy) {
    int grown = (int) (after * trace.length());
    CostModel cost = CostModel.of(CostMode.WRITE_BACK, 0.5);
    LongToDoubleFunction startingAt =
        entries -> {
          var cache = new Testbed(entries);
          LongAdmitter admitter = admitter(entries, 0.5).policy(policy).buildLong();
          cache.play(admitter, trace, 0, grown);
          cache.resize(capacity);
          admitter.setCapacity(capacity);
          Tally half = cache.play(admitter, trace, grown, trace.length() / 2);
          Tally whole = cache.play(admitter, trace, trace.length() / 2, trace.length());
          return 100
              * (whole.utility(cost) - half.utility(cost))
              / (double) (whole.requests() - half.requests());
        };
    return startingAt.applyAsDouble(capacity) - startingAt.applyAsDouble(capacity / 4);
  }

  /** Returns the cases at a tenth whose traces are short enough for every run of the tests. */
  public static Stream<Shared.Case> shortCases() {
    return atATenth().parallelStream().filter(subject -> subject.trace().length() < 2_000_000);
  }
}
