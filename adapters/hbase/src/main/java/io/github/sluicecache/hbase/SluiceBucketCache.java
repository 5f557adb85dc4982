package io.github.sluicecache.hbase;

import io.github.sluicecache.Keys;
import io.github.sluicecache.host.HostedAdmitter;
import io.github.sluicecache.support.Logs;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.apache.hadoop.hbase.io.hfile.BlockType;
import org.apache.hadoop.hbase.io.hfile.CacheStats;
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.bucket.BucketCache;
import org.jspecify.annotations.Nullable;

/**
 * A {@link BucketCache} that asks Sluice before it writes a data block. Name it in {@code
 * hbase.blockcache.external.class}. It takes HBase's own {@code hbase.bucketcache} settings, and
 * Sluice's under {@code hbase.sluice}.
 */
public final class SluiceBucketCache extends BucketCache {
  /*
   * A subclass rather than a wrapper, because HBase tests for BucketCache in several places.
   *
   * A reader that misses goes on to offer the block on the same thread. That tells demand from
   * prefetch and cache-on-write, which offer blocks that nobody looked for.
   */

  @SuppressWarnings("ThreadLocalUsage") // Caches are few and long-lived, and must not share this.
  private final ThreadLocal<@Nullable BlockCacheKey> lastMiss = new ThreadLocal<>();

  private final AtomicLong dropsClaimed = new AtomicLong();
  private final int largestBlock;
  private final @Nullable RuntimeException badSetting;

  /**
   * Null after a bad setting, and for the threads that the superclass starts before this is set.
   */
  private final @Nullable HostedAdmitter admitter;

  /**
   * Creates the cache, as HBase's factory does by reflection.
   *
   * @param conf HBase's configuration
   * @throws IOException if the cache's file cannot be opened
   */
  public SluiceBucketCache(Configuration conf) throws IOException {
    this(conf, Plan.of(conf));
  }

  SluiceBucketCache(Configuration conf, Plan plan) throws IOException {
    super(
        plan.engine(),
        plan.bytes(),
        plan.blockBytes(),
        plan.bucketSizes(),
        conf.getInt(
            BlockCacheFactory.BUCKET_CACHE_WRITER_THREADS_KEY,
            BlockCacheFactory.DEFAULT_BUCKET_CACHE_WRITER_THREADS),
        conf.getInt(
            BlockCacheFactory.BUCKET_CACHE_WRITER_QUEUE_KEY,
            BlockCacheFactory.DEFAULT_BUCKET_CACHE_WRITER_QUEUE),
        plan.persistence(),
        conf.getInt(
            "hbase.bucketcache.ioengine.errors.tolerated.duration",
            DEFAULT_ERROR_TOLERATION_DURATION),
        conf);
    largestBlock = plan.largestBlock();
    RuntimeException fault = plan.fault();
    HostedAdmitter started = null;
    try {
      started = plan.admitter() == null ? null : new HostedAdmitter("hbase", plan.admitter());
    } catch (RuntimeException e) {
      fault = new IllegalArgumentException(Plan.PREFIX + "*: " + e.getMessage(), e);
    }
    admitter = started;
    badSetting = fault;
    if (fault != null) {
      super.shutdown();
    } else if (!"IndexOnlyLRU"
        .equalsIgnoreCase(conf.get(BlockCacheFactory.BLOCKCACHE_POLICY_KEY))) {
      Logs.warn(
          SluiceBucketCache.class,
          "Set "
              + BlockCacheFactory.BLOCKCACHE_POLICY_KEY
              + " to IndexOnlyLRU, or the heap will hide reads from Sluice and write its own"
              + " victims",
          null);
    }
  }

  /**
   * HBase's factory swallows what a constructor throws, and runs on with no disk cache. This is the
   * first thing that it calls afterwards, so a bad setting stops the server from here.
   */
  @Override
  public CacheStats getStats() {
    if (badSetting != null) {
      throw badSetting;
    }
    return super.getStats();
  }

  @Override
  public @Nullable Cacheable getBlock(
      BlockCacheKey key, boolean caching, boolean repeat, boolean updateCacheMetrics) {
    Cacheable block = super.getBlock(key, caching, repeat, updateCacheMetrics);
    // Compactions and scans that cache nothing, and HBase's own checks, are not demand.
    if (admitter != null && caching && updateCacheMetrics) {
      lastMiss.set(block == null ? key : null);
      if (block != null && isData(block)) {
        admitter.hit(hash(key), block.getSerializedLength());
      }
    }
    return block;
  }

  /** Every way of caching a block that is not there already comes through here. */
  @Override
  protected void cacheBlockWithWaitInternal(
      BlockCacheKey key, Cacheable block, boolean inMemory, boolean wait) {
    HostedAdmitter judge = isData(block) ? admitter : null;
    int bytes = block.getSerializedLength();
    if (judge != null && !allows(judge, key, bytes, inMemory)) {
      return;
    }
    long drops = super.getStats().getFailedInserts();
    super.cacheBlockWithWaitInternal(key, block, inMemory, wait);
    // A block too large for any bucket is dropped later, by a writer thread that tells nobody.
    if ((claimDrop(key, drops) || bytes > largestBlock) && judge != null) {
      judge.writeFailed(hash(key), bytes);
    }
  }

  private boolean allows(HostedAdmitter judge, BlockCacheKey key, int bytes, boolean inMemory) {
    if (!key.equals(lastMiss.get())) {
      return judge.unasked(hash(key), bytes);
    }
    lastMiss.set(null);
    return inMemory ? judge.favouredMiss(hash(key), bytes) : judge.miss(hash(key), bytes);
  }

  /**
   * A full queue shows only in a count that all threads share. Each drop is claimed once, so the
   * refunds add up even when a racing thread takes the blame for one.
   */
  private boolean claimDrop(BlockCacheKey key, long before) {
    CacheStats stats = super.getStats();
    if (stats.getFailedInserts() == before || isAlreadyCached(key).orElse(false)) {
      return false;
    }
    for (long claimed; (claimed = dropsClaimed.get()) < stats.getFailedInserts(); ) {
      if (dropsClaimed.compareAndSet(claimed, claimed + 1)) {
        return true;
      }
    }
    return false;
  }

  /** HBase calls this for each block of a file that is gone, and never to make room. */
  @Override
  public boolean evictBlock(BlockCacheKey key) {
    if (admitter != null) {
      admitter.invalidated(hash(key));
    }
    return super.evictBlock(key);
  }

  @Override
  public void shutdown() {
    try {
      super.shutdown();
    } finally {
      if (admitter != null) {
        admitter.close();
      }
    }
  }

  private static boolean isData(Cacheable block) {
    BlockType type = block.getBlockType();
    return type == null || type.isData();
  }

  private static long hash(BlockCacheKey key) {
    return Keys.hash(String.valueOf(key.getHfileName()), key.getOffset());
  }
}
