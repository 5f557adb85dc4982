package io.github.sluicecache;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongPredicate;
import java.util.function.LongToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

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

  /** Returns the points of the best fixed policy on a case of the suite or the second set. */
  public static double bestFixed(Shared.Case subject, double penalty) {
    return Shared.baselines().stream()
        .filter(row -> row.toCase().equals(subject))
        .mapToDouble(
            row ->
                100
                    * (row.number("hits")
                        - penalty * (row.number("inserts") + row.number("write_hits")))
                    / row.number("requests"))
        .max()
        .orElseThrow();
  }

  /** Returns the lead in points over the case's best fixed policy, averaged over some seeds. */
  public static double lead(Shared.Case subject, double penalty, int seeds) {
    return LongStream.rangeClosed(1, seeds)
            .mapToDouble(
                seed ->
                    points(
                        subject.play(Admitter.builder().seed(seed), Eviction.LRU, penalty),
                        penalty))
            .average()
            .orElseThrow()
        - bestFixed(subject, penalty);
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

  /** Returns the points lost by stating twice the real capacity. */
  public static double costOfOverstating(Shared.Case subject, double penalty) {
    LongToDoubleFunction stating =
        entries ->
            points(
                new Testbed(subject.capacity())
                    .play(admitter(entries, penalty).buildLong(), subject.trace()),
                penalty);
    return stating.applyAsDouble(subject.capacity())
        - stating.applyAsDouble(2 * subject.capacity());
  }

  /** Returns the hits on 30 laps of a loop, over those of holding one cacheful throughout. */
  public static double shareOfLoopHeld(int entries, double length, double penalty) {
    int keys = (int) (length * entries);
    Trace.Builder loop = Trace.builder();
    IntStream.range(0, 30 * keys).forEach(i -> loop.add(i % keys, Operation.READ));
    return (double)
            new Testbed(entries).play(admitter(entries, penalty).buildLong(), loop.build()).hits()
        / (29.0 * entries);
  }
}
