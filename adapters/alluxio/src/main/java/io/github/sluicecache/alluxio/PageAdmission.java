package io.github.sluicecache.alluxio;

import alluxio.client.file.CacheContext;
import alluxio.client.file.cache.CacheManager;
import alluxio.client.file.cache.PageId;
import alluxio.file.ReadTargetBuffer;
import io.github.sluicecache.Keys;
import io.github.sluicecache.internal.host.HostedAdmitter;
import io.github.sluicecache.internal.host.RecentRefusals;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns reads and puts of pages into accesses, and decides which pages to write. Thread-safe. */
final class PageAdmission {
  /*
   * Alluxio's own stream asks for a piece of a page, and on a miss fetches and puts that page.
   * PartialReads joins such pieces into one access.
   *
   * Trino differs in two ways. It asks only for the first page that it lacks, and then puts every
   * page up to the end of its read. And after a small read it asks for the whole of the last page
   * that it put, to fill a buffer. It is recognised by putting pages with a context other than the
   * one that it read with.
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
  private final PartialReads partialReads;
  private final RecentRefusals<PageId, byte[]> refusals;
  private final FileExtents extents;
  private final Set<PageId> loading = ConcurrentHashMap.newKeySet();

  /** A herd's puts of one page take turns, as they do in Alluxio, so that only one is charged. */
  private final Object[] locks = Stream.generate(Object::new).limit(1024).toArray();

  PageAdmission(CacheManager cache, AlluxioSettings settings, LongSupplier ticker) {
    this.cache = cache;
    innermost = InnerManager.innermost(cache);
    admitter = new HostedAdmitter("alluxio", settings.admitter());
    long room =
        Math.max(LEAST_HELD_BYTES, Math.min(MOST_HELD_BYTES, HELD_PAGES * settings.pageBytes()));
    partialReads =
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
    PartialRead partialRead = partialReads.join(id, offset, length);
    if (id.equals(reader.lastPut)
        && reader.missedWith != null
        && context.equals(reader.missedWith)) {
      partialReads.continuesEarlierAccess(partialRead);
    }
    reader.lastPut = null;
    reader.missedWith = null;
    return partialRead;
  }

  /** Serves a piece from memory, if its page is there, and returns whether it did. */
  boolean serve(
      PageId id,
      PartialRead partialRead,
      int offset,
      int length,
      ReadTargetBuffer buffer,
      CacheContext context) {
    if (admitter.isShadowMode()) {
      return false;
    }
    byte[] held = partialReads.page(partialRead);
    byte[] page = held != null ? held : refusals.get(id);
    if (page == null && !isCached(id)) {
      page = partialReads.borrow(id, partialRead);
    }
    if (page == null
        || offset < 0
        || length > page.length - offset
        || length > buffer.remaining()) {
      return false;
    }
    buffer.writeBytes(page, offset, length);
    AlluxioMetrics.countCacheRead(context, length);
    if (partialReads.served(id, partialRead, page.length)) {
      // The page is wanted again, so it gets a new decision without a second fetch.
      admitter.servedFromMemory();
      synchronized (lockOf(id)) {
        if (isCached(id)) {
          admitter.repeatedMiss();
        } else if (admitter.miss(hash(id), page.length)
            && write(id, ByteBuffer.wrap(page), context)) {
          refusals.remove(id);
        }
      }
    }
    hold(id, partialRead, page, context);
    return true;
  }

  /** Takes the outcome of a read of the cache. */
  void end(PageId id, PartialRead partialRead, boolean hit, CacheContext context) {
    if (!hit) {
      partialReads.missed(partialRead);
      readers.get().missedWith = context;
      return;
    }
    long bytes = extents.sizeOf(id);
    if (partialReads.served(id, partialRead, bytes)) {
      admitter.hit(hash(id), bytes);
    }
  }

  /**
   * Returns whether this thread is the one whose fetch of a page Alluxio will store. If so, it must
   * call {@link #endLoad}.
   */
  boolean beginLoad(PageId id) {
    synchronized (lockOf(id)) {
      return !isCached(id) && loading.add(id);
    }
  }

  void endLoad(PageId id) {
    synchronized (lockOf(id)) {
      loading.remove(id);
    }
  }

  /** Reports a page that Alluxio has fetched and put by itself, as it does only in shadow mode. */
  void loaded(PageId id, int bytes, boolean first) {
    extents.saw(id, bytes);
    PartialRead partialRead = partialReads.arrived(id);
    if (first) {
      isAllowed(id, partialRead, bytes);
    } else {
      fetchedAgain(id, partialRead, bytes);
    }
  }

  private void fetchedAgain(PageId id, @Nullable PartialRead partialRead, int bytes) {
    if (partialRead != null && partialReads.served(id, partialRead, bytes)) {
      admitter.repeatedMiss();
    }
  }

  /** Writes a page if it is admitted, and returns what the cache did, or else false. */
  boolean put(PageId id, ByteBuffer page, CacheContext context) {
    int bytes = page.remaining();
    ByteBuffer unread = page.duplicate();
    extents.saw(id, bytes);
    PartialRead partialRead = partialReadOf(id, bytes, context);
    if (partialRead == null) {
      // Nobody read it, so this is a preload, and its content may be new.
      drop(id);
    }
    boolean stored;
    synchronized (lockOf(id)) {
      if (isCached(id)) {
        fetchedAgain(id, partialRead, bytes);
        return cache.put(id, page, context);
      }
      stored = isAllowed(id, partialRead, bytes) && write(id, page, context);
    }
    // A write may still be on its way, so a page that is stored is held too while its partial read
    // lasts.
    if (partialRead != null
        && !admitter.isShadowMode()
        && (!stored || partialReads.isOpen(id, partialRead))) {
      var copy = new byte[bytes];
      unread.get(copy);
      if (!stored) {
        refusals.add(id, copy, bytes);
      }
      hold(id, partialRead, copy, context);
    }
    return stored;
  }

  /** Returns the partial read that a page was fetched for, or null if there is none. */
  private @Nullable PartialRead partialReadOf(PageId id, int bytes, CacheContext context) {
    Reader reader = readers.get();
    PartialRead partialRead = partialReads.arrived(id);
    PageId last = reader.lastPut;
    if (partialRead == null
        && last != null
        && id.equals(new PageId(last.getFileId(), last.getPageIndex() + 1))) {
      partialRead = partialReads.join(id, 0, bytes);
    }
    boolean likeTrino =
        partialRead != null
            && reader.missedWith != null
            && reader.missedWith.getCacheIdentifier() != null
            && context.getCacheIdentifier() == null;
    reader.lastPut = likeTrino ? id : null;
    return partialRead;
  }

  /**
   * A partial read that has had to fetch its page twice is no new access, but must not fetch it
   * again.
   */
  private boolean isAllowed(PageId id, @Nullable PartialRead partialRead, int bytes) {
    return (partialRead != null && partialReads.served(id, partialRead, bytes))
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

  private void hold(PageId id, PartialRead partialRead, byte[] page, CacheContext context) {
    for (PartialReads.Spill spill : partialReads.hold(id, partialRead, page, context)) {
      if (!isCached(spill.id()) && admitter.unasked(hash(spill.id()), spill.page().length)) {
        write(spill.id(), ByteBuffer.wrap(spill.page()), spill.context());
      }
    }
  }

  private Object lockOf(PageId id) {
    return locks[Math.floorMod(hash(id), locks.length)];
  }

  private boolean isCached(PageId id) {
    try {
      return innermost.hasPageUnsafe(id);
    } catch (UnsupportedOperationException e) {
      return false;
    }
  }

  /**
   * Alluxio appends to zeros if it lacks the page, so a page that was refused must be written
   * first.
   */
  void beforeAppend(PageId id, CacheContext context) {
    byte[] refused = refusals.get(id);
    byte[] page = refused != null ? refused : partialReads.anyCopy(id);
    drop(id);
    if (page != null && !isCached(id)) {
      cache.put(id, ByteBuffer.wrap(page), context);
    }
  }

  /** Lets go of any copy of a page in memory. */
  void drop(PageId id) {
    partialReads.drop(id);
    refusals.remove(id);
  }

  void dropAll(Predicate<PageId> which) {
    partialReads.dropAll(which);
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
