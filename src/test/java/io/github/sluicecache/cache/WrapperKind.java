package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;

/** The two caches, so that one test can hold both to the same contract. */
enum WrapperKind {
  SINGLE,
  /** With no room in RAM, so that every value goes straight on to the disk. */
  TIERED;

  <K, V> WrapperBuilder<K, V, ?> builder(CacheStore<K, V> store, Admitter<? super K> admitter) {
    return this == SINGLE
        ? AdmittingCache.builder(store, admitter)
        : TieredCache.builder(store, admitter).ramEntries(0).writeBehind(Runnable::run, 1 << 30);
  }

  @SuppressWarnings("unchecked")
  <K, V> CacheWrapper<K, V> of(WrapperBuilder<K, V, ?> builder) {
    return this == SINGLE
        ? ((AdmittingCache.Builder<K, V>) builder).build()
        : ((TieredCacheBuilder<K, V>) builder).build();
  }

  static AdmitterBuilder admitter(Policy policy) {
    return Admitter.builder().capacity(100).policy(policy).seed(1).ticker(() -> 0);
  }
}
