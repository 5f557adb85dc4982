package io.github.sluicecache.tool.advise;

import static io.github.sluicecache.tool.output.NumberFormats.format;

import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.tool.output.NumberFormats;
import java.util.ArrayList;
import java.util.List;

/** Lists what the figures of a recommendation rest on. */
final class Assumptions {
  /** What the default policy's history takes for each entry. */
  private static final long HISTORY_BYTES = 20;

  private Assumptions() {}

  static List<String> of(Recommendation recommendation, String assumedTimeUnit) {
    SettingsSweep sweep = recommendation.sweep;
    RecommendationRequest request = sweep.request;
    DriveLimits drive = request.drive();
    var lines = new ArrayList<String>();
    lines.add(
        "The cache is "
            + Names.of(request.mode())
            + ", evicts by "
            + Names.of(request.eviction())
            + ", and starts empty, so its first fill counts as wear.");
    if (request.ram() != null) {
      lines.add(
          "A memory tier of "
              + request.ram()
              + " is in front, as in TieredCache. Its hits count, and writes are never hits.");
    }
    if (Double.isNaN(sweep.sampled.seconds())) {
      lines.add(
          "The trace has no usable times, so it is taken to run at "
              + NumberFormats.plain(request.accessesPerSecond())
              + " accesses a second (--rate).");
    } else if (!assumedTimeUnit.isEmpty()) {
      lines.add("The trace's times are taken as " + assumedTimeUnit + " (--time-unit).");
    }
    lines.add(
        "The trace's "
            + (sweep.sampled.cutShort() ? "first " : "")
            + Units.formatSeconds(sweep.seconds)
            + " are typical of the drive's whole life."
            + (sweep.sampled.cutShort()
                ? " The rest was not read, as a thinner sample would leave too small a cache."
                : ""));
    WriteLimit budget = recommendation.best.setting().budget();
    if (budget != null && recommendation.best.setting().kind() == SweepPoint.Kind.TIGHT_BUDGET) {
      lines.add(
          "The budget's rate is a little under your write limit, so that its rate and its burst"
              + " together keep to the limit over a trace of this length.");
    }
    if (drive.burst() != null && drive.limitsWrites()) {
      lines.add(
          "The share of the write limit counts your burst as part of the limit. A burst can be"
              + " spent only once, so over a longer time no more than the budget's rate can be"
              + " written.");
    }
    lines.add(
        "Keys are hashed with seed "
            + request.seed()
            + " (--seed). A service draws its own seed, which moves the figures a little.");
    lines.add("Write amplification is " + drive.amplification() + " (--write-amplification).");
    double lifetime = drive.lifetimeBytes(sweep.cacheBytes(1));
    lines.add(
        Double.isNaN(lifetime)
            ? "Drive life is not projected: that needs --dwpd or --endurance."
            : "The drive wears out after "
                + Units.roughBytes(lifetime)
                + ", and should last "
                + NumberFormats.plain(drive.years())
                + " years (--years).");
    double entries = sweep.cacheBytes(1) / (double) sweep.loaded.meanBytes();
    if (entries > (double) CacheCapacity.MAX_ENTRIES) {
      lines.add(
          format(
              "The cache holds %,.0f items of this size, and one admitter takes at most 2^31, so"
                  + " shard it.",
              entries));
    } else if (entries * HISTORY_BYTES > 1e9) {
      lines.add(
          "The admitter needs about " + Units.roughBytes(entries * HISTORY_BYTES) + " of heap.");
    }
    if (sweep.loaded.sample.rate() < 1) {
      lines.add(
          "Figures are scaled up from a sample of the keys at rate "
              + sweep.loaded.sample.rate()
              + ". "
              + sweep
                  .spread(recommendation.best)
                  .map(
                      spread ->
                          format(
                              "From how its quarters differ, the error is about %.1f points of hit"
                                  + " ratio and %.0f%% of the writes.",
                              100 * spread.hitRatio(), Math.ceil(100 * spread.shareOfWrites())))
                  .orElse("It has too few keys to tell its error."));
    }
    return lines;
  }
}
