package io.github.sluicecache.internal.host;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.CacheStore;
import io.github.sluicecache.cache.EhcacheSetup;
import io.github.sluicecache.cache.JCacheStore;
import io.github.sluicecache.cost.CostMode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.impl.config.persistence.DefaultPersistenceConfiguration;
import org.ehcache.jsr107.EhcacheCachingProvider;

/** Ehcache's disk tier, as the recipe in the docs has it. */
public final class EhcacheHost implements Host {
  private final CacheManager manager;
  private final CacheStore<Integer, byte[]> store;
  private final AdmittingCache<Integer, byte[]> admitting;
  private final Admitter<Integer> admitter;
  private final Path directory;
  private int accesses;
  private final LongAdder plainHits = new LongAdder();

  public EhcacheHost(Setup setup) {
    directory = setup.directory();
    long bytes = (long) setup.entries() * VALUE_BYTES;
    var provider = new EhcacheCachingProvider();
    manager =
        provider.getCacheManager(
            setup.directory().toUri(),
            ConfigurationBuilder.newConfigurationBuilder()
                .withService(new DefaultPersistenceConfiguration(setup.directory().toFile()))
                .withCache(
                    "blocks",
                    EhcacheSetup.reportFailures(
                        CacheConfigurationBuilder.newCacheConfigurationBuilder(
                            Integer.class,
                            byte[].class,
                            ResourcePoolsBuilder.newResourcePoolsBuilder()
                                .disk(bytes, MemoryUnit.B, true))))
                .build());
    Cache<Integer, byte[]> disk = manager.getCache("blocks", Integer.class, byte[].class);
    store = JCacheStore.of(disk);
    admitter =
        setup.settings() == null
            ? null
            : Admitter.builder()
                .capacityBytes(bytes / 2)
                .itemBytes(VALUE_BYTES)
                .costMode(CostMode.WRITE_THROUGH)
                .configure(setup.settings())
                .build();
    admitting =
        admitter == null
            ? null
            : AdmittingCache.builder(store, admitter)
                .sizes(value -> value.length)
                .tolerateStoreFailures()
                .build();
  }

  @Override
  public void read(int key) {
    byte[] value = admitting == null ? store.get(key) : admitting.get(key, Host::value);
    if (value == null) {
      store.put(key, Host.value(key));
    } else {
      plainHits.increment();
      Host.check(key, value);
    }
  }

  @Override
  public void write(int key) {
    if (admitting == null) {
      plainHits.add(store.contains(key) ? 1 : 0);
      store.put(key, Host.value(key));
    } else {
      admitting.put(key, Host.value(key));
    }
  }

  @Override
  public long hits() {
    return admitter == null ? plainHits.sum() : admitter.actualStats().hits();
  }

  /**
   * A replay is over before the kernel would write a page back, and it counts each dirty page once.
   * This writes them back now and then, as happens to a cache of a real size at a real pace.
   */
  @Override
  public void awaitWrites(int queued) {
    if (++accesses % 100 == 0) {
      try (Stream<Path> files = Files.walk(directory)) {
        for (Path file : files.filter(each -> each.toString().endsWith(".data")).toList()) {
          try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.force(false);
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Override
  public void close() {
    manager.close();
  }
}
