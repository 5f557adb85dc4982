package io.github.sluicecache.hbase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.internal.host.Bean;
import io.github.sluicecache.internal.host.Host;
import io.github.sluicecache.internal.host.HostSettings;
import io.github.sluicecache.internal.host.Traffic;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FaultTest {
  @Test
  void aFaultInSluiceFailsNoRead(@TempDir Path directory) throws Exception {
    var broken = new AtomicBoolean();
    Function<Configuration, BlockCache> factory =
        conf -> {
          BucketCacheSettings cache = BucketCacheSettings.read(conf);
          HostSettings settings = cache.admitter(conf);
          settings.builder().ticker(() -> broken.get() ? Math.toIntExact(Long.MAX_VALUE) : 0);
          return new SluiceBlockCache(
              BlockCacheFactory.createBlockCache(conf).getBlockCaches(), conf, cache, settings);
        };
    try (var host =
        new HBaseHost(
            new Host.Setup(directory, 2000, 600, Map.of("write-budget", "1GB/s")),
            conf -> {},
            factory)) {
      broken.set(true);
      long reads = Traffic.race(host, 2000, 1000);
      assertThat(new Bean("hbase").count("Faults")).isGreaterThan(100);
      assertThat(host.hits()).isGreaterThan(reads / 3);
    }
  }

  @Test
  void anotherVersionIsRefusedByName() {
    BucketCacheSettings.requireSupported("2.5.13-hadoop3");
    assertThatThrownBy(() -> BucketCacheSettings.requireSupported("3.0.0"))
        .hasMessageContainingAll("2.5.5 to 2.6", "3.0.0");
    assertThatThrownBy(() -> BucketCacheSettings.requireSupported("2.5.0-hadoop3"))
        .hasMessageContaining("2.5.0");
  }
}
