package io.github.sluicecache.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.CacheStore;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class WrapperMetricsTest {
  @Test
  void showsAnOutageAndItsPendingRemovals() {
    var down = new AtomicBoolean();
    var map =
        new HashMap<Long, String>() {
          @Override
          public String remove(Object key) {
            if (down.get()) {
              throw new IllegalStateException("the disk is down");
            }
            return super.remove(key);
          }
        };
    var cache =
        AdmittingCache.builder(CacheStore.of(map), Admitter.builder().capacity(10).<Long>build())
            .tolerateStoreFailures()
            .build();
    var registry = new SimpleMeterRegistry();
    new WrapperMetrics(cache, "ssd", List.of()).bindTo(registry);
    cache.put(1L, "one");
    down.set(true);
    cache.invalidate(1L);

    assertThat(registry.get("sluice.pending.removals").gauge().value()).isEqualTo(1);
    assertThat(registry.get("sluice.store.failures").functionCounter().count()).isPositive();
    assertThat(registry.get("sluice.deletes").functionCounter().count()).isEqualTo(1);

    down.set(false);
    cache.flush();
    assertThat(registry.get("sluice.pending.removals").gauge().value()).isZero();
  }
}
