package io.github.sluicecache.metrics;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.internal.util.Require;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.ToLongFunction;

/**
 * Binds the meters named {@code sluice.*}, tagged with the cache's name. They hold the admitter
 * weakly.
 */
public final class AdmitterMetrics implements MeterBinder {
  private final AdmitterControl admitter;
  private final Tags tags;

  /**
   * Creates a binder.
   *
   * @param admitter the admitter to report on
   * @param cacheName the value of the tag {@code cache}
   * @param tags further tags for every meter
   */
  public AdmitterMetrics(AdmitterControl admitter, String cacheName, Iterable<Tag> tags) {
    this.admitter = Require.present("admitter", admitter);
    this.tags = Meters.tags(cacheName, tags);
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    var meters = new Meters<>(registry, admitter, tags, null);
    bindRequests(meters);
    bindWrites(meters);
    bindSettings(meters);
    if (admitter.hasBaseline()) {
      bindBaseline(meters);
    }
  }

  private static void bindRequests(Meters<AdmitterControl> meters) {
    Meters<AdmitterControl> hits = meters.tagged("result", "hit");
    Meters<AdmitterControl> misses = meters.tagged("result", "miss");
    String requests = "Accesses reported to the admitter";
    hits.counter("sluice.requests", requests, stat(AdmitterStats::hits));
    misses.counter("sluice.requests", requests, stat(AdmitterStats::misses));
    String requested = "Size of the items requested";
    hits.inBytes().counter("sluice.requested", requested, stat(AdmitterStats::bytesHit));
    misses.inBytes().counter("sluice.requested", requested, stat(AdmitterStats::bytesMissed));
    meters.gauge(
        "sluice.byte.hit.ratio",
        "Share of the requested bytes that hit",
        control -> control.stats().byteHitRatio());
    meters.counter(
        "sluice.deletes", "Deletes that the cache reported", stat(AdmitterStats::deletes));
    meters.counter(
        "sluice.actual.hits", "Hits of the real cache", control -> control.actualStats().hits());
  }

  private static void bindWrites(Meters<AdmitterControl> meters) {
    String writes = "Device writes allowed";
    meters.tagged("kind", "insert").counter("sluice.writes", writes, stat(AdmitterStats::admitted));
    meters
        .tagged("kind", "update")
        .counter("sluice.writes", writes, stat(AdmitterStats::writeHits));
    String refusals = "Device writes refused";
    meters
        .tagged("cause", "policy")
        .counter("sluice.refusals", refusals, stat(AdmitterStats::refusedByPolicy));
    meters
        .tagged("cause", "filter")
        .counter("sluice.refusals", refusals, stat(AdmitterStats::refusedByFilter));
    meters
        .tagged("cause", "budget")
        .counter("sluice.refusals", refusals, stat(AdmitterStats::refusedByBudget));
    meters.counter("sluice.invalidations", "Updates refused", stat(AdmitterStats::invalidations));
    meters.counter(
        "sluice.writes.failed",
        "Allowed writes that never reached the device",
        stat(AdmitterStats::failedWrites));
    meters.counter(
        "sluice.checkpoints.failed",
        "Checkpoints that could not be written",
        AdmitterControl::failedCheckpoints);

    Meters<AdmitterControl> bytes = meters.inBytes();
    bytes.counter(
        "sluice.written", "Size of the writes allowed", stat(AdmitterStats::bytesWritten));
    bytes.counter(
        "sluice.refused", "Size of the writes refused", stat(AdmitterStats::bytesRefused));
    bytes.counter(
        "sluice.actual.written",
        "Size of the real cache's writes",
        control -> control.actualStats().bytesWritten());
    bytes.gauge(
        "sluice.budget.balance",
        "What the write budget would allow at once, or NaN without one",
        AdmitterMetrics::balance);
  }

  private void bindSettings(Meters<AdmitterControl> meters) {
    meters.gauge(
        "sluice.write.penalty",
        "What one device write costs, in hits",
        control -> control.costModel().writePenalty());
    meters.gauge(
        "sluice.shadow",
        "1 while the admitter is in shadow mode",
        control -> control.isShadowMode() ? 1 : 0);
    for (String name : admitter.candidates()) {
      meters
          .tagged("name", name)
          .gauge(
              "sluice.leader",
              "1 for the rule that decides at present",
              control -> control.stats().leader().equals(name) ? 1 : 0);
    }
  }

  /** What admitting everything would have given, and how the floor under that is doing. */
  private static void bindBaseline(Meters<AdmitterControl> meters) {
    meters.counter(
        "sluice.baseline.hits",
        "Hits that admitting everything would have had",
        baselineStat(AdmitterStats::hits));
    meters
        .inBytes()
        .counter(
            "sluice.baseline.hit",
            "Size of the hits that admitting everything would have had",
            baselineStat(AdmitterStats::bytesHit));
    meters
        .inBytes()
        .counter(
            "sluice.baseline.written",
            "Size of the writes that admitting everything would have made",
            baselineStat(AdmitterStats::bytesWritten));
    meters.gauge(
        "sluice.baseline.byte.hit.ratio",
        "The byte hit ratio that admitting everything would have had",
        control -> baseline(control).map(AdmitterStats::byteHitRatio).orElse(Double.NaN));
    meters.gauge(
        "sluice.floor.loss",
        "How far the hit ratio may fall below the baseline's, or NaN without a floor",
        control -> control.maxHitLoss().orElse(Double.NaN));
    meters.gauge(
        "sluice.floor.overridden",
        "1 while the write budget holds the hit ratio below its floor",
        control -> control.isBudgetOverridingFloor() ? 1 : 0);
  }

  private static ToLongFunction<AdmitterControl> stat(ToLongFunction<AdmitterStats> count) {
    return control -> count.applyAsLong(control.stats());
  }

  private static ToLongFunction<AdmitterControl> baselineStat(ToLongFunction<AdmitterStats> count) {
    return control -> baseline(control).map(count::applyAsLong).orElse(0L);
  }

  /** A fixed policy has none once it leaves shadow mode, and its counters then stand still. */
  private static Optional<AdmitterStats> baseline(AdmitterControl control) {
    try {
      return Optional.of(control.baselineStats());
    } catch (IllegalStateException noBaseline) {
      return Optional.empty();
    }
  }

  private static double balance(AdmitterControl control) {
    OptionalLong balance = control.stats().budgetBalance();
    return balance.isPresent() ? (double) balance.getAsLong() : Double.NaN;
  }
}
