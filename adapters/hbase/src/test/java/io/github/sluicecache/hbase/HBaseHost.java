package io.github.sluicecache.hbase;

import io.github.sluicecache.internal.host.Host;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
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
  final LongAdder fileReads = new LongAdder();
  volatile long readNanos;

  private final LongAdder dataReads = new LongAdder();
  private final Path directory;
  private final HFile.Reader reader;
  private final long[] offsets;
  private final Set<Thread> writers;

  public HBaseHost(Setup setup) throws IOException {
    this(setup, conf -> {});
  }

  HBaseHost(Setup setup, Consumer<Configuration> changes) throws IOException {
    this(
        setup,
        changes,
        conf -> {
          if (setup.settings() == null) {
            return BlockCacheFactory.createBlockCache(conf);
          }
          // A bad setting stops a real server, which a test must outlive.
          BucketCacheSettings.read(conf).admitter(conf);
          return SluiceBlockCache.around(BlockCacheFactory.createBlockCache(conf), conf);
        });
  }

  HBaseHost(
      Setup setup, Consumer<Configuration> changes, Function<Configuration, BlockCache> factory)
      throws IOException {
    directory = setup.directory();
    conf = site(setup);
    changes.accept(conf);
    Set<Thread> writersOfOtherCaches = runningWriters();
    cache = factory.apply(conf);
    writers = runningWriters();
    writers.removeAll(writersOfOtherCaches);
    disk = (BucketCache) ((CombinedBlockCache) cache).getSecondLevelCache();
    if (!Files.exists(Path.of(file("data").toUri()))) {
      write("data", setup.keys(), CacheConfig.DISABLED);
    }
    offsets = offsets(setup.keys());
    reader = open("data");
    fileReads.reset();
  }

  /** Returns the settings that the docs give. */
  static Configuration site(Setup setup) {
    Configuration conf = HBaseConfiguration.create();
    conf.set("hbase.bucketcache.ioengine", "file:" + setup.directory().resolve("bucket.cache"));
    conf.setFloat("hbase.bucketcache.size", (float) setup.entries() * BUCKET_BYTES / (1 << 20));
    conf.setInt("hbase.bucketcache.bucket.sizes", BUCKET_BYTES);
    conf.setInt("hbase.blockcache.minblocksize", VALUE_BYTES);
    conf.setInt("hbase.bucketcache.writer.queuelength", 1024);
    if (setup.settings() != null) {
      setup.settings().forEach((key, value) -> conf.set("hbase.sluice." + key, value));
    }
    return conf;
  }

  org.apache.hadoop.fs.Path file(String name) {
    return new org.apache.hadoop.fs.Path(directory.resolve("region/family/" + name).toUri());
  }

  /** Returns the local file system, which counts its reads of blocks and can be made slow. */
  private FileSystem files() throws IOException {
    return new FilterFileSystem(FileSystem.getLocal(conf).getRaw()) {
      @Override
      public FSDataInputStream open(org.apache.hadoop.fs.Path file, int size) throws IOException {
        FSDataInputStream real = fs.open(file, size);
        return new FSDataInputStream(real) {
          @Override
          public int read(long at, byte[] into, int offset, int length) throws IOException {
            // Index blocks are larger than any data block here.
            fileReads.add(length < BUCKET_BYTES + 100 && length > VALUE_BYTES ? 1 : 0);
            LockSupport.parkNanos(readNanos);
            return real.read(at, into, offset, length);
          }
        };
      }
    };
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
    dataReads.increment();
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
    return dataReads.sum() - fileReads.sum();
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
    // HBase does not wait for its writers, and one that is still writing makes the file anew, even
    // while the test's directory is being deleted.
    try {
      for (Thread writer : writers) {
        writer.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("The cache's writers have not stopped");
    }
  }

  private static Set<Thread> runningWriters() {
    var threads = new HashSet<>(Thread.getAllStackTraces().keySet());
    threads.removeIf(thread -> !thread.getName().contains("-BucketCacheWriter-"));
    return threads;
  }
}
