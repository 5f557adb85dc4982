package io.github.sluicecache.hbase;

import io.github.sluicecache.internal.host.HostSettings;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.CombinedBlockCache;
import org.apache.hadoop.hbase.io.hfile.FirstLevelBlockCache;
import org.apache.hadoop.hbase.io.hfile.HFileBlock;
import org.jspecify.annotations.Nullable;

/** HBase's own two caches, combined as HBase combines them, with Sluice in front of the disk. */
final class SluiceBlockCache extends CombinedBlockCache {
  final BlockAdmission admission;

  SluiceBlockCache(
      BlockCache[] tiers, Configuration conf, BucketCacheSettings cache, HostSettings settings) {
    super((FirstLevelBlockCache) tiers[0], tiers[1]);
    admission = new BlockAdmission(conf, cache, settings, l2Cache);
  }

  /**
   * Takes over the tiers of the cache that HBase built.
   *
   * @throws IllegalArgumentException if a setting is bad, naming it
   * @throws IllegalStateException if HBase's version or its cache is not supported
   */
  static SluiceBlockCache around(@Nullable BlockCache stock, Configuration conf) {
    BucketCacheSettings cache = BucketCacheSettings.read(conf);
    if (stock == null || stock.getClass() != CombinedBlockCache.class) {
      throw new IllegalStateException(
          "Sluice needs HBase's own BucketCache, but the block cache is "
              + (stock == null ? "off" : stock.getClass().getSimpleName())
              + ": check hfile.block.cache.size and hbase.blockcache.use.external");
    }
    return new SluiceBlockCache(stock.getBlockCaches(), conf, cache, cache.admitter(conf));
  }

  @Override
  public @Nullable Cacheable getBlock(
      BlockCacheKey key, boolean caching, boolean repeat, boolean updateCacheMetrics) {
    return admission.onLookUp(
        key,
        super.getBlock(key, caching, repeat, updateCacheMetrics),
        caching && updateCacheMetrics);
  }

  /** The other ways of caching a block come through here. */
  @Override
  public void cacheBlock(BlockCacheKey key, Cacheable block, boolean inMemory, boolean wait) {
    if (BlockAdmission.isData(block)) {
      admission.offer(key, block, inMemory, wait);
    } else {
      super.cacheBlock(key, block, inMemory, wait);
    }
  }

  @Override
  public boolean evictBlock(BlockCacheKey key) {
    admission.onEvicted(key);
    return super.evictBlock(key);
  }

  @Override
  public int evictBlocksByHfileName(String name) {
    admission.onEvicting(name, 0, Long.MAX_VALUE);
    return super.evictBlocksByHfileName(name);
  }

  @Override
  public int evictBlocksRangeByHfileName(String name, long first, long last) {
    admission.onEvicting(name, first, last);
    return super.evictBlocksRangeByHfileName(name, first, last);
  }

  /** Prefetch reads on to the end of its file until this is false. */
  @Override
  public Optional<Boolean> blockFitsIntoTheCache(HFileBlock block) {
    return BlockAdmission.isData(block) && admission.isOutOfBudgetFor(block)
        ? Optional.of(false)
        : super.blockFitsIntoTheCache(block);
  }

  @Override
  public void shutdown() {
    try {
      super.shutdown();
    } finally {
      admission.close();
    }
  }
}
