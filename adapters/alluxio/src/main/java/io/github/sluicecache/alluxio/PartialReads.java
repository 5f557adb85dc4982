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

  /** Each page's open visits, oldest first, with the page that was least recently read first. */
  private final LinkedHashMap<PageId, ArrayDeque<PartialRead>> open =
      new LinkedHashMap<>(16, 0.75f, true);

  private final long room;
  private final long patienceNanos;
  private final LongSupplier ticker;

  /** The visits that hold a page, with the one that has held it longest first. */
  private final LinkedHashMap<PartialRead, PageId> holders = new LinkedHashMap<>();

  private long held;

  PartialReads(long room, long patienceNanos, LongSupplier ticker) {
    this.patienceNanos = patienceNanos;
    this.room = room;
    this.ticker = ticker;
  }

  /** Returns the visit that a piece goes on with, or a new one. */
  synchronized PartialRead join(PageId id, int offset, int length) {
    long now = ticker.getAsLong();
    trim(now);
    ArrayDeque<PartialRead> visits = open.computeIfAbsent(id, unused -> new ArrayDeque<>());
    while (!visits.isEmpty()
        && (visits.size() >= MOST_READERS || now - visits.getFirst().began > patienceNanos)) {
      release(visits.removeFirst());
    }
    // The newest first, so that a reader does not fill the gaps that one before it left.
    for (Iterator<PartialRead> each = visits.descendingIterator(); each.hasNext(); ) {
      PartialRead visit = each.next();
      if (visit.add(offset, offset + length)) {
        visit.lastRead = now;
        return visit;
      }
    }
    var visit = new PartialRead(now);
    visit.lastRead = now;
    visit.add(offset, offset + length);
    visits.add(visit);
    return visit;
  }

  synchronized byte @Nullable [] page(PartialRead visit) {
    return visit.page;
  }

  /** Notes that a piece was read, and returns whether that is the first news of its visit. */
  synchronized boolean served(PageId id, PartialRead visit, long pageBytes) {
    boolean first = !visit.reported;
    visit.reported = true;
    closeIfDone(id, visit, visit.page == null ? pageBytes : visit.page.length);
    return first;
  }

  /** Notes that the admitter has already heard of the access that a visit is part of. */
  synchronized void continuesEarlierAccess(PartialRead visit) {
    visit.reported = true;
  }

  synchronized void missed(PartialRead visit) {
    visit.fetching = true;
  }

  /** Returns a visit that was waiting for this page, if there is one. */
  synchronized @Nullable PartialRead arrived(PageId id) {
    for (PartialRead visit : open.getOrDefault(id, new ArrayDeque<>(0))) {
      if (visit.fetching) {
        visit.fetching = false;
        return visit;
      }
    }
    return null;
  }

  /**
   * Holds a page for the rest of a visit, unless that has ended, and returns what had to make room.
   */
  synchronized List<Spill> hold(PageId id, PartialRead visit, byte[] page, CacheContext context) {
    ArrayDeque<PartialRead> visits = open.get(id);
    if (visits == null || !visits.contains(visit) || visit.page != null) {
      return List.of();
    }
    visit.page = page;
    visit.context = context;
    holders.put(visit, id);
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

  /** Returns whether more pieces of the visit may come. */
  synchronized boolean isOpen(PageId id, PartialRead visit) {
    ArrayDeque<PartialRead> visits = open.get(id);
    return visits != null && visits.contains(visit);
  }

  /** Ends a page's visits, so that no old copy of it is served. */
  synchronized void drop(PageId id) {
    ArrayDeque<PartialRead> visits = open.remove(id);
    if (visits != null) {
      visits.forEach(this::release);
    }
  }

  synchronized void dropAll(Predicate<PageId> which) {
    open.keySet().stream().filter(which).toList().forEach(this::drop);
  }

  private void closeIfDone(PageId id, PartialRead visit, long pageBytes) {
    ArrayDeque<PartialRead> visits = open.get(id);
    if (visits != null && !visit.fetching && visit.hasRead(pageBytes) && visits.remove(visit)) {
      release(visit);
      if (visits.isEmpty()) {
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

  private void release(PartialRead visit) {
    held -= visit.page == null ? 0 : visit.page.length;
    visit.page = null;
    holders.remove(visit);
  }
}
