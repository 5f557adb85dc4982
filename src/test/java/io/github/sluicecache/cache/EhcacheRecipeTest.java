package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.RestoreOutcome;
import io.github.sluicecache.Threads;
import io.github.sluicecache.cost.CostMode;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLongArray;
import javax.cache.CacheManager;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.impl.config.persistence.DefaultPersistenceConfiguration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The recipe in the docs, on a real file. */
class EhcacheRecipeTest {
  private static final int KEYS = 3000;
  private static final long DISK_BYTES = 8 << 20;

  private final AtomicLongArray versions = new AtomicLongArray(KEYS);

  @TempDir Path directory;
  private Admitter<Long> admitter;

  private CacheManager manager() {
    return new EhcacheCachingProvider()
        .getCacheManager(
            directory.toUri(),
            ConfigurationBuilder.newConfigurationBuilder()
                .withService(
                    new DefaultPersistenceConfiguration(directory.resolve("ehcache").toFile()))
                .withCache(
                    "blocks",
                    EhcacheSetup.reportFailures(
                        CacheConfigurationBuilder.newCacheConfigurationBuilder(
                            Long.class,
                            byte[].class,
                            ResourcePoolsBuilder.newResourcePoolsBuilder()
                                .disk(DISK_BYTES, MemoryUnit.B, true))))
                .build());
  }

  private AdmittingCache<Long, byte[]> blocks(CacheManager manager) {
    admitter =
        Admitter.builder()
            .capacityBytes(DISK_BYTES / 2)
            .itemBytes(8192)
            .costMode(CostMode.WRITE_THROUGH)
            .restoreFrom(directory.resolve("blocks.sluice"))
            .build();
    return AdmittingCache.builder(
            JCacheStore.of(manager.getCache("blocks", Long.class, byte[].class)), admitter)
        .sizes(block -> block.length)
        .tolerateStoreFailures()
        .build();
  }

  private byte[] source(long key) {
    var block = new byte[8192];
    new SplittableRandom(key + KEYS * versions.get((int) key)).nextBytes(block);
    return block;
  }

  /** Each thread has keys of its own, so it knows what every read must return. */
  private void race(AdmittingCache<Long, byte[]> blocks, int accesses) throws Exception {
    Threads.race(
        4,
        thread -> {
          var random = new SplittableRandom(thread);
          for (int i = 0; i < accesses; i++) {
            long key = 4L * random.nextInt(random.nextBoolean() ? KEYS / 80 : KEYS / 4) + thread;
            if (i % 40 != 0) {
              assertThat(blocks.get(key, this::source)).isEqualTo(source(key));
              continue;
            }
            versions.incrementAndGet((int) key);
            if (random.nextBoolean()) {
              blocks.put(key, source(key));
            } else {
              blocks.invalidate(key);
            }
          }
        });
  }

  @Test
  void readsRightThroughWritesDeletesARestartAndTheLossOfTheCache() throws Exception {
    try (CacheManager manager = manager()) {
      race(blocks(manager), 4000);
      assertThat(admitter.stats().hitRatio()).isGreaterThan(0.45);
      assertThat(admitter.stats().admitRatio()).isLessThan(0.5);
      admitter.save(directory.resolve("blocks.sluice"));
    }
    AdmittingCache<Long, byte[]> blocks;
    try (CacheManager manager = manager()) {
      blocks = blocks(manager);
      race(blocks, 50);
      assertThat(admitter.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
      assertThat(admitter.stats().hitRatio()).isGreaterThan(0.35);
    }
    // Every call to a closed cache throws.
    long written = admitter.stats().bytesWritten();
    race(blocks, 200);
    assertThat(admitter.stats().bytesWritten()).isEqualTo(written);
  }
}
