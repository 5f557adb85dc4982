package io.github.sluicecache.alluxio;

import alluxio.client.file.CacheContext;
import alluxio.client.file.cache.CacheManager;
import alluxio.client.file.cache.CacheUsage;
import alluxio.client.file.cache.PageId;
import alluxio.client.file.cache.PageInfo;
import alluxio.client.file.cache.store.PageStoreOptions;
import alluxio.client.file.cache.store.PageStoreType;
import alluxio.conf.AlluxioConfiguration;
import alluxio.conf.PropertyKey;
import alluxio.exception.PageNotFoundException;
import alluxio.file.ReadTargetBuffer;
import alluxio.network.protocol.databuffer.DataFileChannel;
import io.github.sluicecache.Keys;
import io.github.sluicecache.host.HostSettings;
import io.github.sluicecache.host.HostedAdmitter;
import io.github.sluicecache.support.Require;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * A {@link CacheManager} that asks Sluice before it writes a page that was read. It takes Sluice's
 * settings from the properties under {@code alluxio.user.client.cache.sluice}. Thread-safe.
 */
@SuppressWarnings("try") // The interface lets close throw anything.
public final class SluiceCacheManager implements CacheManager {
  static final String PREFIX = "alluxio.user.client.cache.sluice.";

  /** The memory for pages that are being read in pieces: this many pages, within these limits. */
  private static final long HELD_PAGES = 64;

  private static final long LEAST_HELD_BYTES = 16 << 20;
  private static final long MOST_HELD_BYTES = 256 << 20;

  /** Keeps the delete of a vast, sparse file from taking seconds. */
  private static final long MOST_PAGES_REPORTED = 1 << 20;

  private final CacheManager delegate;
  private final HostedAdmitter admitter;
  private final Visits visits;
  private final Extents extents;

  SluiceCacheManager(
      CacheManager delegate, HostSettings settings, long pageBytes, LongSupplier ticker) {
    this.delegate = Require.present("delegate", delegate);
    admitter = new HostedAdmitter("alluxio", settings);
    visits =
        new Visits(
            Math.max(LEAST_HELD_BYTES, Math.min(MOST_HELD_BYTES, HELD_PAGES * pageBytes)), ticker);
    extents = new Extents(pageBytes);
  }

  /**
   * {@return the cache behind an admitter} Closing the result closes the cache.
   *
   * @param delegate the cache, such as {@code CacheManager.Factory.create(conf)}
   * @param conf the configuration that it was made from
   * @throws IllegalArgumentException if a setting is unknown or bad, naming it
   */
  public static CacheManager wrap(CacheManager delegate, AlluxioConfiguration conf) {
    return new SluiceCacheManager(
        delegate,
        settings(conf),
        conf.getBytes(PropertyKey.USER_CLIENT_CACHE_PAGE_SIZE),
        System::nanoTime);
  }

  static HostSettings settings(AlluxioConfiguration conf) {
    Map<String, String> given =
        conf.keySet().stream()
            .filter(key -> key.getName().startsWith(PREFIX) && conf.isSet(key))
            .collect(
                Collectors.toMap(
                    key -> key.getName().substring(PREFIX.length()),
                    key -> String.valueOf(conf.get(key))));
    List<PageStoreOptions> stores = PageStoreOptions.create(conf);
    double usable =
        stores.stream()
            .mapToDouble(store -> (double) store.getCacheSize() / (1 + store.getOverheadRatio()))
            .sum();
    // Alluxio may wipe the store's own directory, so the state goes beside it.
    Path directory = stores.get(0).getRootDir().toAbsolutePath().resolveSibling("");
    boolean onDisk = stores.get(0).getType() != PageStoreType.MEM;
    if (onDisk) {
      try {
        Files.createDirectories(directory);
      } catch (IOException e) {
        throw new IllegalArgumentException(
            PropertyKey.USER_CLIENT_CACHE_DIRS.getName() + ": cannot create " + directory, e);
      }
    }
    return HostSettings.parse(
        PREFIX,
        given,
        (long) usable,
        stores.get(0).getPageSize(),
        onDisk ? directory.resolve("sluice.state") : null);
  }

  @Override
  public int get(
      PageId id, int pageOffset, int length, ReadTargetBuffer buffer, CacheContext context) {
    if (context.isTemporary() || length <= 0) {
      return delegate.get(id, pageOffset, length, buffer, context);
    }
    Visit visit = visits.join(id, pageOffset, length);
    byte[] held = visits.page(visit);
    int read = length;
    if (held != null && length <= held.length - pageOffset) {
      buffer.writeBytes(held, pageOffset, length);
    } else {
      read = delegate.get(id, pageOffset, length, buffer, context);
    }
    return finish(id, visit, read);
  }

  @Override
  public int get(PageId id, int pageOffset, ReadTargetBuffer buffer, CacheContext context) {
    int read = delegate.get(id, pageOffset, buffer, context);
    return context.isTemporary() ? read : finish(id, visits.join(id, 0, Integer.MAX_VALUE), read);
  }

  /** A reader that finds no channel goes on to an ordinary read, so a miss here is not counted. */
  @Override
  public Optional<DataFileChannel> getDataFileChannel(
      PageId id, int pageOffset, int length, CacheContext context) throws PageNotFoundException {
    Optional<DataFileChannel> channel =
        delegate.getDataFileChannel(id, pageOffset, length, context);
    if (channel.isPresent() && length > 0 && !context.isTemporary()) {
      finish(id, visits.join(id, pageOffset, length), length);
    }
    return channel;
  }

  private int finish(PageId id, Visit visit, int read) {
    if (read <= 0) {
      visits.missed(visit);
    } else {
      long bytes = extents.sizeOf(id);
      if (visits.served(id, visit, bytes)) {
        admitter.hit(hash(id), bytes);
      }
    }
    return read;
  }

  /** The delegate's own would put the page without asking. */
  @Override
  public int getAndLoad(
      PageId id,
      int pageOffset,
      int length,
      ReadTargetBuffer buffer,
      CacheContext context,
      Supplier<byte[]> source) {
    int read = get(id, pageOffset, length, buffer, context);
    if (read > 0) {
      return read;
    }
    long began = System.nanoTime();
    byte[] page = source.get();
    ExternalReads.count(context, length, System.nanoTime() - began);
    buffer.writeBytes(page, pageOffset, length);
    put(id, page, context);
    return length;
  }

  @Override
  public boolean put(PageId id, ByteBuffer page, CacheContext context) {
    if (context.isTemporary()) {
      // This is a file being written, and the cache may be its only home.
      return delegate.put(id, page, context);
    }
    int bytes = page.remaining();
    ByteBuffer unread = page.duplicate();
    extents.saw(id, bytes);
    Visit visit = visits.arrived(id);
    boolean allowed;
    if (visit == null) {
      // Nobody read it, so this is a preload, and its content may be new.
      visits.drop(id);
      allowed = admitter.unasked(hash(id), bytes);
    } else {
      // A later piece misses only if the page has been lost again, and that is not reuse.
      allowed = visits.served(id, visit, bytes) && admitter.miss(hash(id), bytes);
    }
    boolean stored = false;
    try {
      stored = allowed && delegate.put(id, page, context);
    } finally {
      if (allowed && !stored) {
        admitter.writeFailed(hash(id), bytes);
      }
    }
    // A write may still be on its way, so an admitted page is held too.
    if (visit != null) {
      visits.hold(id, visit, unread);
    }
    return stored;
  }

  @Override
  public boolean append(PageId id, int appendAt, byte[] page, CacheContext context) {
    visits.drop(id);
    return delegate.append(id, appendAt, page, context);
  }

  @Override
  public boolean delete(PageId id) {
    visits.drop(id);
    admitter.invalidated(hash(id));
    return delegate.delete(id);
  }

  @Override
  public void deleteFile(String fileId) {
    forget(fileId);
    delegate.deleteFile(fileId);
  }

  @Override
  public void deleteTempFile(String fileId) {
    delegate.deleteTempFile(fileId);
  }

  @Override
  public void commitFile(String fileId) {
    visits.dropAll(id -> id.getFileId().equals(fileId));
    delegate.commitFile(fileId);
  }

  private void forget(String fileId) {
    visits.dropAll(id -> id.getFileId().equals(fileId));
    LongStream.range(0, Math.min(MOST_PAGES_REPORTED, extents.remove(fileId)))
        .forEach(index -> admitter.invalidated(Keys.hash(fileId, index)));
  }

  @Override
  public void invalidate(Predicate<PageInfo> predicate) {
    // A page held in memory has no PageInfo to test.
    visits.dropAll(id -> true);
    delegate.invalidate(
        page -> {
          boolean stale = predicate.test(page);
          if (stale) {
            admitter.invalidated(hash(page.getPageId()));
          }
          return stale;
        });
  }

  @Override
  public List<PageId> getCachedPageIdsByFileId(String fileId, long fileLength) {
    return delegate.getCachedPageIdsByFileId(fileId, fileLength);
  }

  @Override
  public boolean hasPageUnsafe(PageId id) {
    return delegate.hasPageUnsafe(id);
  }

  @Override
  public State state() {
    return delegate.state();
  }

  @Override
  public Optional<CacheUsage> getUsage() {
    return delegate.getUsage();
  }

  @Override
  public void close() throws Exception {
    admitter.close();
    delegate.close();
  }

  private static long hash(PageId id) {
    return Keys.hash(id.getFileId(), id.getPageIndex());
  }
}
