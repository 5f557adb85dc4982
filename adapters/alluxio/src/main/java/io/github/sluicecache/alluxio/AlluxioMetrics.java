package io.github.sluicecache.alluxio;

import alluxio.client.file.CacheContext;
import alluxio.metrics.MetricKey;
import alluxio.metrics.MetricsSystem;

/** Keeps up the metrics that Alluxio's own {@code getAndLoad} would have. */
final class ExternalReads {
  private ExternalReads() {}

  static void count(CacheContext context, int bytes, long nanos) {
    MetricKey requested = MetricKey.CLIENT_CACHE_BYTES_REQUESTED_EXTERNAL;
    MetricsSystem.meter(requested.getName()).mark(bytes);
    MetricsSystem.counter(MetricKey.CLIENT_CACHE_EXTERNAL_REQUESTS.getName()).inc();
    context.incrementCounter(requested.getMetricName(), CacheContext.StatsUnit.BYTE, bytes);
    context.incrementCounter(
        MetricKey.CLIENT_CACHE_PAGE_READ_EXTERNAL_TIME_NS.getMetricName(),
        CacheContext.StatsUnit.NANO,
        nanos);
  }
}
