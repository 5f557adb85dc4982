package io.github.sluicecache.metrics;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.cache.CacheWrapper;
import io.github.sluicecache.cache.LowerTier;
import io.github.sluicecache.cache.StoreStats;
import io.github.sluicecache.cache.TieredCache;
import io.github.sluicecache.internal.util.Require;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.function.Function;

/** Binds a wrapper's meters, along with the {@link AdmitterMetrics} of its admitter. */
public final class WrapperMetrics implements MeterBinder {
  private final Object wrapper;
  private final Function<Object, StoreStats> stats;
  private final AdmitterMetrics admitter;
  private final Tags tags;

  /**
   * Creates a binder for a cache of one tier or two.
   *
   * @param cache the cache to report on, which the meters hold weakly
   * @param cacheName the value of the tag {@code cache}
   * @param tags further tags for every meter
   */
  public WrapperMetrics(CacheWrapper<?, ?> cache, String cacheName, Iterable<Tag> tags) {
    this(
        cache,
        each -> ((CacheWrapper<?, ?>) each).storeStats(),
        Require.present("cache", cache).admitter(),
        cacheName,
        tags);
  }

  /**
   * Creates a binder for a tier beneath your own RAM cache.
   *
   * @param tier the tier to report on, which the meters hold weakly
   * @param cacheName the value of the tag {@code cache}
   * @param tags further tags for every meter
   */
  public WrapperMetrics(LowerTier<?, ?> tier, String cacheName, Iterable<Tag> tags) {
    this(
        tier,
        each -> ((LowerTier<?, ?>) each).storeStats(),
        Require.present("tier", tier).admitter(),
        cacheName,
        tags);
  }

  private WrapperMetrics(
      Object wrapper,
      Function<Object, StoreStats> stats,
      AdmitterControl admitter,
      String cacheName,
      Iterable<Tag> tags) {
    this.wrapper = wrapper;
    this.stats = stats;
    this.admitter = new AdmitterMetrics(admitter, cacheName, tags);
    this.tags = Meters.tags(cacheName, tags);
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    admitter.bindTo(registry);
    bindStore(new Meters<>(registry, wrapper, tags, null), stats);
    if (wrapper instanceof TieredCache<?, ?> tiered) {
      bindTiers(new Meters<>(registry, tiered, tags, null));
    }
  }

  private static void bindStore(Meters<Object> meters, Function<Object, StoreStats> stats) {
    String failures = "Calls to the store that threw";
    meters
        .tagged("kind", "read")
        .counter("sluice.store.failures", failures, each -> stats.apply(each).failedReads());
    meters
        .tagged("kind", "write")
        .counter("sluice.store.failures", failures, each -> stats.apply(each).failedWrites());
    meters.counter(
        "sluice.queue.dropped",
        "Admitted writes for which the queue had no room",
        each -> stats.apply(each).droppedWrites());
    meters
        .inBytes()
        .gauge(
            "sluice.queue.used",
            "Room in the write queue that is in use",
            each -> (double) stats.apply(each).queuedBytes());
    meters.gauge(
        "sluice.pending.removals",
        "Stale copies that the store has yet to remove",
        each -> (double) stats.apply(each).pendingRemovals());
  }

  private static void bindTiers(Meters<TieredCache<?, ?>> meters) {
    String reads = "Reads of a cache with two tiers";
    meters
        .tagged("result", "ram")
        .counter("sluice.tiered.reads", reads, cache -> cache.stats().ramHits());
    meters
        .tagged("result", "disk")
        .counter("sluice.tiered.reads", reads, cache -> cache.stats().diskHits());
    meters
        .tagged("result", "miss")
        .counter("sluice.tiered.reads", reads, cache -> cache.stats().misses());
    meters.gauge(
        "sluice.ram.entries", "Items that RAM holds", cache -> (double) cache.stats().ramEntries());
  }
}
