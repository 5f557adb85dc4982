package io.github.sluicecache.hbase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.internal.host.Bean;
import io.github.sluicecache.internal.host.Host;
import io.github.sluicecache.internal.host.HostContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.apache.hadoop.hbase.io.hfile.BlockType;
import org.apache.hadoop.hbase.io.hfile.CacheConfig;
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.HFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What Sluice must do in HBase however it is installed, run with the shaded jar alone beside
 * HBase's own.
 */
abstract class HBaseContract extends HostContract {
  abstract HBaseHost.Install install();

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
                setup.directory().resolve("bucket.map").toString()),
        install());
  }

  @Override
  protected Bean bean() {
    return new Bean("hbase");
  }

  HBaseHost open(Consumer<Configuration> changes, String... settings) throws IOException {
    return new HBaseHost(
        new Host.Setup(directory, 500, ENTRIES, settings(settings)), changes, install());
  }

  @Test
  void theJarIsSmallAndHoldsNoClassOfAnotherProject() throws Exception {
    Path path =
        Path.of(
            SluiceBucketCache.class.getProtectionDomain().getCodeSource().getLocation().toURI());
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
      IntStream.range(0, 10)
          .forEach(i -> host.cache.cacheBlock(new BlockCacheKey("meta", i), block, true, false));
      host.awaitWrites(0);

      assertThat(IntStream.range(0, 10))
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
      assertThat(bean().count("Invalidations")).isBetween(40L, 42L);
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
          .isCloseTo((500 - dropped) * block.getSerializedLength(), within(100L));
    }
  }
}
