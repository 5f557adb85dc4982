package io.github.sluicecache.example;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.CacheStore;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.support.SimpleCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The recipe in a real application context. */
class SpringCacheTest {
  static class Pages {
    private int loads;

    @Cacheable("pages")
    public String page(String file, long index) {
      return file + index + "@" + ++loads;
    }

    @Cacheable(cacheNames = "pages", sync = true)
    public String sharedPage(String file, long index) {
      return file + index + "@" + ++loads;
    }

    @Cacheable("pages")
    public String named(Object name) {
      return "@" + ++loads;
    }

    @CacheEvict(cacheNames = "pages", key = "#p0")
    public void changeByExpression(String name) {}

    @CacheEvict("pages")
    public void changeByArray(byte[] name) {}

    @CacheEvict("pages")
    public void change(String file, long index) {}
  }

  @Configuration
  @EnableCaching
  static class Caching implements CachingConfigurer {
    private final Admitter<Object> admitter =
        Admitter.builder().capacity(100).policy(Policy.rejectFirst()).build();

    @Bean
    @Override
    public CacheManager cacheManager() {
      var manager = new SimpleCacheManager();
      var store = CacheStore.of(new ConcurrentHashMap<Object, Object>());
      manager.setCaches(List.of(new SpringCache("pages", AdmittingCache.of(store, admitter))));
      return manager;
    }

    @Override
    public KeyGenerator keyGenerator() {
      return SpringCache.KEYS;
    }
  }

  @Test
  void cachesWhatIsAdmittedAndForgetsWhatIsEvicted() {
    try (var context = new AnnotationConfigApplicationContext(Caching.class, Pages.class)) {
      Pages pages = context.getBean(Pages.class);

      assertThat(List.of(pages.page("a", 1), pages.page("a", 1), pages.page("a", 1)))
          .containsExactly("a1@1", "a1@2", "a1@2");
      assertThat(pages.sharedPage("a", 1)).isEqualTo("a1@2");
      pages.change("a", 1);
      assertThat(pages.sharedPage("a", 1)).isEqualTo("a1@3");
    }
  }

  @Test
  void keyExpressionsAndEqualArraysReachTheSameEntry() {
    try (var context = new AnnotationConfigApplicationContext(Caching.class, Pages.class)) {
      Pages pages = context.getBean(Pages.class);
      byte[] bytes = {1};
      List<Object> names = List.of("a", "a", bytes, bytes);
      assertThat(names.stream().map(pages::named)).containsExactly("@1", "@2", "@3", "@4");

      pages.changeByExpression("a");
      pages.changeByArray(bytes.clone());
      assertThat(List.of(pages.named("a"), pages.named(bytes))).containsExactly("@5", "@6");
    }
  }
}
