package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.Traces;
import io.github.sluicecache.Warnings;
import io.github.sluicecache.WriteFilter;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheLoader;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.core.config.DefaultConfiguration;
import org.ehcache.impl.config.loaderwriter.DefaultCacheLoaderWriterProviderConfiguration;
import org.ehcache.impl.config.persistence.DefaultPersistenceConfiguration;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.ehcache.spi.loaderwriter.CacheLoaderWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdaptersTest {
  @TempDir Path directory;

  private static void exercise(CacheStore<Long, String> store) {
    Admitter<Long> admitter =
        Admitter.builder().capacity(200).writeFilter(WriteFilter.skiRental(2, 1)).seed(1).build();
    var cache = AdmittingCache.of(store, admitter);
    var source = new HashMap<Long, String>();
    Trace trace = Traces.random(new SplittableRandom(4), 20_000, 600, 1);
    for (int i = 0; i < trace.length(); i++) {
      long key = trace.key(i);
      if (trace.operation(i) == Operation.DELETE) {
        source.remove(key);
        cache.invalidate(key);
      } else if (trace.operation(i) == Operation.WRITE || i % 7 == 0) {
        source.put(key, "version " + i);
        cache.put(key, "version " + i);
      } else {
        assertThat(cache.get(key, source::get)).isEqualTo(source.get(key));
      }
    }
    assertThat(admitter.stats().requests()).isEqualTo(Profile.of(trace).requests());
    assertThat(admitter.stats().hits()).isGreaterThan(1000);
    assertThat(admitter.stats().invalidations()).isPositive();
  }

  @Test
  void caffeine() {
    exercise(
        CaffeineStore.of(
            Caffeine.newBuilder().maximumSize(200).executor(Runnable::run).<Long, String>build()));
  }

  private CacheManager ehcache() {
    var provider = new EhcacheCachingProvider();
    return provider.getCacheManager(
        provider.getDefaultURI(),
        new DefaultConfiguration(
            provider.getDefaultClassLoader(),
            new DefaultPersistenceConfiguration(directory.toFile())));
  }

  @Test
  void ehcacheWithADiskTier() throws IOException {
    try (CacheManager manager = ehcache()) {
      exercise(
          JCacheStore.of(
              manager.createCache(
                  "disk",
                  Eh107Configuration.fromEhcacheCacheConfiguration(
                      EhcacheSetup.reportFailures(
                          CacheConfigurationBuilder.newCacheConfigurationBuilder(
                              Long.class,
                              String.class,
                              ResourcePoolsBuilder.heap(10).disk(2, MemoryUnit.MB)))))));
      try (Stream<Path> files = Files.walk(directory)) {
        assertThat(files)
            .anyMatch(file -> file.toString().endsWith(".data") && file.toFile().length() > 0);
      }
    }
  }

  @Test
  void aReadThroughCacheIsRefused() {
    try (CacheManager manager = ehcache()) {
      var loading =
          new MutableConfiguration<Long, String>()
              .setReadThrough(true)
              .setCacheLoaderFactory(
                  () ->
                      new CacheLoader<Long, String>() {
                        @Override
                        public String load(Long key) {
                          return "";
                        }

                        @Override
                        public Map<Long, String> loadAll(Iterable<? extends Long> keys) {
                          return Map.of();
                        }
                      });
      assertThatThrownBy(() -> JCacheStore.of(manager.createCache("loading", loading)))
          .hasMessageContaining("read-through");
    }
  }

  public static final class Database implements CacheLoaderWriter<Long, String> {
    @Override
    public String load(Long key) {
      return "row";
    }

    @Override
    public void write(Long key, String value) {}

    @Override
    public void delete(Long key) {}
  }

  private static CacheConfigurationBuilder<Long, String> onHeap() {
    return CacheConfigurationBuilder.newCacheConfigurationBuilder(
        Long.class, String.class, ResourcePoolsBuilder.heap(10));
  }

  @Test
  void anEhcacheWithItsOwnLoaderWriterIsRefused() {
    try (CacheManager manager = ehcache()) {
      var writing = onHeap().withLoaderWriter(new Database());
      var cache =
          manager.createCache("rows", Eh107Configuration.fromEhcacheCacheConfiguration(writing));
      assertThatThrownBy(() -> JCacheStore.of(cache))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContainingAll("rows", "write-through");
    }
  }

  @Test
  void cachesThatAManagerDeclaresAreJudgedByWhatTheyReallyDo() {
    var provider = new EhcacheCachingProvider();
    var declared =
        ConfigurationBuilder.newConfigurationBuilder()
            .withCache("rows", onHeap().withLoaderWriter(new Database()))
            .withCache("plain", onHeap())
            .withCache("defaulted", onHeap())
            .withService(
                new DefaultCacheLoaderWriterProviderConfiguration()
                    .addLoaderFor("defaulted", Database.class))
            .build();
    try (CacheManager manager = provider.getCacheManager(provider.getDefaultURI(), declared)) {
      for (String name : manager.getCacheNames()) {
        var cache = manager.getCache(name, Long.class, String.class);
        if (cache.get(1L) == null) {
          assertThat(Warnings.during(() -> JCacheStore.of(cache))).isEmpty();
        } else {
          assertThatThrownBy(() -> JCacheStore.of(cache)).hasMessageContaining("write-through");
        }
      }
      assertThat(manager.getCache("rows", Long.class, String.class).get(1L)).isEqualTo("row");
    }
  }

  @Test
  void aProviderThatSaysNothingGetsAWarning() {
    var silent =
        (javax.cache.Cache<?, ?>)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {javax.cache.Cache.class},
                (proxy, method, arguments) ->
                    switch (method.getName()) {
                      case "getName" -> "mystery";
                      case "getCacheManager" -> null;
                      default -> throw new IllegalArgumentException();
                    });
    assertThat(Warnings.during(() -> JCacheStore.of(silent)))
        .singleElement()
        .asString()
        .contains("mystery", "source of truth");
  }

  @Test
  void anEhcacheThatHidesFailuresIsRefused() {
    var onDisk =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
            Long.class,
            String.class,
            ResourcePoolsBuilder.newResourcePoolsBuilder().disk(2, MemoryUnit.MB));
    // This is what the resilience element of ehcache.xml gives.
    var named = onDisk.withResilienceStrategy(EhcacheFailureReporter.class);
    try (CacheManager manager = ehcache()) {
      var hiding =
          manager.createCache("hiding", Eh107Configuration.fromEhcacheCacheConfiguration(onDisk));
      assertThatThrownBy(() -> JCacheStore.of(hiding))
          .hasMessageContainingAll(
              "EhcacheSetup.reportFailures", EhcacheFailureReporter.class.getName());

      for (var reporting : List.of(named, EhcacheSetup.reportFailures(onDisk))) {
        var store =
            JCacheStore.of(
                manager.createCache(
                    "safe", Eh107Configuration.fromEhcacheCacheConfiguration(reporting)));
        store.put(1L, "one");
        assertThat(store.get(1L)).isEqualTo("one");
        manager.destroyCache("safe");
      }
    }
  }
}
