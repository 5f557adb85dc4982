package io.github.sluicecache.metrics;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.internal.util.Require;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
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
    this.tags =
        Tags.concat(
            Require.present("tags", tags), "cache", Require.present("cacheName", cacheName));
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    String requests = "Accesses reported to the admitter";
    counter("sluice.requests", requests, AdmitterStats::hits)
        .tag("result", "hit")
        .register(registry);
    counter("sluice.requests", requests, AdmitterStats::misses)
        .tag("result", "miss")
        .register(registry);
    String writes = "Device writes allowed";
    counter("sluice.writes", writes, AdmitterStats::admitted)
        .tag("kind", "insert")
        .register(registry);
    counter("sluice.writes", writes, AdmitterStats::writeHits)
        .tag("kind", "update")
        .register(registry);
    String refusals = "Device writes refused";
    counter("sluice.refusals", refusals, AdmitterStats::refusedByPolicy)
        .tag("cause", "policy")
        .register(registry);
    counter("sluice.refusals", refusals, AdmitterStats::refusedByFilter)
        .tag("cause", "filter")
        .register(registry);
    counter("sluice.refusals", refusals, AdmitterStats::refusedByBudget)
        .tag("cause", "budget")
        .register(registry);
    counter("sluice.written", "Size of the writes allowed", AdmitterStats::bytesWritten)
        .baseUnit(BaseUnits.BYTES)
        .register(registry);
    counter("sluice.refused", "Size of the writes refused", AdmitterStats::bytesRefused)
        .baseUnit(BaseUnits.BYTES)
        .register(registry);
    Gauge.builder("sluice.write.penalty", admitter, control -> control.costModel().writePenalty())
        .description("What one device write costs, in hits")
        .tags(tags)
        .register(registry);
    counter(
            "sluice.writes.failed",
            "Allowed writes that never reached the device",
            AdmitterStats::failedWrites)
        .register(registry);
    Gauge.builder("sluice.budget.balance", admitter, AdmitterMetrics::balance)
        .description("What the write budget would allow at once, or NaN without one")
        .baseUnit(BaseUnits.BYTES)
        .tags(tags)
        .register(registry);
    for (String name : admitter.candidates()) {
      Gauge.builder(
              "sluice.leader", admitter, control -> control.stats().leader().equals(name) ? 1 : 0)
          .description("1 for the rule that decides at present")
          .tags(tags.and("name", name))
          .register(registry);
    }
    bindShadowMode(registry);
    if (admitter.hasBaseline()) {
      bindBaseline(registry);
    }
  }

  /** What admitting everything would have given, and how the floor under that is doing. */
  private void bindBaseline(MeterRegistry registry) {
    rising(
            "sluice.baseline.hits",
            "Hits that admitting everything would have had",
            baseline(AdmitterStats::hits))
        .register(registry);
    rising(
            "sluice.baseline.written",
            "Size of the writes that admitting everything would have made",
            baseline(AdmitterStats::bytesWritten))
        .baseUnit(BaseUnits.BYTES)
        .register(registry);
    Gauge.builder("sluice.floor.loss", admitter, control -> control.maxHitLoss().orElse(Double.NaN))
        .description("How far the hit ratio may fall below the baseline's, or NaN without a floor")
        .tags(tags)
        .register(registry);
    Gauge.builder(
            "sluice.floor.overridden",
            admitter,
            control -> control.isBudgetOverridingFloor() ? 1 : 0)
        .description("1 while the write budget holds the hit ratio below its floor")
        .tags(tags)
        .register(registry);
  }

  /**
   * A fixed policy has no baseline once it leaves shadow mode, and these counters then stand still.
   */
  private static ToLongFunction<AdmitterControl> baseline(ToLongFunction<AdmitterStats> count) {
    return control -> {
      try {
        return count.applyAsLong(control.baselineStats());
      } catch (IllegalStateException noBaseline) {
        return 0;
      }
    };
  }

  /** In shadow mode the other meters are estimates, and these say what the cache does meanwhile. */
  private void bindShadowMode(MeterRegistry registry) {
    Gauge.builder("sluice.shadow", admitter, control -> control.isShadowMode() ? 1 : 0)
        .description("1 while the admitter is in shadow mode")
        .tags(tags)
        .register(registry);
    rising("sluice.actual.hits", "Hits of the real cache", control -> control.actualStats().hits())
        .register(registry);
    rising(
            "sluice.actual.written",
            "Size of the real cache's writes",
            control -> control.actualStats().bytesWritten())
        .baseUnit(BaseUnits.BYTES)
        .register(registry);
  }

  private static double balance(AdmitterControl admitter) {
    OptionalLong balance = admitter.stats().budgetBalance();
    return balance.isPresent() ? (double) balance.getAsLong() : Double.NaN;
  }

  private FunctionCounter.Builder<AdmitterControl> counter(
      String name, String description, ToLongFunction<AdmitterStats> count) {
    return rising(name, description, control -> count.applyAsLong(control.stats()));
  }

  /**
   * A failed write or a revised estimate lowers a count. Monitoring would take that for a restart,
   * and show the whole total as a spike, so the counter waits for the count to catch up.
   */
  private FunctionCounter.Builder<AdmitterControl> rising(
      String name, String description, ToLongFunction<AdmitterControl> count) {
    var highest = new AtomicLong();
    return FunctionCounter.builder(
            name,
            admitter,
            control -> (double) highest.accumulateAndGet(count.applyAsLong(control), Math::max))
        .description(description)
        .tags(tags);
  }
}
