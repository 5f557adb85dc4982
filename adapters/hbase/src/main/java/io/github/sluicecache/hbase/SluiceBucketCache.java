package io.github.sluicecache.hbase;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.internal.util.Logs;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.apache.hadoop.hbase.io.hfile.CacheStats;
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.bucket.BucketCache;
import org.jspecify.annotations.Nullable;

/**
 * A {@link BucketCache} that asks Sluice before it writes a data block, for {@code
 * hbase.blockcache.external.class}. Prefer {@link SluiceCoprocessor}, with which HBase's own
 * metrics and web pages stay as they are.
 */
public final class SluiceBucketCache extends BucketCache {
  // A subclass rather than a wrapper, because HBase tests for BucketCache in several places.

  private final BlockReads reads = new BlockReads();
  private final @Nullable RuntimeException fault;

  /** Null after a fault, and for the calls that the superclass makes before this is set. */
  private final @Nullable BlockAdmission admission;

  /**
   * Creates the cache, as HBase's factory does by reflection.
   *
   * @param conf HBase's configuration
   * @throws IOException if it names no disk cache
   */
  public SluiceBucketCache(Configuration conf) throws IOException {
    this(ExternalCachePlan.of(conf));
  }

  SluiceBucketCache(ExternalCachePlan plan) throws IOException {
    super(
        plan.cache().engine(),
        plan.cache().bytes(),
        plan.cache().blockBytes(),
        plan.cache().bucketSizes(),
        plan.writerThreads(),
        plan.queueLength(),
        plan.cache().persistence(),
        plan.toleratedMillis(),
        plan.conf());
    RuntimeException failure = plan.fault();
    BlockAdmission started = null;
    try {
      if (plan.admitter() != null) {
        started =
            new BlockAdmission(
                plan.conf(),
                plan.cache(),
                plan.admitter(),
                super.getStats(),
                super::cacheBlockWithWaitInternal);
      }
    } catch (RuntimeException | LinkageError e) {
      failure =
          new IllegalArgumentException(BucketCacheSettings.PREFIX + "*: " + e.getMessage(), e);
    }
    admission = started;
    fault = failure;
    if (failure != null) {
      super.shutdown();
    } else if (!"IndexOnlyLRU"
        .equalsIgnoreCase(plan.conf().get(BlockCacheFactory.BLOCKCACHE_POLICY_KEY))) {
      Logs.warn(
          SluiceBucketCache.class,
          "Set "
              + BlockCacheFactory.BLOCKCACHE_POLICY_KEY
              + " to IndexOnlyLRU, or the heap will hide reads from Sluice and write its own"
              + " victims",
          null);
    }
  }

  BlockAdmission admission() {
    return requireNonNull(admission);
  }

  /** This is the first thing that HBase's factory calls, so a fault stops the server from here. */
  @Override
  public CacheStats getStats() {
    if (fault != null) {
      throw fault;
    }
    return super.getStats();
  }

  @Override
  public @Nullable Cacheable getBlock(
      BlockCacheKey key, boolean caching, boolean repeat, boolean updateCacheMetrics) {
    if (admission == null) {
      return super.getBlock(key, caching, repeat, updateCacheMetrics);
    }
    boolean demand = caching && updateCacheMetrics;
    // A repeated look counts no miss.
    Cacheable block = demand ? super.getBlock(key, true, /* repeat= */ true, true) : null;
    if (block == null) {
      if (demand && (key.getBlockType() == null || key.getBlockType().isData())) {
        reads.awaitOrOwn(key);
      }
      block = super.getBlock(key, caching, repeat, updateCacheMetrics);
    }
    block = admission.onLookUp(key, block, demand);
    if (block != null && demand) {
      reads.release();
    }
    return block;
  }

  /** Every way of caching a block that is not there already comes through here. */
  @Override
  protected void cacheBlockWithWaitInternal(
      BlockCacheKey key, Cacheable block, boolean inMemory, boolean wait) {
    try {
      // Without an external cache, HBase keeps index and bloom blocks off the disk.
      if (admission != null && BlockAdmission.isData(block)) {
        admission.offer(key, block, inMemory, wait);
      }
    } finally {
      reads.onOffered(key);
    }
  }

  /** HBase calls this for each block of a file that is gone, and never to make room. */
  @Override
  public boolean evictBlock(BlockCacheKey key) {
    if (admission != null) {
      admission.onEvicted(key);
    }
    return super.evictBlock(key);
  }

  /** Only HBase 2.6 has this method, and calls it. */
  @Override
  public void onConfigurationChange(Configuration conf) {
    super.onConfigurationChange(conf);
    if (admission != null) {
      admission.onConfigurationChange(conf);
    }
  }

  @Override
  public void shutdown() {
    try {
      super.shutdown();
    } finally {
      if (admission != null) {
        admission.close();
      }
    }
  }
}
