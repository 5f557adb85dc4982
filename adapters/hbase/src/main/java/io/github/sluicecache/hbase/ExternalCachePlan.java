package io.github.sluicecache.hbase;

import io.github.sluicecache.internal.host.HostSettings;
import io.github.sluicecache.internal.util.Require;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.hfile.bucket.BucketCache;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link SluiceBucketCache} is to be built from. HBase's factory swallows whatever that
 * constructor throws, and runs on with no disk cache. So all that can go wrong is checked first,
 * and a fault is carried in a token plan until there is a place to throw it.
 */
record ExternalCachePlan(
    Configuration conf,
    BucketCacheSettings cache,
    @Nullable HostSettings admitter,
    @Nullable RuntimeException fault) {
  private static final BucketCacheSettings TOKEN =
      new BucketCacheSettings("offheap", 1 << 16, 1024, new int[] {1024}, null);

  /** The magic number and the two counts of chunks that start HBase's saved map. */
  private static final int MAP_HEADER_BYTES = 4 + 2 * Long.BYTES;

  /**
   * @throws IOException if no disk cache is wanted, which leaves the factory with what it would
   *     have built alone
   */
  static ExternalCachePlan of(Configuration conf) throws IOException {
    if (conf.getTrimmed(HConstants.BUCKET_CACHE_IOENGINE_KEY, "").isEmpty()) {
      throw new IOException(
          HConstants.BUCKET_CACHE_IOENGINE_KEY
              + " is not set, as in a snapshot scan, so there is no disk cache");
    }
    try {
      BucketCacheSettings cache = BucketCacheSettings.read(conf);
      var plan = new ExternalCachePlan(conf, cache, cache.admitter(conf), null);
      plan.requireBuildable();
      return plan;
    } catch (IOException | RuntimeException e) {
      RuntimeException fault =
          e instanceof RuntimeException unchecked
              ? unchecked
              : new IllegalStateException("the BucketCache cannot be built: " + e, e);
      return new ExternalCachePlan(new Configuration(false), TOKEN, null, fault);
    }
  }

  private void requireBuildable() throws IOException {
    Require.inRange(
        HConstants.BUCKET_CACHE_SIZE_KEY + " in bytes",
        cache.bytes(),
        cache.leastBytes(),
        (Integer.MAX_VALUE - 1L) * cache.blockBytes());
    for (Path file : cache.files()) {
      FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE).close();
    }
    // A token cache with the real settings lets HBase check the rest of them itself.
    new BucketCache(
            TOKEN.engine(),
            TOKEN.bytes(),
            TOKEN.blockBytes(),
            TOKEN.bucketSizes(),
            writerThreads(),
            queueLength(),
            null,
            toleratedMillis(),
            conf)
        .shutdown();
    if (cache.persistence() != null) {
      Path map = Path.of(cache.persistence());
      if (Files.isRegularFile(map) && Files.size(map) <= MAP_HEADER_BYTES) {
        // HBase 2.6.4 fails on the map that it saves for an empty cache (HBASE-29857).
        Files.delete(map);
      }
    }
  }

  int writerThreads() {
    return conf.getInt(
        BlockCacheFactory.BUCKET_CACHE_WRITER_THREADS_KEY,
        BlockCacheFactory.DEFAULT_BUCKET_CACHE_WRITER_THREADS);
  }

  int queueLength() {
    return conf.getInt(
        BlockCacheFactory.BUCKET_CACHE_WRITER_QUEUE_KEY,
        BlockCacheFactory.DEFAULT_BUCKET_CACHE_WRITER_QUEUE);
  }

  int toleratedMillis() {
    return conf.getInt(
        "hbase.bucketcache.ioengine.errors.tolerated.duration",
        BucketCache.DEFAULT_ERROR_TOLERATION_DURATION);
  }
}
