package io.github.sluicecache.hbase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.host.Bean;
import io.github.sluicecache.host.Host;
import io.github.sluicecache.host.HostContract;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.HFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The shaded jar, alone beside HBase's own. */
class SluiceBucketCacheIT extends HostContract {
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
  protected Bean bean() {
    return new Bean("hbase");
  }

  private HBaseHost open(Consumer<Configuration> changes, String... settings) throws IOException {
    return new HBaseHost(new Host.Setup(directory, 500, ENTRIES, settings(settings)), changes);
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
  void indexAndBloomBlocksAreCachedWithNoBudgetLeft() throws Exception {
    try (HBaseHost host = open(conf -> {}, "write-budget", "1B/year")) {
      for (BlockType type : List.of(BlockType.LEAF_INDEX, BlockType.BLOOM_CHUNK, BlockType.DATA)) {
        var key = new BlockCacheKey(type.name(), 0, true, type);
        host.disk.cacheBlock(key, Blocks.of(type, 1000));
        host.awaitWrites(0);
        assertThat(host.disk.isAlreadyCached(key)).as("%s", type).hasValue(type != BlockType.DATA);
      }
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
      assertThat(bean().count("Invalidations")).isEqualTo(40);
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
      host.disk.cacheBlock(new BlockCacheKey("huge", 0), Blocks.of(BlockType.DATA, 100_000));
      host.awaitWrites(0);
      IntStream.range(0, 500)
          .parallel()
          .forEach(i -> host.disk.cacheBlock(new BlockCacheKey("burst", i), block));
      host.awaitWrites(0);

      long dropped = host.disk.getStats().getFailedInserts();
      assertThat(dropped).isPositive();
      assertThat(bean().count("FailedWrites")).isEqualTo(dropped + 1);
      assertThat(100_000_000 - bean().count("BudgetBalance"))
          .isCloseTo((500 - dropped) * block.getSerializedLength(), within(100L));
    }
  }

  @Test
  void theSiteFileInTheDocsInstallsIt() throws Exception {
    Matcher site =
        Pattern.compile("```xml\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../../docs/hbase.md")));
    assertThat(site.find()).isTrue();
    var conf = new Configuration();
    String xml = site.group(1).replace("/ssd", directory.toString()).replace("409600", "64");
    conf.addResource(
        new ByteArrayInputStream(("<configuration>" + xml + "</configuration>").getBytes(UTF_8)));
    BlockCache cache = BlockCacheFactory.createBlockCache(conf);
    try {
      assertThat(bean().get("ShadowMode")).isEqualTo(true);
      assertThat(bean().count("BudgetBalance")).isEqualTo(144_000_000_000L);
    } finally {
      cache.shutdown();
    }
    assertThat(directory.resolve("bucket.map.sluice")).isRegularFile();
  }
}
