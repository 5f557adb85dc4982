package io.github.sluicecache.metrics;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.support.Require;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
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
  }

  private FunctionCounter.Builder<AdmitterControl> counter(
      String name, String description, ToLongFunction<AdmitterStats> count) {
    return FunctionCounter.builder(
            name, admitter, control -> (double) count.applyAsLong(control.stats()))
        .description(description)
        .tags(tags);
  }
}
