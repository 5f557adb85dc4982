package io.github.sluicecache.alluxio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import alluxio.client.file.CacheContext;
import alluxio.client.file.cache.CacheManager;
import alluxio.client.file.cache.LocalCacheFileInStream;
import alluxio.client.quota.CacheQuota;
import alluxio.client.quota.CacheScope;
import alluxio.file.ByteArrayTargetBuffer;
import alluxio.metrics.MetricKey;
import alluxio.metrics.MetricsSystem;
import io.github.sluicecache.internal.host.Bean;
import io.github.sluicecache.internal.host.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the same work on plain Alluxio and with Sluice. */
class BesidePlainAlluxioTest {
  private static final int PAGE = Host.VALUE_BYTES;
  private static final Map<String, String> SHADOW = Map.of("shadow-mode", "true");
  private static final Map<String, String> REFUSING = Map.of("policy", "reject-first");
  private static final Map<String, String> SPENT = Map.of("write-budget", "1B/year");

  private final Bean bean = new Bean("alluxio");
  @TempDir Path directory;

  private AlluxioHost open(Map<String, String> sluice, Map<String, String> alluxio)
      throws IOException {
    MetricsSystem.resetAllMetrics();
    return new AlluxioHost(
        new Host.Setup(Files.createTempDirectory(directory, "cache"), 0, 600, sluice), alluxio);
  }

  private static long meter(MetricKey key) {
    return MetricsSystem.meter(key.getName()).getCount();
  }

  /** Scans some files in pieces that may overlap. */
  private static void scan(AlluxioHost host, int files, int piece, int step) throws IOException {
    for (int file = 0; file < files; file++) {
      try (var in = host.open(100 * file, CacheContext.defaults())) {
        for (long at = 0; at + piece <= 100 * PAGE; at += step) {
          in.positionedRead(at, new byte[piece], 0, piece);
        }
      }
    }
  }

  private static List<Object> unusualCalls(CacheManager cache) {
    var id = AlluxioHost.page(5000);
    Supplier<ByteArrayTargetBuffer> buffer = () -> new ByteArrayTargetBuffer(new byte[16], 0);
    return List.of(
        cache.get(id, 0, 16, new byte[16], 0, null),
        cache.get(id, 2 * PAGE, 16, new byte[16], 0),
        cache.getAndLoad(
            id,
            0,
            16,
            buffer.get(),
            CacheContext.defaults(),
            () -> {
              throw new IllegalStateException("the remote is down");
            }),
        cache.getAndLoad(id, 0, 16, buffer.get(), CacheContext.defaults(), () -> new byte[PAGE]),
        cache.getAndLoad(id, 16, 16, buffer.get(), CacheContext.defaults(), () -> new byte[PAGE]));
  }

  private List<Object> observe(Map<String, String> sluice) throws IOException {
    try (AlluxioHost host = open(sluice, Map.of())) {
      scan(host, 3, PAGE / 8, PAGE / 8);
      scan(host, 8, PAGE / 8 + 64, PAGE / 8);
      return List.of(
          unusualCalls(host.cache),
          host.fetches.sum(),
          Stream.of(
                  MetricKey.CLIENT_CACHE_BYTES_READ_CACHE,
                  MetricKey.CLIENT_CACHE_BYTES_REQUESTED_EXTERNAL,
                  MetricKey.CLIENT_CACHE_BYTES_WRITTEN_CACHE)
              .map(BesidePlainAlluxioTest::meter)
              .toList(),
          Stream.of(MetricKey.CLIENT_CACHE_HIT_REQUESTS, MetricKey.CLIENT_CACHE_EXTERNAL_REQUESTS)
              .map(key -> MetricsSystem.counter(key.getName()).getCount())
              .toList());
    }
  }

  @Test
  void inShadowModeAlluxioFetchesAnswersAndCountsAsItDoesAlone() throws IOException {
    assertThat(observe(SHADOW)).isEqualTo(observe(null));
  }

  @Test
  void whenEnforcingUnusualCallsGetTheSameAnswers() throws IOException {
    assertThat(observe(REFUSING).get(0)).isEqualTo(observe(null).get(0));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 64})
  void aScanFetchesEachPageOnceAndAlluxioCountsEveryByte(int overlap) throws IOException {
    for (Map<String, String> sluice : List.of(REFUSING, SPENT)) {
      try (AlluxioHost host = open(sluice, Map.of())) {
        scan(host, 3, PAGE / 8 + overlap, PAGE / 8);

        assertThat(host.fetches.sum()).isEqualTo(300);
        assertThat(meter(MetricKey.CLIENT_CACHE_BYTES_WRITTEN_CACHE)).isZero();
        assertThat(
                meter(MetricKey.CLIENT_CACHE_BYTES_READ_CACHE)
                    + meter(MetricKey.CLIENT_CACHE_BYTES_REQUESTED_EXTERNAL))
            .isCloseTo(2400L * (PAGE / 8 + overlap), withinPercentage(1));
      }
    }
  }

  /** Their 4,500 pages are more than the memory holds, and the rest must go to the disk. */
  @Test
  void manyScansAtOnceFetchEachPageOnce() throws IOException {
    try (AlluxioHost host = open(REFUSING, Map.of())) {
      List<LocalCacheFileInStream> scans =
          IntStream.range(0, 4500)
              .mapToObj(file -> host.open(100 * file, CacheContext.defaults()))
              .toList();
      for (int piece = 0; piece < 4; piece++) {
        for (LocalCacheFileInStream in : scans) {
          assertThat(in.read(new byte[PAGE / 4], 0, PAGE / 4)).isEqualTo(PAGE / 4);
        }
      }

      assertThat(host.fetches.sum()).isEqualTo(4500);
      assertThat(bean.count("Admitted")).isBetween(1L, 600L);
    }
  }

  @Test
  void aPageInMemoryDoesNotOutliveAlluxiosTimeToLive() throws Exception {
    try (AlluxioHost host =
            open(REFUSING, Map.of("ttl.enabled", "true", "ttl.threshold.seconds", "1"));
        var in = host.open(0, CacheContext.defaults())) {
      in.positionedRead(0, new byte[16], 0, 16);
      Thread.sleep(1000);
      in.positionedRead(100, new byte[16], 0, 16);

      assertThat(host.fetches.sum()).isEqualTo(2);
    }
  }

  @Test
  void putsOfACachedPageAreNoWrites() throws IOException {
    try (AlluxioHost host = open(Map.of(), Map.of())) {
      IntStream.range(0, 100)
          .forEach(i -> assertThat(host.cache.put(AlluxioHost.page(0), Host.value(0))).isTrue());

      assertThat(bean.count("ActualBytesWritten")).isEqualTo(PAGE);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"async.write.enabled", "async.restore.enabled", "quota.enabled"})
  void theBeanAgreesWithAlluxioUnderItsOtherSettings(String setting) throws Exception {
    try (AlluxioHost host = open(Map.of("max-hit-loss", "0.5%"), Map.of(setting, "true"))) {
      var random = new SplittableRandom(1);
      for (int i = 0; i < 10_000; i++) {
        int key = random.nextInt(random.nextBoolean() ? 200 : 4000);
        var context =
            CacheContext.defaults()
                .setCacheScope(CacheScope.create("schema.table"))
                .setCacheQuota(new CacheQuota(Map.of(CacheScope.Level.TABLE, 300L * PAGE)));
        try (var in = host.open(key, context)) {
          var value = new byte[PAGE];
          in.positionedRead((long) (key % 100) * PAGE, value, 0, PAGE);
          Host.check(key, value);
        }
      }
      host.awaitWrites(0);

      assertThat(bean.count("Misses")).isCloseTo(host.fetches.sum(), withinPercentage(2));
      assertThat(bean.count("ActualBytesWritten"))
          .isCloseTo(meter(MetricKey.CLIENT_CACHE_BYTES_WRITTEN_CACHE), withinPercentage(2));
      assertThat((double) bean.get("HitRatio")).isGreaterThan(0.3);
    }
  }

  @Test
  void aReadThatOverlapsAnEarlierOneFetchesNothing() throws IOException {
    try (AlluxioHost host = open(SPENT, Map.of())) {
      for (int round = 0; round < 2; round++) {
        scan(host, 6, 16, PAGE);
      }

      assertThat(host.fetches.sum()).isEqualTo(600);
    }
  }

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void aHerdIsCountedAsMissesAndOneWrite(boolean shadowMode, boolean loads) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(8);
    try (AlluxioHost host = open(shadowMode ? SHADOW : Map.of(), Map.of())) {
      var allMissed = new Phaser(8);
      Supplier<byte[]> source =
          () -> {
            allMissed.arriveAndAwaitAdvance();
            return new byte[PAGE];
          };
      Callable<Void> reader =
          () -> {
            for (int page = 0; page < 50; page++) {
              var id = AlluxioHost.page(page);
              var buffer = new ByteArrayTargetBuffer(new byte[PAGE], 0);
              if (loads) {
                host.cache.getAndLoad(id, 0, PAGE, buffer, CacheContext.defaults(), source);
              } else if (host.cache.get(id, 0, PAGE, buffer, CacheContext.defaults()) == 0) {
                host.cache.put(id, source.get());
              }
            }
            return null;
          };
      for (Future<Void> result : pool.invokeAll(Collections.nCopies(8, reader))) {
        result.get();
      }

      assertThat(bean.get("ActualHitRatio")).isEqualTo(0.0);
      assertThat(bean.count("ActualBytesWritten"))
          .isEqualTo(50L * PAGE)
          .isEqualTo(meter(MetricKey.CLIENT_CACHE_BYTES_WRITTEN_CACHE));
    } finally {
      pool.shutdown();
    }
  }

  @Test
  void anAppendKeepsTheStartOfARefusedPage() throws IOException {
    try (AlluxioHost host = open(REFUSING, Map.of())) {
      var id = AlluxioHost.page(0);
      var read = new byte[3];
      host.cache.get(id, 0, 2, read, 0);
      assertThat(host.cache.put(id, new byte[] {7, 8})).isFalse();

      host.cache.append(id, 2, new byte[] {9}, CacheContext.defaults());
      host.cache.get(id, 0, 3, read, 0);

      assertThat(read).containsExactly(7, 8, 9);
    }
  }
}
