package io.github.sluicecache.alluxio;

import static java.util.Objects.requireNonNull;

import alluxio.client.file.CacheContext;
import alluxio.client.file.cache.PageId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The pages that are being read in pieces. Counting each piece would look like reuse, and refusing
 * the page would fetch it again for each, so a page that is not on disk waits here for a while.
 * Thread-safe.
 */
final class PartialReads {
  /** A scan that read a piece this lately is taken to be still going on. */
  private static final long ACTIVE_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** A page that a scan still needs, and for which there is no room in memory. */
  @SuppressWarnings("ArrayRecordComponent")
  record Spill(PageId id, byte[] page, CacheContext context) {}

  private static final int MOST_PAGES = 1 << 15;
  private static final int MOST_READERS = 16;

  /**
   * Each page's open partial reads, oldest first, with the page that was least recently read first.
   */
  private final LinkedHashMap<PageId, ArrayDeque<PartialRead>> open =
      new LinkedHashMap<>(16, 0.75f, true);

  private final long room;
  private final long patienceNanos;
  private final LongSupplier ticker;

  /** The partial reads that hold a page, with the one that has held it longest first. */
  private final LinkedHashMap<PartialRead, PageId> holders = new LinkedHashMap<>();

  private long held;

  PartialReads(long room, long patienceNanos, LongSupplier ticker) {
    this.patienceNanos = patienceNanos;
    this.room = room;
    this.ticker = ticker;
  }

  /** Returns the partial read that a piece goes on with, or a new one. */
  synchronized PartialRead join(PageId id, int offset, int length) {
    long now = ticker.getAsLong();
    trim(now);
    ArrayDeque<PartialRead> partialReads = open.computeIfAbsent(id, unused -> new ArrayDeque<>());
    while (!partialReads.isEmpty()
        && (partialReads.size() >= MOST_READERS
            || now - partialReads.getFirst().began > patienceNanos)) {
      release(partialReads.removeFirst());
    }
    // The newest first, so that a reader does not fill the gaps that one before it left.
    for (Iterator<PartialRead> each = partialReads.descendingIterator(); each.hasNext(); ) {
      PartialRead partialRead = each.next();
      if (partialRead.add(offset, offset + length)) {
        partialRead.lastRead = now;
        return partialRead;
      }
    }
    var partialRead = new PartialRead(now);
    partialRead.lastRead = now;
    partialRead.add(offset, offset + length);
    partialReads.add(partialRead);
    return partialRead;
  }

  synchronized byte @Nullable [] page(PartialRead partialRead) {
    return isExpired(partialRead) ? null : partialRead.page;
  }

  /**
   * Returns the page if another read holds it. The borrower ends with the lender, so that no copy
   * lives on for ever.
   */
  synchronized byte @Nullable [] borrow(PageId id, PartialRead borrower) {
    PartialRead lender = holder(id);
    if (lender == null) {
      return null;
    }
    borrower.began = lender.began;
    return lender.page;
  }

  synchronized byte @Nullable [] anyCopy(PageId id) {
    PartialRead holder = holder(id);
    return holder == null ? null : holder.page;
  }

  private @Nullable PartialRead holder(PageId id) {
    return open.getOrDefault(id, new ArrayDeque<>(0)).stream()
        .filter(partialRead -> page(partialRead) != null)
        .findFirst()
        .orElse(null);
  }

  private boolean isExpired(PartialRead partialRead) {
    return ticker.getAsLong() - partialRead.began > patienceNanos;
  }

  /**
   * Notes that a piece was read, and returns whether that is the first news of its partial read.
   */
  synchronized boolean served(PageId id, PartialRead partialRead, long pageBytes) {
    boolean first = !partialRead.reported;
    partialRead.reported = true;
    closeIfDone(id, partialRead, partialRead.page == null ? pageBytes : partialRead.page.length);
    return first;
  }

  /** Notes that the admitter has already heard of the access that a partial read is part of. */
  synchronized void continuesEarlierAccess(PartialRead partialRead) {
    partialRead.reported = true;
  }

  synchronized void missed(PartialRead partialRead) {
    partialRead.fetching = true;
  }

  /** Returns a partial read that was waiting for this page, if there is one. */
  synchronized @Nullable PartialRead arrived(PageId id) {
    for (PartialRead partialRead : open.getOrDefault(id, new ArrayDeque<>(0))) {
      if (partialRead.fetching) {
        partialRead.fetching = false;
        return partialRead;
      }
    }
    return null;
  }

  /**
   * Holds a page for the rest of a partial read, unless that has ended, and returns what had to
   * make room.
   */
  synchronized List<Spill> hold(
      PageId id, PartialRead partialRead, byte[] page, CacheContext context) {
    ArrayDeque<PartialRead> partialReads = open.get(id);
    if (partialReads == null || !partialReads.contains(partialRead) || partialRead.page != null) {
      return List.of();
    }
    partialRead.page = page;
    partialRead.context = context;
    holders.put(partialRead, id);
    held += page.length;
    var spills = new ArrayList<Spill>();
    while (held > room) {
      Map.Entry<PartialRead, PageId> first = holders.entrySet().iterator().next();
      PartialRead oldest = first.getKey();
      if (oldest.isSequential() && ticker.getAsLong() - oldest.lastRead < ACTIVE_NANOS) {
        spills.add(
            new Spill(
                first.getValue(), requireNonNull(oldest.page), requireNonNull(oldest.context)));
      }
      release(oldest);
    }
    return spills;
  }

  /** Returns whether more pieces of the partial read may come. */
  synchronized boolean isOpen(PageId id, PartialRead partialRead) {
    ArrayDeque<PartialRead> partialReads = open.get(id);
    return partialReads != null && partialReads.contains(partialRead);
  }

  /** Ends a page's partial reads, so that no old copy of it is served. */
  synchronized void drop(PageId id) {
    ArrayDeque<PartialRead> partialReads = open.remove(id);
    if (partialReads != null) {
      partialReads.forEach(this::release);
    }
  }

  synchronized void dropAll(Predicate<PageId> which) {
    open.keySet().stream().filter(which).toList().forEach(this::drop);
  }

  private void closeIfDone(PageId id, PartialRead partialRead, long pageBytes) {
    ArrayDeque<PartialRead> partialReads = open.get(id);
    if (partialReads != null
        && !partialRead.fetching
        && partialRead.hasRead(pageBytes)
        && partialReads.remove(partialRead)) {
      release(partialRead);
      if (partialReads.isEmpty()) {
        open.remove(id);
      }
    }
  }

  private void trim(long now) {
    while (!open.isEmpty()) {
      Map.Entry<PageId, ArrayDeque<PartialRead>> oldest = open.entrySet().iterator().next();
      if (open.size() < MOST_PAGES && now - oldest.getValue().getLast().began <= patienceNanos) {
        return;
      }
      drop(oldest.getKey());
    }
  }

  private void release(PartialRead partialRead) {
    held -= partialRead.page == null ? 0 : partialRead.page.length;
    partialRead.page = null;
    holders.remove(partialRead);
  }
}
