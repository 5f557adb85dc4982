package io.github.sluicecache.hbase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.sluicecache.internal.host.Bean;
import io.github.sluicecache.internal.host.Host;
import io.github.sluicecache.internal.host.HostContract;
import io.github.sluicecache.internal.host.Traffic;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.apache.hadoop.hbase.io.hfile.BlockType;
import org.apache.hadoop.hbase.io.hfile.CacheConfig;
import org.apache.hadoop.hbase.io.hfile.CacheStats;
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.HFile;
import org.apache.hadoop.hbase.util.VersionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Sluice must do in HBase, run with the shaded jar alone beside HBase's own. */
class SluiceBlockCacheIT extends HostContract {

  @Override
  protected double spendableShare() {
    return 0.9;
  }

  @Override
  protected HBaseHost open(Host.Setup setup) throws IOException {
    return new HBaseHost(
        setup,
        conf ->
            conf.set(
                "hbase.bucketcache.persistent.path",
                setup.directory().resolve("bucket.map").toString()));
  }

  @Override
  protected long writeOverhead() {
    return BucketCacheSettings.WRITE_OVERHEAD;
  }

  @Override
  protected Bean bean() {
    return new Bean("hbase");
  }

  HBaseHost open(Consumer<Configuration> changes, String... settings) throws IOException {
    return new HBaseHost(new Host.Setup(directory, 500, ENTRIES, settings(settings)), changes);
  }

  @Test
  void theJarIsSmallAndHoldsNoClassOfAnotherProject() throws Exception {
    Path path =
        Path.of(
            SluiceCoprocessor.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    try (var jar = new JarFile(path.toFile())) {
      assertThat(jar.stream().filter(entry -> !entry.isDirectory()).map(JarEntry::getName))
          .allMatch(
              name ->
                  name.startsWith("io/github/sluicecache/")
                      || name.matches("META-INF/(LICENSE|MANIFEST.MF)"));
    }
    assertThat(Files.size(path)).isLessThan(2 << 20);
    assertThatThrownBy(() -> Class.forName("it.unimi.dsi.fastutil.HashCommon"))
        .isInstanceOf(ClassNotFoundException.class);
  }

  @ParameterizedTest
  @CsvSource({
    "hbase.bucketcache.ioengine,ssd",
    "hbase.bucketcache.size,lots",
    "hbase.bucketcache.bucket.sizes,1000"
  })
  void aBadSettingOfTheCacheItselfFailsByNameToo(String key, String value) {
    assertThatThrownBy(() -> open(conf -> conf.set(key, value))).hasMessageContaining(key);
  }

  @Test
  void indexAndBloomBlocksStayOnTheHeapWhateverTheBudget() throws Exception {
    try (HBaseHost host = open(conf -> {}, "write-budget", "1B/year")) {
      for (BlockType type : List.of(BlockType.LEAF_INDEX, BlockType.BLOOM_CHUNK)) {
        var key = new BlockCacheKey(type.name(), 0, true, type);
        host.cache.cacheBlock(key, Blocks.of(type, 1000), false);
        assertThat(host.cache.getBlock(key, true, false, true)).isNotNull();
      }
      assertThat(host.disk.getBlockCount()).isZero();
    }
  }

  /**
   * Sixteen threads read each of 20 cold blocks at once from a slow file, and then one reads
   * another 20 twice.
   */
  static long fileReadsOfAHerd(HBaseHost host) throws Exception {
    host.read(499);
    host.fileReads.reset();
    host.readNanos = 10_000_000;
    var start = new CyclicBarrier(16);
    ExecutorService pool = Executors.newFixedThreadPool(16);
    Callable<Void> reader =
        () -> {
          for (int key = 0; key < 20; key++) {
            start.await();
            host.read(key);
          }
          return null;
        };
    for (Future<Void> result : pool.invokeAll(Collections.nCopies(16, reader))) {
      result.get();
    }
    pool.shutdown();
    for (int i = 0; i < 40; i++) {
      host.read(100 + i / 2);
    }
    return host.fileReads.sum();
  }

  @ParameterizedTest
  @CsvSource({"shadow-mode,true", "policy,reject-first", "write-budget,1B/year"})
  void neitherAHerdNorOneReaderReadsABlockTwice(String key, String value) throws Exception {
    try (HBaseHost host = open(conf -> {}, key, value)) {
      assertThat(fileReadsOfAHerd(host)).isEqualTo(40);
      assertThat((double) bean().get("ActualHitRatio")).isCloseTo(1 - 41.0 / 361, within(0.02));
    }
  }

  @Test
  void aSpentBudgetStillHasRoomForInMemoryBlocks() throws Exception {
    try (HBaseHost host = open(conf -> {}, "write-budget", "1MB/year")) {
      Cacheable block = Blocks.of(BlockType.DATA, 8000);
      IntStream.range(0, 500)
          .forEach(
              i -> host.cache.cacheBlock(new BlockCacheKey("prefetched", i), block, false, false));
      IntStream.range(0, 5)
          .forEach(i -> host.cache.cacheBlock(new BlockCacheKey("meta", i), block, true, false));
      host.awaitWrites(0);

      assertThat(IntStream.range(0, 5))
          .allMatch(
              i -> host.disk.getBlock(new BlockCacheKey("meta", i), false, false, false) != null);
      assertThat(bean().count("RefusedByBudget")).isGreaterThan(350);
    }
  }

  @Test
  @Timeout(60)
  void prefetchCacheOnWriteAndUncachedScansAreNotDemand() throws Exception {
    try (HBaseHost host = open(conf -> {}, "policy", "reject-first")) {
      host.conf.setBoolean(CacheConfig.CACHE_BLOCKS_ON_WRITE_KEY, true);
      host.write("flushed", 50, host.caching());
      host.write("opened", 70, CacheConfig.DISABLED);
      host.conf.setBoolean(CacheConfig.PREFETCH_BLOCKS_ON_OPEN_KEY, true);
      try (HFile.Reader reader = host.open("opened")) {
        while (!reader.prefetchComplete()) {
          Thread.sleep(10);
        }
      }
      host.read(1, false);
      host.read(1, false);
      host.awaitWrites(0);
      assertThat(bean().requests()).isZero();
      assertThat(bean().count("Admitted")).isEqualTo(120);

      host.read(1);
      assertThat(bean().count("Refused")).isEqualTo(1);
    }
  }

  @Test
  void theBlocksOfAFileThatIsGoneAreInvalidated() throws Exception {
    try (HBaseHost host = open(conf -> {}, "policy", "always")) {
      for (int key = 0; key < 40; key++) {
        host.read(key);
      }
      host.awaitWrites(0);
      host.open("data").close(/* evictOnClose= */ true);
      assertThat(bean().count("Deletes")).isBetween(40L, 42L);
      assertThat(host.disk.getBlockCount()).isZero();
    }
  }

  @Test
  void writesThatHBaseDropsAreRefunded() throws Exception {
    Consumer<Configuration> narrow =
        conf -> {
          conf.setInt("hbase.bucketcache.writer.threads", 1);
          conf.setInt("hbase.bucketcache.writer.queuelength", 1);
        };
    try (HBaseHost host = open(narrow, "write-budget", "100MB/year")) {
      Cacheable block = Blocks.of(BlockType.DATA, 1000);
      host.cache.cacheBlock(
          new BlockCacheKey("huge", 0), Blocks.of(BlockType.DATA, 100_000), false, false);
      host.awaitWrites(0);
      IntStream.range(0, 500)
          .parallel()
          .forEach(i -> host.cache.cacheBlock(new BlockCacheKey("burst", i), block, false, false));
      host.awaitWrites(0);

      long dropped = host.disk.getStats().getFailedInserts();
      assertThat(dropped).isPositive();
      assertThat(bean().count("FailedWrites")).isEqualTo(dropped + 1);
      assertThat(100_000_000 - bean().count("BudgetBalance"))
          .isCloseTo(
              (500 - dropped) * (block.getSerializedLength() + writeOverhead()), within(100L));
    }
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

  @Test
  @Timeout(60)
  void prefetchStopsWhenTheBudgetWouldRefuseIt() throws Exception {
    assumeTrue(VersionInfo.getVersion().startsWith("2.6"), "2.5 never asks");
    try (HBaseHost host = open(conf -> {}, "write-budget", "500kB/year")) {
      host.write("opened", 400, CacheConfig.DISABLED);
      host.conf.setBoolean(CacheConfig.PREFETCH_BLOCKS_ON_OPEN_KEY, true);
      try (HFile.Reader reader = host.open("opened")) {
        while (!reader.prefetchComplete()) {
          Thread.sleep(10);
        }
      }
      assertThat(bean().count("Admitted")).isPositive();
      assertThat(bean().count("RefusedByBudget")).isLessThan(2);
    }
  }

  @Test
  void aCacheThatACrashHasEmptiedIsFilledAgainAtOnce() throws Exception {
    assumeTrue(VersionInfo.getVersion().startsWith("2.5"), "2.6 keeps its map through a crash");
    try (Host host = open("policy", "fomo", "seed", "1")) {
      Traffic.race(host, KEYS, 2000);
    }
    Files.delete(directory.resolve("bucket.map"));
    try (Host host = open("policy", "fomo", "seed", "1")) {
      for (int key = 0; key < 100; key++) {
        host.read(key);
      }
      assertThat(bean().count("Admitted")).isEqualTo(100);
    }
  }

  /** Sluice's baseline is LRU, so a release of HBase that resisted scans would need a new look. */
  @Test
  void bucketCacheBehavesAsLru() throws Exception {
    var random = new SplittableRandom(1);
    var lru = new LinkedHashSet<Integer>();
    int lruHits = 0;
    int reads = 12_000;
    try (var host = new HBaseHost(new Host.Setup(directory, KEYS, ENTRIES, null))) {
      for (int i = 0; i < reads; i++) {
        // Hot keys between scans, of which a cache that resists scans would keep nearly all.
        int key = i / 800 % 2 == 0 ? random.nextInt(300) : 300 + i % (KEYS - 300);
        host.read(key);
        host.awaitWrites(50);
        lruHits += lru.remove(key) ? 1 : 0;
        lru.add(key);
        if (lru.size() > ENTRIES * 9 / 10) {
          lru.remove(lru.iterator().next());
        }
      }
      assertThat((double) host.hits() / reads).isCloseTo((double) lruHits / reads, within(0.02));
    }
  }
}
