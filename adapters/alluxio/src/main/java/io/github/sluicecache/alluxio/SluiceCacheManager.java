package io.github.sluicecache.alluxio;

import alluxio.client.file.CacheContext;
import alluxio.client.file.cache.CacheManager;
import alluxio.client.file.cache.CacheUsage;
import alluxio.client.file.cache.NoExceptionCacheManager;
import alluxio.client.file.cache.PageId;
import alluxio.client.file.cache.PageInfo;
import alluxio.conf.AlluxioConfiguration;
import alluxio.exception.PageNotFoundException;
import alluxio.file.ReadTargetBuffer;
import alluxio.metrics.MetricKey;
import alluxio.network.protocol.databuffer.DataFileChannel;
import io.github.sluicecache.internal.util.Require;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A {@link CacheManager} that asks Sluice before it writes a page that was read. It takes Sluice's
 * settings from the properties under {@code alluxio.user.client.cache.sluice}. Thread-safe.
 */
@SuppressWarnings("try") // The interface lets close throw anything.
public final class SluiceCacheManager implements CacheManager {
  private final CacheManager delegate;
  private final PageAdmission pages;

  SluiceCacheManager(CacheManager delegate, AlluxioSettings settings, LongSupplier ticker) {
    this.delegate = Require.present("delegate", delegate);
    pages = new PageAdmission(delegate, settings, ticker);
  }

  /**
   * {@return the cache behind an admitter} Closing the result closes the cache.
   *
   * @param delegate the cache, such as {@code CacheManager.Factory.create(conf)}
   * @param conf the configuration that it was made from
   * @throws IllegalArgumentException if a setting is unknown or bad, naming it
   */
  public static CacheManager wrap(CacheManager delegate, AlluxioConfiguration conf) {
    return new SluiceCacheManager(delegate, AlluxioSettings.read(conf), System::nanoTime);
  }

  /** A temporary page is of a file being written, and the cache may be its only home. */
  private static boolean isOutsideAdmission(@Nullable PageId id, @Nullable CacheContext context) {
    return id == null || context == null || context.isTemporary();
  }

  private static boolean isValidRange(int pageOffset, int length) {
    return length > 0 && pageOffset >= 0 && pageOffset <= Integer.MAX_VALUE - length;
  }

  @Override
  public int get(
      PageId id, int pageOffset, int length, ReadTargetBuffer buffer, CacheContext context) {
    if (isOutsideAdmission(id, context) || !isValidRange(pageOffset, length)) {
      return delegate.get(id, pageOffset, length, buffer, context);
    }
    PartialRead partialRead = pages.begin(id, pageOffset, length, context);
    if (pages.serve(id, partialRead, pageOffset, length, buffer, context)) {
      return length;
    }
    int read = delegate.get(id, pageOffset, length, buffer, context);
    pages.end(id, partialRead, read > 0, context);
    return read;
  }

  @Override
  public int get(PageId id, int pageOffset, ReadTargetBuffer buffer, CacheContext context) {
    int read = delegate.get(id, pageOffset, buffer, context);
    if (!isOutsideAdmission(id, context)) {
      pages.end(id, pages.begin(id, 0, Integer.MAX_VALUE, context), read > 0, context);
    }
    return read;
  }

  /** A reader that finds no channel goes on to an ordinary read, so a miss here is not counted. */
  @Override
  public Optional<DataFileChannel> getDataFileChannel(
      PageId id, int pageOffset, int length, CacheContext context) throws PageNotFoundException {
    Optional<DataFileChannel> channel =
        delegate.getDataFileChannel(id, pageOffset, length, context);
    if (channel.isPresent() && length > 0 && !isOutsideAdmission(id, context)) {
      pages.end(id, pages.begin(id, pageOffset, length, context), /* hit= */ true, context);
    }
    return channel;
  }

  /** The delegate's own would put the page without asking, which only shadow mode allows. */
  @Override
  public int getAndLoad(
      PageId id,
      int pageOffset,
      int length,
      ReadTargetBuffer buffer,
      CacheContext context,
      Supplier<byte[]> source) {
    if (isOutsideAdmission(id, context) || !isValidRange(pageOffset, length)) {
      return delegate.getAndLoad(id, pageOffset, length, buffer, context, source);
    } else if (pages.admitter.isShadowMode()) {
      return observeLoad(id, pageOffset, length, buffer, context, source);
    }
    try {
      return load(id, pageOffset, length, buffer, context, source);
    } catch (RuntimeException e) {
      if (!(delegate instanceof NoExceptionCacheManager)) {
        throw e;
      }
      AlluxioMetrics.increment(MetricKey.CLIENT_CACHE_GET_ERRORS);
      return -1;
    }
  }

  private int observeLoad(
      PageId id,
      int pageOffset,
      int length,
      ReadTargetBuffer buffer,
      CacheContext context,
      Supplier<byte[]> source) {
    var fetched = new AtomicInteger(-1);
    var first = new AtomicBoolean();
    int read;
    try {
      read =
          delegate.getAndLoad(
              id,
              pageOffset,
              length,
              buffer,
              context,
              () -> {
                byte[] page = source.get();
                fetched.set(page.length);
                first.set(pages.beginLoad(id));
                return page;
              });
    } finally {
      if (first.get()) {
        pages.endLoad(id);
      }
    }
    if (read > 0) {
      pages.end(id, pages.begin(id, pageOffset, length, context), fetched.get() < 0, context);
      if (fetched.get() >= 0) {
        pages.loaded(id, fetched.get(), first.get());
      }
    }
    return read;
  }

  private int load(
      PageId id,
      int pageOffset,
      int length,
      ReadTargetBuffer buffer,
      CacheContext context,
      Supplier<byte[]> source) {
    int read = get(id, pageOffset, length, buffer, context);
    if (read > 0) {
      AlluxioMetrics.increment(MetricKey.CLIENT_CACHE_HIT_REQUESTS);
      return read;
    }
    long began = System.nanoTime();
    byte[] page = source.get();
    long nanos = System.nanoTime() - began;
    buffer.writeBytes(page, pageOffset, length);
    AlluxioMetrics.countExternalRead(context, length, nanos);
    put(id, page, context);
    return length;
  }

  @Override
  public boolean put(PageId id, ByteBuffer page, CacheContext context) {
    return (isOutsideAdmission(id, context) || page == null)
        ? delegate.put(id, page, context)
        : pages.put(id, page, context);
  }

  @Override
  public boolean append(PageId id, int appendAt, byte[] page, CacheContext context) {
    pages.beforeAppend(id, context);
    return delegate.append(id, appendAt, page, context);
  }

  @Override
  public boolean delete(PageId id) {
    if (id != null) {
      pages.drop(id);
      pages.onDeleted(id);
    }
    return delegate.delete(id);
  }

  @Override
  public void deleteFile(String fileId) {
    pages.dropAll(id -> id.getFileId().equals(fileId));
    pages.onFileDeleted(fileId);
    delegate.deleteFile(fileId);
  }

  @Override
  public void deleteTempFile(String fileId) {
    delegate.deleteTempFile(fileId);
  }

  @Override
  public void commitFile(String fileId) {
    pages.dropAll(id -> id.getFileId().equals(fileId));
    delegate.commitFile(fileId);
  }

  @Override
  public void invalidate(Predicate<PageInfo> predicate) {
    // A page held in memory has no PageInfo to test.
    pages.dropAll(id -> true);
    delegate.invalidate(
        page -> {
          boolean stale = predicate.test(page);
          if (stale) {
            pages.onDeleted(page.getPageId());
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
    closeAdmitter();
    delegate.close();
  }

  void closeAdmitter() {
    pages.admitter.close();
  }
}
