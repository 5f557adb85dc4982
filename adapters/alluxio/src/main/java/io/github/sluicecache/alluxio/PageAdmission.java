package io.github.sluicecache.alluxio;

import alluxio.client.file.CacheContext;
import alluxio.client.file.cache.CacheManager;
import alluxio.client.file.cache.PageId;
import alluxio.file.ReadTargetBuffer;
import io.github.sluicecache.Keys;
import io.github.sluicecache.internal.host.HostedAdmitter;
import io.github.sluicecache.internal.host.RecentRefusals;
import java.nio.ByteBuffer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Turns reads and puts of pages into accesses, and decides which pages to write. Thread-safe. */
final class PageAdmission {
  /*
   * Alluxio's own stream asks for a piece of a page, and on a miss fetches and puts that page. Visits
   * joins such pieces into one access.
   *
   * Trino differs in two ways. It asks only for the first page that it lacks, and then puts every page up
   * to the end of its read. And after a small read it asks for the whole of the last page that it put, to
   * fill a buffer. It is recognised by putting pages with a context other than the one that it read with.
   *
   * In shadow mode nothing is held in memory, so every read and put reaches Alluxio as it came.
   */

  /** The memory for pages that are being read in pieces: this many pages, within these limits. */
  private static final long HELD_PAGES = 128;

  private static final long LEAST_HELD_BYTES = 32 << 20;
  private static final long MOST_HELD_BYTES = 256 << 20;

  /** Keeps the delete of a vast, sparse file from taking seconds. */
  private static final long MOST_PAGES_REPORTED = 1 << 20;

  /** What one thread has just done. */
  private static final class Reader {
    /** The context of its last read, if that missed. */
    @Nullable CacheContext missedWith;

    /** The page that it put last, in the manner of Trino. */
    @Nullable PageId lastPut;
  }

  @SuppressWarnings("ThreadLocalUsage") // Caches are few and long-lived, and must not share this.
  private final ThreadLocal<Reader> readers = ThreadLocal.withInitial(Reader::new);

  final HostedAdmitter admitter;
  private final CacheManager cache;
  private final CacheManager innermost;
  private final PartialReads visits;
  private final RecentRefusals<PageId, byte[]> refusals;
  private final FileExtents extents;

  PageAdmission(CacheManager cache, AlluxioSettings settings, LongSupplier ticker) {
    this.cache = cache;
    innermost = InnerManager.innermost(cache);
    admitter = new HostedAdmitter("alluxio", settings.admitter());
    long room =
        Math.max(LEAST_HELD_BYTES, Math.min(MOST_HELD_BYTES, HELD_PAGES * settings.pageBytes()));
    visits =
        new PartialReads(
            Math.min(room, Runtime.getRuntime().maxMemory() / 16), settings.holdNanos(), ticker);
    refusals = new RecentRefusals<>(settings.holdNanos(), ticker);
    extents = new FileExtents(settings.pageBytes());
    if (!settings.onDisk()) {
      admitter.startsEmpty();
    }
  }

  /** Starts to account for the read of a piece. */
  PartialRead begin(PageId id, int offset, int length, CacheContext context) {
    Reader reader = readers.get();
    PartialRead visit = visits.join(id, offset, length);
    if (id.equals(reader.lastPut)
        && reader.missedWith != null
        && context.equals(reader.missedWith)) {
      visits.continuesEarlierAccess(visit);
    }
    reader.lastPut = null;
    reader.missedWith = null;
    return visit;
  }

  /** Serves a piece from memory, if its page is there, and returns whether it did. */
  boolean serve(
      PageId id,
      PartialRead visit,
      int offset,
      int length,
      ReadTargetBuffer buffer,
      CacheContext context) {
    if (admitter.isShadowMode()) {
      return false;
    }
    byte[] held = visits.page(visit);
    byte[] page = held != null ? held : refusals.get(id);
    if (page == null
        || offset < 0
        || length > page.length - offset
        || length > buffer.remaining()) {
      return false;
    }
    buffer.writeBytes(page, offset, length);
    AlluxioMetrics.countCacheRead(context, length);
    if (visits.served(id, visit, page.length)) {
      // The page is wanted again, so it gets a new decision without a second fetch.
      admitter.servedFromMemory();
      if (admitter.miss(hash(id), page.length) && write(id, ByteBuffer.wrap(page), context)) {
        refusals.remove(id);
      }
    }
    hold(id, visit, page, context);
    return true;
  }

  /** Takes the outcome of a read of the cache. */
  void end(PageId id, PartialRead visit, boolean hit, CacheContext context) {
    if (!hit) {
      visits.missed(visit);
      readers.get().missedWith = context;
      return;
    }
    long bytes = extents.sizeOf(id);
    if (visits.served(id, visit, bytes)) {
      admitter.hit(hash(id), bytes);
    }
  }

  /** Reports a page that Alluxio has fetched and put by itself, as it does only in shadow mode. */
  void loaded(PageId id, int bytes) {
    extents.saw(id, bytes);
    // Alluxio does not say whether it stored the page.
    isAllowed(id, visits.arrived(id), bytes);
  }

  /** Writes a page if it is admitted, and returns what the cache did, or else false. */
  boolean put(PageId id, ByteBuffer page, CacheContext context) {
    int bytes = page.remaining();
    ByteBuffer unread = page.duplicate();
    extents.saw(id, bytes);
    PartialRead visit = visitOf(id, bytes, context);
    if (visit == null) {
      // Nobody read it, so this is a preload, and its content may be new.
      drop(id);
    }
    if (isCached(id)) {
      if (visit != null && visits.served(id, visit, bytes)) {
        admitter.hit(hash(id), bytes);
      }
      return cache.put(id, page, context);
    }
    boolean stored = isAllowed(id, visit, bytes) && write(id, page, context);
    // A write may still be on its way, so a page that is stored is held too while its visit lasts.
    if (visit != null && !admitter.isShadowMode() && (!stored || visits.isOpen(id, visit))) {
      var copy = new byte[bytes];
      unread.get(copy);
      if (!stored) {
        refusals.add(id, copy);
      }
      hold(id, visit, copy, context);
    }
    return stored;
  }

  /** Returns the visit that a page was fetched for, or null if there is none. */
  private @Nullable PartialRead visitOf(PageId id, int bytes, CacheContext context) {
    Reader reader = readers.get();
    PartialRead visit = visits.arrived(id);
    PageId last = reader.lastPut;
    if (visit == null
        && last != null
        && id.equals(new PageId(last.getFileId(), last.getPageIndex() + 1))) {
      visit = visits.join(id, 0, bytes);
    }
    boolean likeTrino =
        visit != null
            && reader.missedWith != null
            && reader.missedWith.getCacheIdentifier() != null
            && context.getCacheIdentifier() == null;
    reader.lastPut = likeTrino ? id : null;
    return visit;
  }

  /** A visit that has had to fetch its page twice is no new access, but must not fetch it again. */
  private boolean isAllowed(PageId id, @Nullable PartialRead visit, int bytes) {
    return (visit != null && visits.served(id, visit, bytes))
        ? admitter.miss(hash(id), bytes)
        : admitter.unasked(hash(id), bytes);
  }

  private boolean write(PageId id, ByteBuffer page, CacheContext context) {
    int bytes = page.remaining();
    boolean stored = false;
    try {
      stored = cache.put(id, page, context);
      return stored;
    } finally {
      if (!stored) {
        admitter.writeFailed(hash(id), bytes);
      }
    }
  }

  private void hold(PageId id, PartialRead visit, byte[] page, CacheContext context) {
    for (PartialReads.Spill spill : visits.hold(id, visit, page, context)) {
      if (!isCached(spill.id()) && admitter.unasked(hash(spill.id()), spill.page().length)) {
        write(spill.id(), ByteBuffer.wrap(spill.page()), spill.context());
      }
    }
  }

  private boolean isCached(PageId id) {
    try {
      return innermost.hasPageUnsafe(id);
    } catch (UnsupportedOperationException e) {
      return false;
    }
  }

  /** Lets go of any copy of a page in memory. */
  void drop(PageId id) {
    visits.drop(id);
    refusals.remove(id);
  }

  void dropAll(Predicate<PageId> which) {
    visits.dropAll(which);
    refusals.removeIf(which);
  }

  void onDeleted(PageId id) {
    admitter.invalidated(hash(id));
  }

  void onFileDeleted(String fileId) {
    LongStream.range(0, Math.min(MOST_PAGES_REPORTED, extents.remove(fileId)))
        .forEach(index -> admitter.invalidated(Keys.hash(fileId, index)));
  }

  private static long hash(PageId id) {
    return Keys.hash(id.getFileId(), id.getPageIndex());
  }
}
