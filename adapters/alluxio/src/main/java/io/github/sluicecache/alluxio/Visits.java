package io.github.sluicecache.alluxio;

import alluxio.client.file.cache.PageId;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashMap;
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
final class Visits {
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final int MOST_PAGES = 4096;
  private static final int MOST_READERS = 16;

  /** Each page's open visits, oldest first, with the page that was least recently read first. */
  private final LinkedHashMap<PageId, ArrayDeque<Visit>> open =
      new LinkedHashMap<>(16, 0.75f, true);

  private final long room;
  private final LongSupplier ticker;
  private long held;

  Visits(long room, LongSupplier ticker) {
    this.room = room;
    this.ticker = ticker;
  }

  /** Returns the visit that a piece goes on with, or a new one. */
  synchronized Visit join(PageId id, int offset, int length) {
    long now = ticker.getAsLong();
    trim(now);
    ArrayDeque<Visit> visits = open.computeIfAbsent(id, unused -> new ArrayDeque<>());
    while (!visits.isEmpty()
        && (visits.size() >= MOST_READERS || now - visits.getFirst().began > PATIENCE_NANOS)) {
      release(visits.removeFirst());
    }
    // The newest first, so that a reader does not fill the gaps that one before it left.
    for (Iterator<Visit> each = visits.descendingIterator(); each.hasNext(); ) {
      Visit visit = each.next();
      if (visit.add(offset, offset + length)) {
        return visit;
      }
    }
    var visit = new Visit(now);
    visit.add(offset, offset + length);
    visits.add(visit);
    return visit;
  }

  synchronized byte @Nullable [] page(Visit visit) {
    return visit.page;
  }

  /** Notes that a piece was read, and returns whether that is the first news of its visit. */
  synchronized boolean served(PageId id, Visit visit, long pageBytes) {
    boolean first = !visit.reported;
    visit.reported = true;
    closeIfDone(id, visit, visit.page == null ? pageBytes : visit.page.length);
    return first;
  }

  synchronized void missed(Visit visit) {
    visit.fetching = true;
  }

  /** Returns a visit that was waiting for this page, if there is one. */
  synchronized @Nullable Visit arrived(PageId id) {
    for (Visit visit : open.getOrDefault(id, new ArrayDeque<>(0))) {
      if (visit.fetching) {
        visit.fetching = false;
        return visit;
      }
    }
    return null;
  }

  /** Holds a copy of a page for the rest of a visit, unless it has been dropped meanwhile. */
  synchronized void hold(PageId id, Visit visit, ByteBuffer page) {
    ArrayDeque<Visit> visits = open.get(id);
    if (visits != null
        && visits.contains(visit)
        && visit.page == null
        && page.remaining() <= room) {
      visit.page = new byte[page.remaining()];
      page.get(visit.page);
      held += visit.page.length;
      trim(ticker.getAsLong());
    }
  }

  /** Ends a page's visits, so that no old copy of it is served. */
  synchronized void drop(PageId id) {
    ArrayDeque<Visit> visits = open.remove(id);
    if (visits != null) {
      visits.forEach(this::release);
    }
  }

  synchronized void dropAll(Predicate<PageId> which) {
    open.keySet().stream().filter(which).toList().forEach(this::drop);
  }

  private void closeIfDone(PageId id, Visit visit, long pageBytes) {
    ArrayDeque<Visit> visits = open.get(id);
    if (visits != null && !visit.fetching && visit.hasRead(pageBytes) && visits.remove(visit)) {
      release(visit);
      if (visits.isEmpty()) {
        open.remove(id);
      }
    }
  }

  private void trim(long now) {
    while (!open.isEmpty()) {
      Map.Entry<PageId, ArrayDeque<Visit>> oldest = open.entrySet().iterator().next();
      if (held <= room
          && open.size() < MOST_PAGES
          && now - oldest.getValue().getLast().began <= PATIENCE_NANOS) {
        return;
      }
      drop(oldest.getKey());
    }
  }

  private void release(Visit visit) {
    held -= visit.page == null ? 0 : visit.page.length;
    visit.page = null;
  }
}
