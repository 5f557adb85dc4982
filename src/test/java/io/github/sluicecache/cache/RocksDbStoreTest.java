package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Launch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On real files, and in child processes that are killed or cannot write. */
class RocksDbStoreTest {
  private static final long CAPACITY = 8 << 20;
  private static final int KEYS = 300;

  @TempDir Path directory;

  private static RocksDbStore<Long> open(Path directory) throws IOException {
    return RocksDbStore.open(
        directory, CAPACITY, key -> ByteBuffer.allocate(8).putLong(key).array());
  }

  private static byte[] value(long key, int version) {
    var value = new byte[8192];
    new SplittableRandom(key * 10 + version).nextBytes(value);
    return value;
  }

  private static AdmittingCache<Long, byte[]> wrap(RocksDbStore<Long> store) {
    return AdmittingCache.builder(store, Admitter.builder().capacityBytes(CAPACITY).<Long>build())
        .tolerateStoreFailures()
        .build();
  }

  private void fill() throws IOException {
    try (var store = open(directory)) {
      LongStream.range(0, KEYS).forEach(key -> store.put(key, value(key, 1)));
    }
  }

  /** Acts on the filled store, and dies without closing it. */
  static final class Child {
    private Child() {}

    public static void main(String[] args) throws Exception {
      RocksDbStore<Long> store = open(Path.of(args[0]));
      AdmittingCache<Long, byte[]> cache = wrap(store);
      switch (args[1]) {
        case "reads" ->
            LongStream.range(0, 2 * KEYS).forEach(key -> cache.get(key, k -> value(k, 1)));
        case "puts" -> cache.put(7L, value(7, 2));
        case "invalidates" -> cache.invalidate(7L);
        case "clears" -> cache.invalidateAll();
        default -> outlastAnOutage(store, cache);
      }
      Runtime.getRuntime().halt(0);
    }

    private static void outlastAnOutage(
        RocksDbStore<Long> store, AdmittingCache<Long, byte[]> cache) throws Exception {
      limitFileSize("0");
      LongStream.range(0, KEYS).forEach(key -> cache.put(key, value(key, 2)));
      long staleDuring = stale(cache);
      limitFileSize("unlimited");
      Thread.sleep(1100);
      cache.flush();
      assertThat(cache.storeStats().failedWrites()).isPositive();
      assertThat(staleDuring + stale(cache)).isZero();
      store.put(7L, value(7, 2));
      assertThat(store.get(7L)).isEqualTo(value(7, 2));
    }

    private static long stale(AdmittingCache<Long, byte[]> cache) {
      return LongStream.range(0, KEYS)
          .filter(key -> !Arrays.equals(cache.get(key, k -> value(k, 2)), value(key, 2)))
          .count();
    }

    private static void limitFileSize(String bytes) throws Exception {
      String pid = Long.toString(ProcessHandle.current().pid());
      assertThat(
              new ProcessBuilder("prlimit", "--pid", pid, "--fsize=" + bytes + ":")
                  .start()
                  .waitFor())
          .isZero();
    }
  }

  private void runChild(String what) throws Exception {
    Launch launch =
        Launch.java(
            directory,
            "-Djava.io.tmpdir=" + directory,
            "-cp",
            System.getProperty("java.class.path"),
            Child.class.getName(),
            directory.toString(),
            what);
    assertThat(launch.code()).as(launch.err()).isZero();
  }

  @Test
  void aCleanRestartKeepsValuesChangesAndRemovals() throws IOException {
    fill();
    try (var store = open(directory)) {
      store.put(1L, value(1, 2));
      store.remove(2L);
    }
    try (var store = open(directory)) {
      assertThat(store.get(0L)).isEqualTo(value(0, 1));
      assertThat(store.get(1L)).isEqualTo(value(1, 2));
      assertThat(store.contains(2L)).isFalse();
      store.clear();
      assertThat(store.get(0L)).isNull();
    }
  }

  @Test
  void keepsToItsCapacityAndEvictsTheOldest() throws IOException {
    try (var store = open(directory)) {
      LongStream.range(0, 5000).forEach(key -> store.put(key, value(key, 1)));
      assertThat(store.get(0L)).isNull();
      assertThat(store.get(4300L)).isEqualTo(value(4300, 1));
    }
    try (Stream<Path> files = Files.walk(directory)) {
      assertThat(files.mapToLong(file -> file.toFile().length()).sum())
          .isLessThan(CAPACITY * 5 / 4);
    }
  }

  @Test
  void staysWarmThroughAKillIfItWasOnlyReadFrom() throws Exception {
    fill();
    runChild("reads");
    try (var store = open(directory)) {
      assertThat(store.get(7L)).isEqualTo(value(7, 1));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"puts", "invalidates", "clears"})
  void aKillBringsBackNoOldValue(String change) throws Exception {
    fill();
    runChild(change);
    try (var store = open(directory)) {
      assertThat(store.get(7L)).isNotEqualTo(value(7, 1));
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void failedWritesAreCountedLeaveNothingStaleAndPass() throws Exception {
    fill();
    runChild("outage");
    try (var store = open(directory)) {
      assertThat(LongStream.range(0, KEYS))
          .noneMatch(key -> Arrays.equals(store.get(key), value(key, 1)));
    }
  }

  @Test
  void aDamagedStoreStartsEmpty() throws IOException {
    fill();
    Files.writeString(directory.resolve("sluice-rocksdb/CURRENT"), "damage");
    try (var store = open(directory)) {
      assertThat(store.get(0L)).isNull();
    }
  }

  @Test
  void aSecondOpeningAndUseAfterClosingAreRefused() throws IOException {
    fill();
    RocksDbStore<Long> store = open(directory);
    store.remove(1L);
    assertThatThrownBy(() -> open(directory)).hasMessageContaining("lock");
    assertThat(store.get(0L)).isEqualTo(value(0, 1));
    store.close();
    store.close();
    assertThatThrownBy(() -> store.get(0L)).hasMessageContaining("closed");
  }

  @Test
  void aChangeThatComesAfterClosingIsNotForgotten() throws IOException {
    fill();
    RocksDbStore<Long> closed = open(directory);
    closed.close();
    wrap(closed).invalidate(7L);
    try (var store = open(directory)) {
      assertThat(store.get(7L)).isNull();
    }
  }
}
