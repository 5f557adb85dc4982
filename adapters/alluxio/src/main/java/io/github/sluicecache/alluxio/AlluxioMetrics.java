package io.github.sluicecache.alluxio;

import alluxio.client.file.CacheContext;
import alluxio.metrics.MetricKey;
import alluxio.metrics.MetricsSystem;

/** Keeps up the metrics that Alluxio's own manager would have, where the adapter does its work. */
final class AlluxioMetrics {
  private AlluxioMetrics() {}

  static void countExternalRead(CacheContext context, int bytes, long nanos) {
    countBytes(MetricKey.CLIENT_CACHE_BYTES_REQUESTED_EXTERNAL, context, bytes);
    increment(MetricKey.CLIENT_CACHE_EXTERNAL_REQUESTS);
    context.incrementCounter(
        MetricKey.CLIENT_CACHE_PAGE_READ_EXTERNAL_TIME_NS.getMetricName(),
        CacheContext.StatsUnit.NANO,
        nanos);
  }

  static void countCacheRead(CacheContext context, int bytes) {
    countBytes(MetricKey.CLIENT_CACHE_BYTES_READ_CACHE, context, bytes);
  }

  static void increment(MetricKey key) {
    update("counter", key, "inc", 1);
  }

  private static void countBytes(MetricKey key, CacheContext context, int bytes) {
    update("meter", key, "mark", bytes);
    context.incrementCounter(key.getMetricName(), CacheContext.StatsUnit.BYTE, bytes);
  }

  /** By reflection, because Alluxio's shaded client moves the classes of its metrics. */
  private static void update(String kind, MetricKey key, String method, long amount) {
    try {
      Object metric = MetricsSystem.class.getMethod(kind, String.class).invoke(null, key.getName());
      metric.getClass().getMethod(method, long.class).invoke(metric, amount);
    } catch (ReflectiveOperationException ignored) {
      // A metric is not worth failing a read for.
    }
  }
}
