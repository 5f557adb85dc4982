package io.github.sluicecache.metrics;

import io.github.sluicecache.internal.util.Require;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Registers meters that read one source, which they hold weakly. */
record Meters<T>(MeterRegistry registry, T source, Tags tags, @Nullable String unit) {
  static Tags tags(String cacheName, Iterable<Tag> others) {
    return Tags.concat(
        Require.present("tags", others), "cache", Require.present("cacheName", cacheName));
  }

  Meters<T> tagged(String key, String value) {
    return new Meters<>(registry, source, tags.and(key, value), unit);
  }

  Meters<T> inBytes() {
    return new Meters<>(registry, source, tags, "bytes");
  }

  /**
   * A failed write or a revised estimate lowers a count. Monitoring would take that for a restart,
   * and show the whole total as a spike, so the counter waits for the count to catch up.
   */
  void counter(String name, String description, ToLongFunction<T> count) {
    var highest = new AtomicLong();
    FunctionCounter.builder(
            name,
            source,
            from -> (double) highest.accumulateAndGet(count.applyAsLong(from), Math::max))
        .description(description)
        .baseUnit(unit)
        .tags(tags)
        .register(registry);
  }

  void gauge(String name, String description, ToDoubleFunction<T> value) {
    Gauge.builder(name, source, value)
        .description(description)
        .baseUnit(unit)
        .tags(tags)
        .register(registry);
  }
}
