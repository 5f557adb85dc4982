package io.github.sluicecache.hbase;

import io.github.sluicecache.host.HostSettings;
import io.github.sluicecache.support.Require;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.hfile.bucket.BucketCache;
import org.apache.hadoop.hbase.io.util.MemorySizeUtil;
import org.jspecify.annotations.Nullable;

/**
 * A cache as {@code hbase-site.xml} describes it. HBase's factory reads these settings only for a
 * {@link BucketCache} that it creates itself.
 */
@SuppressWarnings("ArrayRecordComponent")
record Plan(
    String engine,
    long bytes,
    int blockBytes,
    int @Nullable [] bucketSizes,
    @Nullable String persistence,
    @Nullable HostSettings admitter,
    @Nullable RuntimeException fault) {
  static final String PREFIX = "hbase.sluice.";

  /** The cache evicts from 95% full down to 85%. */
  private static final double USABLE = 0.9;

  /** The largest of HBase's default buckets. */
  private static final int LARGEST_DEFAULT_BUCKET = 513 * 1024;

  /** Returns the plan, or a token one that carries what was wrong with it. */
  static Plan of(Configuration conf) {
    try {
      return read(conf);
    } catch (RuntimeException e) {
      return new Plan("offheap", 1 << 20, 1024, new int[] {1024}, null, null, e);
    }
  }

  private static Plan read(Configuration conf) {
    String engine = conf.getTrimmed(HConstants.BUCKET_CACHE_IOENGINE_KEY, "");
    if (!engine.matches("(files?|mmap|pmem):.+|offheap")) {
      throw Require.invalid(
          HConstants.BUCKET_CACHE_IOENGINE_KEY, "'" + engine + "'", "like file:/ssd/bucket.cache");
    }
    long bytes =
        named(HConstants.BUCKET_CACHE_SIZE_KEY, () -> MemorySizeUtil.getBucketCacheSize(conf));
    String blockKey = BlockCacheFactory.BLOCKCACHE_BLOCKSIZE_KEY;
    int blockBytes = named(blockKey, () -> conf.getInt(blockKey, HConstants.DEFAULT_BLOCKSIZE));
    int[] buckets =
        named(
            BlockCacheFactory.BUCKET_CACHE_BUCKETS_KEY,
            () -> conf.getInts(BlockCacheFactory.BUCKET_CACHE_BUCKETS_KEY));
    if (IntStream.of(buckets).anyMatch(size -> size <= 0 || size % 256 != 0)) {
      throw Require.invalid(
          BlockCacheFactory.BUCKET_CACHE_BUCKETS_KEY, Arrays.toString(buckets), "multiples of 256");
    }
    String persistence = conf.get(HConstants.BUCKET_CACHE_PERSISTENT_PATH_KEY);
    HostSettings admitter =
        HostSettings.parse(
            PREFIX,
            conf.getPropsWithPrefix(PREFIX),
            (long) (USABLE * (double) bytes),
            Require.atLeast(blockKey, blockBytes, 1),
            persistence == null ? null : Path.of(persistence + ".sluice"));
    return new Plan(
        engine,
        bytes,
        blockBytes,
        buckets.length == 0 ? null : buckets,
        persistence,
        admitter,
        null);
  }

  private static <T> T named(String key, Supplier<T> reader) {
    try {
      return reader.get();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }

  int largestBlock() {
    return bucketSizes == null
        ? LARGEST_DEFAULT_BUCKET
        : IntStream.of(bucketSizes).max().orElseThrow();
  }
}
