package io.github.sluicecache.trino;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import alluxio.client.file.cache.CacheManager;
import alluxio.metrics.MetricKey;
import alluxio.metrics.MetricsSystem;
import io.airlift.units.DataSize;
import io.github.sluicecache.alluxio.SluiceCacheManager;
import io.opentelemetry.api.OpenTelemetry;
import io.trino.filesystem.Location;
import io.trino.filesystem.TrinoInput;
import io.trino.filesystem.TrinoInputFile;
import io.trino.filesystem.TrinoInputStream;
import io.trino.filesystem.alluxio.AlluxioCacheStats;
import io.trino.filesystem.alluxio.AlluxioConfigurationFactory;
import io.trino.filesystem.alluxio.AlluxioFileSystemCache;
import io.trino.filesystem.alluxio.AlluxioFileSystemCacheConfig;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Trino's own cache classes, with the patch in the docs applied by reflection. The files are
 * synthetic.
 */
class TrinoCacheTest {
  private static final int PAGE = 64 << 10;
  private static final int FILE = 64 * PAGE;
  private static final String PREFIX = "alluxio.user.client.cache.sluice.";

  /** The floor is cautious for longer than these tests run, which would hide a miscounted piece. */
  private static final Map<String, String> WITHOUT_A_FLOOR = Map.of("write-penalty", "0.5");

  @TempDir Path directory;
  private AlluxioFileSystemCache cache;
  private long fetched;
  private int coldFiles;

  /** Opens a cache of 1,000 pages, with Sluice unless its settings are null. */
  private void open(Map<String, String> sluice) throws Exception {
    var config =
        new AlluxioFileSystemCacheConfig()
            .setCacheDirectories(List.of(Files.createTempDirectory(directory, "cache").toString()))
            .setMaxCacheSizes(List.of(DataSize.ofBytes(1000L * PAGE)))
            .setCachePageSize(DataSize.ofBytes(PAGE));
    cache =
        new AlluxioFileSystemCache(
            OpenTelemetry.noop().getTracer("test"), config, new AlluxioCacheStats());
    Field field = AlluxioFileSystemCache.class.getDeclaredField("cacheManager");
    field.setAccessible(true);
    var plain = (CacheManager) field.get(cache);
    while (plain.state() != CacheManager.State.READ_WRITE) {
      Thread.sleep(10);
    }
    if (sluice != null) {
      sluice.forEach((key, value) -> System.setProperty(PREFIX + key, value));
      field.set(cache, SluiceCacheManager.wrap(plain, AlluxioConfigurationFactory.create(config)));
      sluice.keySet().forEach(key -> System.clearProperty(PREFIX + key));
    }
    startCounting();
  }

  @AfterEach
  void close() throws Exception {
    cache.shutdown();
  }

  private void startCounting() {
    fetched = 0;
    MetricsSystem.resetAllMetrics();
  }

  private static long written() {
    return MetricsSystem.meter(MetricKey.CLIENT_CACHE_BYTES_WRITTEN_CACHE.getName()).getCount();
  }

  private void read(String name, int piece) throws IOException {
    try (TrinoInput in = cache.cacheInput(new RemoteFile(name), name)) {
      var bytes = new byte[piece];
      for (int at = 0; at < FILE; at += piece) {
        int length = Math.min(piece, FILE - at);
        in.readFully(at, bytes, 0, length);
        assertThat(bytes[length - 1]).isEqualTo(content(name, at + length - 1));
      }
    }
  }

  private void scan(int files, int piece) throws IOException {
    for (int i = 0; i < files; i++) {
      read("cold" + coldFiles++, piece);
    }
  }

  private void hotTableAmongScans(int piece) throws IOException {
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < 3 * 8; i++) {
        read("hot" + i % 8, piece);
      }
      scan(24, piece);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {PAGE / 16, PAGE / 8, 20_000, PAGE, 3 * PAGE / 2, 8 * PAGE, FILE})
  void aOneOffScanIsFetchedOnceAndHardlyWritten(int piece) throws Exception {
    open(WITHOUT_A_FLOOR);
    scan(50, PAGE);
    startCounting();
    scan(32, piece);

    assertThat(fetched).isEqualTo(32L * FILE);
    assertThat(written()).isLessThan(32L * FILE / 10);
  }

  @ParameterizedTest
  @ValueSource(ints = {PAGE / 8, PAGE, 8 * PAGE})
  void aHotTableStaysCachedAmongScans(int piece) throws Exception {
    open(WITHOUT_A_FLOOR);
    hotTableAmongScans(piece);
    startCounting();
    hotTableAmongScans(piece);

    assertThat(fetched).isLessThanOrEqualTo(300 << 20);
  }

  @Test
  void withTheBudgetSpentSmallReadsFetchNothingTwice() throws Exception {
    open(Map.of("write-budget", "1B/day"));
    scan(8, PAGE / 16);

    assertThat(fetched).isEqualTo(8L * FILE);
  }

  @ParameterizedTest
  @ValueSource(ints = {PAGE / 8, 8 * PAGE})
  void inShadowModeTrinoFetchesAndWritesAsItDoesAloneAndTheBeanAgrees(int piece) throws Exception {
    open(null);
    hotTableAmongScans(piece);
    List<Long> alone = List.of(fetched, written());
    cache.shutdown();
    open(Map.of("shadow-mode", "true"));
    hotTableAmongScans(piece);

    assertThat(List.of(fetched, written())).isEqualTo(alone);
    assertThat((long) bean("ActualBytesWritten")).isCloseTo(written(), withinPercentage(2));
    assertThat((double) bean("ActualHitRatio"))
        .isCloseTo(1 - (double) fetched / (144.0 * FILE), within(0.02));
  }

  private static Object bean(String attribute) throws Exception {
    return ManagementFactory.getPlatformMBeanServer()
        .getAttribute(
            new javax.management.ObjectName("io.github.sluicecache:type=Admitter,name=alluxio"),
            attribute);
  }

  private static byte content(String name, long position) {
    return (byte) (name.hashCode() + position / 512);
  }

  private final class RemoteFile implements TrinoInputFile, TrinoInput {
    private final String name;

    RemoteFile(String name) {
      this.name = name;
    }

    @Override
    public void readFully(long position, byte[] into, int offset, int length) {
      fetched += length;
      for (int i = 0; i < length; i += 512) {
        Arrays.fill(
            into, offset + i, offset + Math.min(length, i + 512), content(name, position + i));
      }
    }

    @Override
    public int readTail(byte[] into, int offset, int length) {
      throw new UnsupportedOperationException("the cache reads only whole pages");
    }

    @Override
    public TrinoInput newInput() {
      return this;
    }

    @Override
    public TrinoInputStream newStream() {
      throw new UnsupportedOperationException("only inputs are opened");
    }

    @Override
    public long length() {
      return FILE;
    }

    @Override
    public Instant lastModified() {
      return Instant.EPOCH;
    }

    @Override
    public boolean exists() {
      return true;
    }

    @Override
    public Location location() {
      return Location.of("memory:///" + name);
    }

    @Override
    public void close() {}
  }
}
