package io.github.sluicecache.hbase;

import io.github.sluicecache.internal.host.HostSettings;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.util.MemorySizeUtil;
import org.apache.hadoop.hbase.util.VersionInfo;
import org.jspecify.annotations.Nullable;

/** HBase's disk cache as {@code hbase-site.xml} describes it. */
@SuppressWarnings("ArrayRecordComponent")
record BucketCacheSettings(
    String engine,
    long bytes,
    int blockBytes,
    int @Nullable [] bucketSizes,
    @Nullable String persistence) {
  static final String PREFIX = "hbase.sluice.";

  static final boolean IS_HBASE_2_5 = VersionInfo.getVersion().startsWith("2.5.");

  /** The cache evicts from 95% full down to 85%. */
  private static final double USABLE = 0.9;

  /** About what each block adds to the file in which HBase saves its map of the cache. */
  private static final long MAP_BYTES_PER_BLOCK = 100;

  private static final String MAP_INTERVAL_KEY = "hbase.bucketcache.persist.intervalinmillis";

  /**
   * A block straddles pages and is synced at once, which wears the device by 4 kB more for a block
   * of 4 KiB and by 9 kB more for one of 64 KiB. This is within a tenth of the total for both.
   */
  static final long WRITE_OVERHEAD = 5000;

  private static final int LARGEST_DEFAULT_BUCKET = 513 * 1024;

  /**
   * @throws IllegalArgumentException if a setting is bad, naming it
   * @throws IllegalStateException if this version of HBase is not supported
   */
  static BucketCacheSettings read(Configuration conf) {
    requireSupported(VersionInfo.getVersion());
    String engine = conf.getTrimmed(HConstants.BUCKET_CACHE_IOENGINE_KEY, "");
    if (!engine.matches("(files?|mmap|pmem):.+|offheap")) {
      throw Require.invalid(
          HConstants.BUCKET_CACHE_IOENGINE_KEY, "'" + engine + "'", "like file:/ssd/bucket.cache");
    }
    long bytes =
        named(HConstants.BUCKET_CACHE_SIZE_KEY, () -> MemorySizeUtil.getBucketCacheSize(conf));
    String blockKey = BlockCacheFactory.BLOCKCACHE_BLOCKSIZE_KEY;
    int blockBytes = named(blockKey, () -> conf.getInt(blockKey, HConstants.DEFAULT_BLOCKSIZE));
    Require.atLeast(blockKey, blockBytes, 1);
    int[] buckets =
        named(
            BlockCacheFactory.BUCKET_CACHE_BUCKETS_KEY,
            () -> conf.getInts(BlockCacheFactory.BUCKET_CACHE_BUCKETS_KEY));
    if (IntStream.of(buckets).anyMatch(size -> size <= 0 || size % 256 != 0)) {
      throw Require.invalid(
          BlockCacheFactory.BUCKET_CACHE_BUCKETS_KEY, Arrays.toString(buckets), "multiples of 256");
    }
    return new BucketCacheSettings(
        engine,
        bytes,
        blockBytes,
        buckets.length == 0 ? null : buckets,
        conf.get("hbase.bucketcache.persistent.path"));
  }

  /** The adapter relies on HBase's private classes, which change between its minor versions. */
  static void requireSupported(String version) {
    if (!version.matches("2\\.(5\\.([5-9]|\\d\\d)|6\\.).*")) {
      throw new IllegalStateException(
          "Sluice supports HBase 2.5.5 to 2.6, and this is "
              + version
              + ": remove it from hbase-site.xml");
    }
  }

  private static <T> T named(String key, Supplier<T> reader) {
    try {
      return reader.get();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }

  /** Reads Sluice's own settings, for a cache like this one. */
  HostSettings admitter(Configuration conf) {
    return HostSettings.parse(
        PREFIX,
        conf.getPropsWithPrefix(PREFIX),
        (long) (USABLE * (double) bytes),
        blockBytes,
        engine.equals("offheap") ? 0 : WRITE_OVERHEAD,
        persistence == null ? null : Path.of(persistence + ".sluice"));
  }

  /**
   * From 2.6 on, HBase rewrites its whole map at each interval in which a block has come or gone.
   */
  Optional<String> mapWarning(Configuration conf, double budgetPerSecond) {
    double mapBytes = (double) bytes / blockBytes * MAP_BYTES_PER_BLOCK;
    double rate = 1000 * mapBytes / (double) Math.max(1, conf.getLong(MAP_INTERVAL_KEY, 1000));
    if (!isPersistent()
        || !engine.startsWith("file")
        || IS_HBASE_2_5
        || rate < budgetPerSecond / 2) {
      return Optional.empty();
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "Once the cache is full, HBase may write %s a second just to save its map. The write"
                + " budget of %s a second does not count that. Set %s to at least %.0f.",
            Units.roughBytes(rate),
            Units.roughBytes(budgetPerSecond),
            MAP_INTERVAL_KEY,
            1000 * Math.ceil(10 * mapBytes / Math.max(1e-3, budgetPerSecond))));
  }

  int largestBlock() {
    return bucketSizes == null
        ? LARGEST_DEFAULT_BUCKET
        : IntStream.of(bucketSizes).max().orElseThrow();
  }

  boolean isPersistent() {
    return persistence != null && !engine.equals("offheap");
  }
}
