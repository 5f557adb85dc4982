package io.github.sluicecache.hbase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.internal.host.Host;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sluice as HBase's external cache. */
class SluiceBucketCacheIT extends HBaseContract {
  @Override
  HBaseHost.Install install() {
    return HBaseHost.Install.EXTERNAL_CACHE;
  }

  private Configuration site() {
    Configuration conf = HBaseHost.site(new Host.Setup(directory, 500, ENTRIES, settings()));
    HBaseHost.useExternalCache(conf);
    return conf;
  }

  @ParameterizedTest
  @CsvSource({
    "hbase.bucketcache.ioengine,file:/absent/directory/bucket.cache,/absent/directory",
    "hbase.bucketcache.size,0.01,hbase.bucketcache.size",
    "hbase.bucketcache.single.factor,0.9,factor"
  })
  void aCacheThatCannotBeBuiltStopsTheServer(String key, String value, String reason) {
    Configuration conf = site();
    conf.set(key, value);

    assertThatThrownBy(() -> BlockCacheFactory.createBlockCache(conf)).hasMessageContaining(reason);
  }

  @Test
  void anEmptyCacheSurvivesARestart() {
    Configuration conf = site();
    conf.set("hbase.bucketcache.persistent.path", directory.resolve("bucket.map").toString());
    for (int start = 0; start < 2; start++) {
      BlockCache cache = BlockCacheFactory.createBlockCache(conf);
      assertThat(cache.getBlockCaches()).hasSize(2);
      cache.shutdown();
    }
  }

  @Test
  void aSnapshotScanGetsTheHeapCacheAlone() {
    Configuration conf = site();
    conf.unset("hbase.bucketcache.ioengine");
    BlockCache cache = BlockCacheFactory.createBlockCache(conf);

    assertThat(cache).isInstanceOf(org.apache.hadoop.hbase.io.hfile.IndexOnlyLruBlockCache.class);
    cache.shutdown();
  }
}
