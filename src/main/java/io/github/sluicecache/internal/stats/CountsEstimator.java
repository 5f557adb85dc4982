package io.github.sluicecache.internal.stats;

import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.FORCED;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.HOT_REFUSAL;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.INSERT;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.MISS;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.REFUSED_BY_BUDGET;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.REFUSED_BY_FILTER;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.REFUSED_BY_POLICY;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.REFUSED_UPDATE;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.UNDECIDED;
import static io.github.sluicecache.internal.sampling.MiniatureCounts.Kind.UPDATE;

import io.github.sluicecache.internal.sampling.MiniatureCounts;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Estimates what the real cache would have done under other decisions. The real counts are moved by
 * the ratio between two miniature caches: one that was given the real cache's decisions, and one
 * that was given the others.
 *
 * <p>The ratio is that of their misses. The few hottest keys sway a sample's hits, but hardly ever
 * miss. One that is absent, forced or forbidden can miss all the time, so the misses and writes
 * that the policy had no say in are left out of the ratio, and taken from the real counts. So can
 * one that a budget keeps out, and its refusals are left out of the ratio too.
 */
final class CountsEstimator {
  private final Counts real;
  private final Measure events;
  private final Measure bytes;

  private CountsEstimator(Counts real, MiniatureCounts same, MiniatureCounts other) {
    this.real = real;
    events =
        new Measure(
            real.misses() - real.unobservedMisses(),
            real.undecidedMisses(),
            real.forced(),
            real.hotRefusals(),
            real.writeHits(),
            same::events,
            other::events);
    bytes =
        new Measure(
            real.bytesMissed(),
            real.bytesUndecided(),
            real.bytesForced(),
            real.bytesHotRefused(),
            real.bytesUpdated(),
            same::bytes,
            other::bytes);
  }

  static Counts estimate(Counts real, MiniatureCounts same, MiniatureCounts other) {
    // Until a sampled key has missed, nothing shows that the decisions differ.
    return same.events(MISS) == 0 ? real : new CountsEstimator(real, same, other).estimate();
  }

  private Counts estimate() {
    long misses = Math.min(real.requests(), real.unobservedMisses() + events.misses());
    long updates = Math.min(real.requests() - misses, events.updates());
    long bytesRequested = Counts.saturatedSum(real.bytesHit(), real.bytesMissed());
    long bytesMissed = Math.min(bytesRequested, bytes.misses());
    long bytesUpdated = Math.min(bytesRequested - bytesMissed, bytes.updates());
    return new Counts(
        real.requests() - misses - updates,
        updates,
        misses,
        real.unobservedMisses(),
        Math.min(misses, events.inserts()),
        events.scaled(REFUSED_UPDATE),
        events.scaled(REFUSED_BY_POLICY),
        events.scaled(REFUSED_BY_FILTER),
        events.scaled(REFUSED_BY_BUDGET),
        real.failedWrites(),
        bytesRequested - bytesMissed,
        bytesMissed,
        Counts.saturatedSum(bytesUpdated, bytes.inserts()),
        bytesUpdated,
        bytes.scaled(REFUSED_BY_POLICY, REFUSED_BY_FILTER, REFUSED_BY_BUDGET),
        real.undecidedMisses(),
        real.bytesUndecided(),
        real.forced(),
        real.bytesForced(),
        0,
        0);
  }

  /** The real counts and the two miniatures', all in events or all in bytes. */
  private record Measure(
      long realMisses,
      long realUndecided,
      long realForced,
      long realHotRefusals,
      long realUpdates,
      ToDoubleFunction<MiniatureCounts.Kind> same,
      ToDoubleFunction<MiniatureCounts.Kind> other) {
    long scaled(MiniatureCounts.Kind... kinds) {
      return Math.round(scale() * Stream.of(kinds).mapToDouble(other).sum());
    }

    long misses() {
      return scaledApartFrom(MISS, undecided(), realUndecided);
    }

    long inserts() {
      return scaledApartFrom(INSERT, same.applyAsDouble(FORCED), realForced);
    }

    /** Scales a count, with the real figure for one part of it in place of the sample's. */
    private long scaledApartFrom(MiniatureCounts.Kind kind, double sampledPart, long realPart) {
      return Math.max(
          0,
          Counts.saturatedSum(
              realPart, Math.round(scale() * (other.applyAsDouble(kind) - sampledPart))));
    }

    private double undecided() {
      return Math.max(0, same.applyAsDouble(UNDECIDED));
    }

    /** Updates are gained on cool keys, like misses saved. They are lost on any key. */
    long updates() {
      double before = same.applyAsDouble(UPDATE);
      double after = other.applyAsDouble(UPDATE);
      return after >= before
          ? Counts.saturatedSum(realUpdates, Math.round(scale() * (after - before)))
          : Math.round((double) realUpdates * after / before);
    }

    private double scale() {
      double sampled = same.applyAsDouble(MISS) - undecided() - same.applyAsDouble(HOT_REFUSAL);
      long all = realMisses - realUndecided - realHotRefusals;
      // Without any, the sample's own weights are the best that is known.
      return sampled < 1 || all <= 0 ? 1 : (double) all / sampled;
    }
  }
}
