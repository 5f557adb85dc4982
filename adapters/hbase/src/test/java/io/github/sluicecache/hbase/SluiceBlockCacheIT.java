package io.github.sluicecache.hbase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.internal.host.Host;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.hfile.CacheStats;
import org.apache.hadoop.hbase.util.VersionInfo;
import org.junit.jupiter.api.Test;

/** The cache that the coprocessor installs. */
class SluiceBlockCacheIT extends HBaseContract {
  @Override
  HBaseHost.Install install() {
    return HBaseHost.Install.COPROCESSOR;
  }

  /** Returns what the host read, wrote and counted. */
  private static List<Long> observe(HBaseHost host) throws Exception {
    var random = new SplittableRandom(1);
    for (int i = 0; i < 3000; i++) {
      host.read(random.nextInt(300), /* caching= */ i % 10 != 0);
      host.awaitWrites(0);
    }
    var seen = new ArrayList<>(List.of(host.fileReads.sum()));
    for (BlockCache tier : host.cache.getBlockCaches()) {
      CacheStats stats = tier.getStats();
      seen.addAll(
          List.of(
              stats.getHitCount(),
              stats.getMissCount(),
              stats.getDataHitCount(),
              tier.getBlockCount()));
    }
    return seen;
  }

  @Test
  void inShadowModeHBaseReadsWritesAndCountsAsItDoesAlone() throws Exception {
    List<Long> alone;
    try (var host =
        new HBaseHost(
            new Host.Setup(
                Files.createDirectory(directory.resolve("plain")), 500, ENTRIES, null))) {
      alone = observe(host);
    }
    try (HBaseHost host = open(conf -> {}, "shadow-mode", "true", "max-hit-loss", "0.5%")) {
      assertThat(observe(host)).isEqualTo(alone);
      assertThat(host.disk.getClass().getSimpleName())
          .as("what the web UI looks for")
          .isEqualTo("BucketCache");
      assertThat(bean().count("ActualBytesWritten"))
          .isCloseTo(host.disk.size(), withinPercentage(2));
    }
  }

  @Test
  void theSiteFileInTheDocsIsAccepted() throws Exception {
    Matcher site =
        Pattern.compile("```xml\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../../docs/hbase.md")));
    assertThat(site.find()).isTrue();
    var conf = new Configuration();
    String xml = site.group(1).replace("/ssd", directory.toString()).replace("409600", "64");
    conf.addResource(
        new ByteArrayInputStream(("<configuration>" + xml + "</configuration>").getBytes(UTF_8)));

    BlockCache cache = SluiceBlockCache.around(BlockCacheFactory.createBlockCache(conf), conf);
    try {
      assertThat(conf.getClass("hbase.coprocessor.regionserver.classes", null))
          .isEqualTo(SluiceCoprocessor.class);
      assertThat(bean().get("ShadowMode")).isEqualTo(true);
      assertThat(bean().get("MaxHitLoss")).isEqualTo(0.005);
      assertThat(bean().count("BudgetBalance")).isEqualTo(144_000_000_000L);
    } finally {
      cache.shutdown();
    }
    assertThat(directory.resolve("bucket.map.sluice")).isRegularFile();
  }

  @Test
  void aMapThatWouldOutspendTheBudgetGetsAWarning() throws Exception {
    Configuration conf =
        HBaseHost.site(new Host.Setup(directory, 500, ENTRIES, settings("write-budget", "10kB/s")));
    conf.set("hbase.bucketcache.persistent.path", directory.resolve("bucket.map").toString());
    BucketCacheSettings cache = BucketCacheSettings.read(conf);

    assertThat(cache.mapWarning(conf, 10_000).isPresent())
        .isEqualTo(VersionInfo.getVersion().startsWith("2.6"));
    conf.setLong("hbase.bucketcache.persist.intervalinmillis", 3_600_000);
    assertThat(cache.mapWarning(conf, 10_000)).isEmpty();
  }
}
