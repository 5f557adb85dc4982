package io.github.sluicecache.alluxio;

import alluxio.client.file.CacheContext;
import alluxio.client.file.FileInStream;
import alluxio.client.file.URIStatus;
import alluxio.client.file.cache.CacheManager;
import alluxio.client.file.cache.LocalCacheFileInStream;
import alluxio.client.file.cache.LocalCacheManager;
import alluxio.client.file.cache.PageId;
import alluxio.conf.AlluxioConfiguration;
import alluxio.conf.AlluxioProperties;
import alluxio.conf.InstancedConfiguration;
import alluxio.conf.Source;
import alluxio.wire.FileInfo;
import io.github.sluicecache.internal.host.Host;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;

/** Files of a hundred pages, read through Alluxio's own stream and page cache. */
public final class AlluxioHost implements Host {
  static final int PAGES_PER_FILE = 100;

  final AlluxioConfiguration conf;
  final CacheManager cache;
  final LongAdder fetches = new LongAdder();

  private final LongAdder reads = new LongAdder();
  private final Set<?> queuedPages;

  /** Makes Alluxio's own cache. */
  interface Factory {
    CacheManager create(AlluxioConfiguration conf) throws IOException;
  }

  /** Puts Sluice, or nothing, in front of that cache. */
  interface Wrapper {
    CacheManager wrap(CacheManager plain, AlluxioConfiguration conf);
  }

  public AlluxioHost(Setup setup) throws IOException {
    this(setup, Map.of());
  }

  AlluxioHost(Setup setup, Map<String, String> own) throws IOException {
    this(
        setup,
        own,
        CacheManager.Factory::create,
        setup.settings() == null ? (plain, conf) -> plain : SluiceCacheManager::wrap);
  }

  AlluxioHost(Setup setup, Factory factory, Wrapper wrapper) throws IOException {
    this(setup, Map.of(), factory, wrapper);
  }

  private AlluxioHost(Setup setup, Map<String, String> own, Factory factory, Wrapper wrapper)
      throws IOException {
    // These arrive as they would from alluxio-site.properties.
    var site = new Properties();
    site.setProperty(
        "alluxio.user.client.cache.dirs", setup.directory().resolve("pages").toString());
    site.setProperty(
        "alluxio.user.client.cache.size", Long.toString((long) setup.entries() * VALUE_BYTES));
    site.setProperty("alluxio.user.client.cache.page.size", Integer.toString(VALUE_BYTES));
    site.setProperty("alluxio.user.client.cache.async.restore.enabled", "false");
    site.setProperty("alluxio.user.client.cache.async.write.enabled", "false");
    if (setup.settings() != null) {
      setup
          .settings()
          .forEach(
              (key, value) -> site.setProperty("alluxio.user.client.cache.sluice." + key, value));
    }
    own.forEach((key, value) -> site.setProperty("alluxio.user.client.cache." + key, value));
    var properties = new AlluxioProperties();
    properties.merge(site, Source.siteProperty("alluxio-site.properties"));
    var configuration = new InstancedConfiguration(properties);
    configuration.validate();
    conf = configuration;
    CacheManager plain = factory.create(conf);
    queuedPages = queuedPages(plain);
    cache = wrapper.wrap(plain, conf);
  }

  /** Alluxio has no public way to tell whether its background writes are done. */
  private static Set<?> queuedPages(CacheManager plain) {
    try {
      Field field = LocalCacheManager.class.getDeclaredField("mPendingRequests");
      field.setAccessible(true);
      return (Set<?>) field.get(InnerManager.innermost(plain));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Alluxio queues its writes elsewhere", e);
    }
  }

  /** Opens a stream on the file that has the given key. */
  LocalCacheFileInStream open(int key, CacheContext context) {
    var status =
        new URIStatus(
            new FileInfo().setLength((long) PAGES_PER_FILE * VALUE_BYTES).setPath("/file"),
            context.setCacheIdentifier(page(key).getFileId()));
    return new LocalCacheFileInStream(
        status, unused -> new Remote(key - key % PAGES_PER_FILE), cache, conf, Optional.empty());
  }

  static PageId page(int key) {
    return new PageId("file-" + key / PAGES_PER_FILE, key % PAGES_PER_FILE);
  }

  @Override
  public void read(int key) throws IOException {
    read(key, 1);
  }

  /** Reads a page in some pieces, each through a stream of its own, as a query engine may. */
  void read(int key, int pieces) throws IOException {
    var value = new byte[VALUE_BYTES];
    for (int at = 0; at < VALUE_BYTES; at += VALUE_BYTES / pieces) {
      try (var in = open(key, CacheContext.defaults())) {
        in.positionedRead(
            page(key).getPageIndex() * VALUE_BYTES + at, value, at, VALUE_BYTES / pieces);
      }
    }
    reads.increment();
    Host.check(key, value);
  }

  @Override
  public void write(int key) {
    cache.delete(page(key));
  }

  @Override
  public long hits() {
    return reads.sum() - fetches.sum();
  }

  @Override
  public void awaitWrites(int queued) throws InterruptedException {
    while (queuedPages.size() > queued) {
      Thread.sleep(1);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      // Alluxio does not wait, and a late write makes files while the test's directory is deleted.
      awaitWrites(0);
      cache.close();
    } catch (Exception e) {
      throw new IOException(e);
    }
  }

  /** The far end, which is read a page at a time. */
  private final class Remote extends FileInStream {
    private final int firstKey;
    private long position;

    Remote(int firstKey) {
      this.firstKey = firstKey;
    }

    @Override
    public int positionedRead(long from, byte[] into, int offset, int length) {
      fetches.increment();
      System.arraycopy(
          Host.value(firstKey + (int) (from / VALUE_BYTES)),
          (int) (from % VALUE_BYTES),
          into,
          offset,
          length);
      return length;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      position += positionedRead(position, into, offset, length);
      return length;
    }

    @Override
    public int read(ByteBuffer into, int offset, int length) {
      throw new UnsupportedOperationException("only arrays are read");
    }

    @Override
    public long remaining() {
      return (long) PAGES_PER_FILE * VALUE_BYTES - position;
    }

    @Override
    public void seek(long to) {
      position = to;
    }

    @Override
    public long getPos() {
      return position;
    }
  }
}
