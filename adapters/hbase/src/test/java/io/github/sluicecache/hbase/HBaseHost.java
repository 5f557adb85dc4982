package io.github.sluicecache.hbase;

import io.github.sluicecache.host.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hbase.CellUtil;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.KeyValue;
import org.apache.hadoop.hbase.io.ByteBuffAllocator;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.io.hfile.BlockCacheFactory;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.apache.hadoop.hbase.io.hfile.CacheConfig;
import org.apache.hadoop.hbase.io.hfile.CombinedBlockCache;
import org.apache.hadoop.hbase.io.hfile.HFile;
import org.apache.hadoop.hbase.io.hfile.HFileBlock;
import org.apache.hadoop.hbase.io.hfile.HFileContextBuilder;
import org.apache.hadoop.hbase.io.hfile.HFileScanner;
import org.apache.hadoop.hbase.io.hfile.bucket.BucketCache;
import org.apache.hadoop.hbase.util.Bytes;

/** An HFile with a block for each key, read through the cache that HBase's own factory makes. */
public final class HBaseHost implements Host {
  private static final int BUCKET_BYTES = VALUE_BYTES + 256;

  final Configuration conf;
  final BlockCache cache;
  final BucketCache disk;

  private final Path directory;
  private final HFile.Reader reader;
  private final long[] offsets;

  public HBaseHost(Setup setup) throws IOException {
    this(setup, conf -> {});
  }

  HBaseHost(Setup setup, Consumer<Configuration> changes) throws IOException {
    this(setup, changes, BlockCacheFactory::createBlockCache);
  }

  HBaseHost(
      Setup setup, Consumer<Configuration> changes, Function<Configuration, BlockCache> factory)
      throws IOException {
    directory = setup.directory();
    conf = site(setup);
    changes.accept(conf);
    cache = factory.apply(conf);
    disk = (BucketCache) ((CombinedBlockCache) cache).getSecondLevelCache();
    if (!Files.exists(Path.of(file("data").toUri()))) {
      write("data", setup.keys(), CacheConfig.DISABLED);
    }
    offsets = offsets(setup.keys());
    reader = open("data");
  }

  /** Returns the settings that the docs give. */
  static Configuration site(Setup setup) {
    Configuration conf = HBaseConfiguration.create();
    conf.set("hbase.bucketcache.ioengine", "file:" + setup.directory().resolve("bucket.cache"));
    conf.setFloat("hbase.bucketcache.size", (float) setup.entries() * BUCKET_BYTES / (1 << 20));
    conf.setInt("hbase.bucketcache.bucket.sizes", BUCKET_BYTES);
    conf.setInt("hbase.blockcache.minblocksize", VALUE_BYTES);
    conf.setInt("hbase.bucketcache.writer.queuelength", 1024);
    conf.set("hfile.block.cache.policy", "IndexOnlyLRU");
    if (setup.settings() != null) {
      conf.setBoolean("hbase.blockcache.use.external", true);
      conf.set("hbase.blockcache.external.class", "io.github.sluicecache.hbase.SluiceBucketCache");
      setup.settings().forEach((key, value) -> conf.set("hbase.sluice." + key, value));
    }
    return conf;
  }

  org.apache.hadoop.fs.Path file(String name) {
    return new org.apache.hadoop.fs.Path(directory.resolve("region/family/" + name).toUri());
  }

  private FileSystem files() throws IOException {
    return FileSystem.getLocal(conf).getRaw();
  }

  void write(String name, int keys, CacheConfig caching) throws IOException {
    try (HFile.Writer writer =
        HFile.getWriterFactory(conf, caching)
            .withPath(files(), file(name))
            .withFileContext(new HFileContextBuilder().withBlockSize(1024).build())
            .create()) {
      for (int key = 0; key < keys; key++) {
        writer.append(
            new KeyValue(Bytes.toBytes(key), new byte[] {'f'}, new byte[0], 1, Host.value(key)));
      }
    }
  }

  CacheConfig caching() {
    return new CacheConfig(conf, null, cache, ByteBuffAllocator.HEAP);
  }

  HFile.Reader open(String name) throws IOException {
    return HFile.createReader(files(), file(name), caching(), true, conf);
  }

  private long[] offsets(int keys) throws IOException {
    long[] found = new long[keys];
    try (HFile.Reader plain =
        HFile.createReader(files(), file("data"), CacheConfig.DISABLED, true, conf)) {
      long offset = 0;
      for (int key = 0; key < keys; ) {
        HFileBlock block = plain.readBlock(offset, -1, false, true, false, false, null, null);
        found[key] = offset;
        key += block.getBlockType().isData() ? 1 : 0;
        offset += block.getOnDiskSizeWithHeader();
        block.release();
      }
    }
    return found;
  }

  @Override
  public void read(int key) throws IOException {
    read(key, true);
  }

  void read(int key, boolean caching) throws IOException {
    try (HFileScanner scanner = reader.getScanner(conf, caching, true)) {
      scanner.seekTo(
          new KeyValue(Bytes.toBytes(key), new byte[] {'f'}, new byte[0], 1, new byte[0]));
      Host.check(key, CellUtil.cloneValue(scanner.getCell()));
    }
  }

  @Override
  public void write(int key) {
    cache.evictBlock(new BlockCacheKey("data", offsets[key]));
  }

  @Override
  public long hits() {
    return disk.getStats().getDataHitCount();
  }

  @Override
  public void awaitWrites(int queued) throws InterruptedException {
    while (disk.heapSize() > (long) queued * BUCKET_BYTES) {
      Thread.sleep(1);
    }
  }

  @Override
  public void close() throws IOException {
    reader.close(false);
    cache.shutdown();
  }
}
