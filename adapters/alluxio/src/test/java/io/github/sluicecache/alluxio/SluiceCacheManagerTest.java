package io.github.sluicecache.alluxio;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.withinPercentage;

import alluxio.client.file.CacheContext;
import alluxio.client.file.cache.CacheManagerOptions;
import alluxio.client.file.cache.LocalCacheManager;
import alluxio.client.file.cache.PageId;
import alluxio.client.file.cache.PageMetaStore;
import alluxio.file.ByteArrayTargetBuffer;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.RestoreOutcome;
import io.github.sluicecache.internal.host.Bean;
import io.github.sluicecache.internal.host.Host;
import io.github.sluicecache.internal.host.HostContract;
import io.github.sluicecache.internal.host.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SluiceCacheManagerTest extends HostContract {
  private static final int PAGE = Host.VALUE_BYTES;
  private static final CacheContext PLAIN = CacheContext.defaults();

  private final AtomicLong now = new AtomicLong();

  @Override
  protected AlluxioHost open(Host.Setup setup) throws IOException {
    return new AlluxioHost(setup);
  }

  @Override
  protected Bean bean() {
    return new Bean("alluxio");
  }

  /** The factory's own wrapper does not pass invalidations on, so this goes without it. */
  private AlluxioHost bare(Consumer<AdmitterBuilder> changes, String... settings)
      throws IOException {
    return new AlluxioHost(
        new Host.Setup(directory, KEYS, ENTRIES, settings(settings)),
        conf -> {
          CacheManagerOptions options = CacheManagerOptions.create(conf);
          return LocalCacheManager.create(options, PageMetaStore.create(options));
        },
        (plain, conf) -> {
          AlluxioSettings hosted = AlluxioSettings.read(conf);
          changes.accept(hosted.admitter().builder());
          return new SluiceCacheManager(plain, hosted, now::get);
        });
  }

  private AlluxioHost bare(String policy) throws IOException {
    return bare(builder -> {}, "policy", policy);
  }

  @Test
  void thePiecesOfAPageAreOneAccessAndOneFetch() throws Exception {
    try (AlluxioHost host = bare("reject-first")) {
      for (int pass = 1; pass <= 3; pass++) {
        for (int key = 0; key < 50; key++) {
          host.read(key, 4);
        }
        now.addAndGet(TimeUnit.MINUTES.toNanos(1));
        assertThat(bean().requests()).isEqualTo(50L * pass);
        assertThat(host.fetches.sum()).isEqualTo(50L * Math.min(2, pass));
        assertThat(bean().count("Admitted")).isEqualTo(pass == 1 ? 0 : 50);
      }
    }
  }

  @Test
  void threadsThatReadInPiecesFetchNoMoreThanTheyMiss() throws Exception {
    try (AlluxioHost host = bare("adaptive")) {
      IntStream.range(0, 8000)
          .parallel()
          .forEach(
              i ->
                  assertThatCode(
                          () ->
                              host.read(
                                  new SplittableRandom(i).nextInt(i % 2 == 0 ? 300 : KEYS), 8))
                      .doesNotThrowAnyException());
      assertThat(bean().requests()).isCloseTo(8000L, withinPercentage(1));
      assertThat(host.fetches.sum()).isCloseTo(bean().count("Misses"), withinPercentage(2));
    }
  }

  /** Reads 100 bytes of key 0's page, whose source has the given version, and returns the first. */
  private static byte piece(AlluxioHost host, int offset, int version) {
    var into = new byte[100];
    host.cache.getAndLoad(
        AlluxioHost.page(0),
        offset,
        100,
        new ByteArrayTargetBuffer(into, 0),
        PLAIN,
        () -> {
          host.fetches.increment();
          var page = new byte[PAGE];
          Arrays.fill(page, (byte) version);
          return page;
        });
    return into[0];
  }

  @Test
  void readingTheSameBytesAgainOrMuchLaterIsAnotherAccess() throws Exception {
    try (AlluxioHost host = bare("always")) {
      IntStream.of(500, 0, 100).forEach(offset -> piece(host, offset, 1));
      assertThat(bean().requests()).isEqualTo(1);
      piece(host, 50, 1);
      assertThat(bean().requests()).isEqualTo(2);
      now.addAndGet(TimeUnit.MINUTES.toNanos(1));
      piece(host, 4000, 1);
      assertThat(bean().requests()).isEqualTo(3);
      assertThat(host.fetches.sum()).isEqualTo(1);
    }
  }

  @Test
  void noKindOfDeleteLeavesAHeldPageToBeRead() throws Exception {
    try (AlluxioHost host = bare(builder -> {}, "write-budget", "1B/year")) {
      PageId id = AlluxioHost.page(0);
      List<Runnable> changes =
          List.of(
              () -> host.cache.delete(id),
              () -> host.cache.deleteFile(id.getFileId()),
              () -> host.cache.invalidate(page -> true),
              () -> host.cache.put(id, new byte[PAGE]));
      piece(host, 0, 0);
      for (int version = 1; version <= changes.size(); version++) {
        changes.get(version - 1).run();
        assertThat(piece(host, 100 * version, version)).isEqualTo((byte) version);
      }
    }
  }

  @Test
  void deletesAndInvalidationsAreReported() throws Exception {
    try (AlluxioHost host = bare("always")) {
      for (int key = 0; key < 130; key++) {
        host.read(key);
      }
      host.cache.deleteFile("file-1");
      assertThat(bean().count("Deletes")).isEqualTo(30);
      host.cache.invalidate(page -> page.getPageId().getPageIndex() < 5);
      assertThat(bean().count("Deletes")).isEqualTo(35);
      assertThat(host.cache.getCachedPageIdsByFileId("file-0", 100L * PAGE)).hasSize(95);
    }
  }

  @Test
  void aPreloadIsChargedButIsNoAccessAndATemporaryPageIsNeverRefused() throws Exception {
    try (AlluxioHost host = bare(builder -> {}, "write-budget", "10kB/year")) {
      assertThat(host.cache.put(AlluxioHost.page(1), Host.value(1))).isTrue();
      assertThat(host.cache.put(AlluxioHost.page(2), Host.value(2))).isFalse();
      assertThat(
              host.cache.put(
                  new PageId("new", 0), Host.value(3), CacheContext.defaults().setTemporary(true)))
          .isTrue();
      assertThat(bean().requests()).isZero();
    }
  }

  @Test
  void aWriteThatFailsIsRefunded() throws Exception {
    try (AlluxioHost host = bare(builder -> {}, "write-budget", "1MB/year")) {
      // A file where its directory should go makes the store fail.
      Files.writeString(directory.resolve("pages/LOCAL/" + PAGE), "");
      host.read(1);
      assertThat(bean().count("FailedWrites")).isEqualTo(1);
      assertThat(bean().count("BudgetBalance")).isEqualTo(1_000_000);
    }
  }

  @Test
  void aFaultInSluiceFailsNoRead() throws Exception {
    var broken = new AtomicBoolean();
    try (AlluxioHost host =
        bare(
            builder -> builder.ticker(() -> broken.get() ? Math.toIntExact(Long.MAX_VALUE) : 0),
            "write-budget",
            "1GB/s")) {
      broken.set(true);
      long reads = Traffic.race(host, 2000, 1000);
      assertThat(bean().count("Faults")).isGreaterThan(100);
      assertThat(host.hits()).isGreaterThan(reads / 3);
    }
  }

  @Test
  void theExampleInTheDocsRuns() throws Exception {
    Matcher example =
        Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../../docs/alluxio.md")));
    assertThat(example.find()).isTrue();
    Files.writeString(
        directory.resolve("Example.java"),
        "import alluxio.conf.*; import alluxio.client.file.cache.*; import"
            + " io.github.sluicecache.alluxio.*; class Example { public static void main(String[]"
            + " args) throws Exception {"
            + example.group(1)
            + "}}");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Dalluxio.user.client.cache.dirs=" + directory.resolve("pages"),
                "-Dalluxio.user.client.cache.async.restore.enabled=false",
                "-Dalluxio.user.client.cache.sluice.write-budget=1MB/s",
                "-cp",
                System.getProperty("java.class.path"),
                directory.resolve("Example.java").toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(
            Admitter.builder()
                .capacity(1)
                .restoreFrom(directory.resolve("pages/sluice.state"))
                .buildLong()
                .restoreOutcome())
        .isEqualTo(RestoreOutcome.PARTLY_RESTORED);
  }
}
