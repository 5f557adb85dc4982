package io.github.sluicecache.internal.stats;

import static io.github.sluicecache.internal.stats.Counts.FAILED_WRITE;
import static io.github.sluicecache.internal.stats.Counts.INSERT;
import static io.github.sluicecache.internal.stats.Counts.MISS;
import static io.github.sluicecache.internal.stats.Counts.READ_HIT;
import static io.github.sluicecache.internal.stats.Counts.UPDATE;
import static io.github.sluicecache.internal.stats.Counts.sum;

import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.policy.Decision;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** Counts outcomes exactly, and in the usual case without an atomic instruction. */
public final class StatsCounter {

  /*
   * The first thread to reach a stripe owns it for good and adds with plain stores. Later threads
   * on that stripe add atomically to a second set of cells beside it. A LongAdder takes twice as
   * long in CounterBenchmark, allocates when threads collide, and can overflow.
   *
   * A call touches one pair of cells, for its count and its bytes. So a miss that is decided at
   * once has outcomes of its own, and is added to the misses and the inserts only when they are
   * read.
   */

  private static final int DECIDED_MISS = Counts.OUTCOMES;
  private static final int FAILED_UPDATE = DECIDED_MISS + Decision.COUNT;
  private static final int OUTCOMES = FAILED_UPDATE + 1;

  /** The cells before this keep a stripe off the cache line of the one before it. */
  private static final int OWNER = 8;

  private static final int LAST_UPDATED = OWNER + 1;
  private static final int OWN = LAST_UPDATED + 1;
  private static final int GUESTS = OWN + 2 * OUTCOMES;
  private static final int STRIPE = GUESTS + 2 * OUTCOMES;
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);

  private final long[] cells = new long[Striped.CONCURRENT * STRIPE];

  public void recordReadHit(long bytes) {
    record(READ_HIT, 1, bytes);
  }

  public void recordUpdate(long hash, int decision, long bytes) {
    cells[stripe() + LAST_UPDATED] = hash;
    record(UPDATE + decision, 1, bytes);
  }

  public void recordMiss(int decision, long bytes) {
    cells[stripe() + LAST_UPDATED] = 0;
    record(DECIDED_MISS + decision, 1, bytes);
  }

  /** Counts a miss whose write is decided later, if at all. Its bytes may come without it. */
  public void recordUndecided(int misses, long bytes) {
    record(MISS, misses, bytes);
  }

  public void recordForbidden(long bytes) {
    record(Counts.FORBIDDEN, 1, bytes);
  }

  public void recordDelete() {
    record(Counts.DELETE, 1, 0);
  }

  public void recordSettled(int decision, long bytes) {
    cells[stripe() + LAST_UPDATED] = 0;
    record(INSERT + decision, 1, bytes);
  }

  /**
   * Counts an allowed write that never happened, and returns whether it was an update. It is taken
   * for an insert unless it was this thread's last write.
   */
  public boolean recordFailure(long hash, long bytes) {
    boolean update = cells[stripe() + LAST_UPDATED] == hash;
    record(update ? FAILED_UPDATE : FAILED_WRITE, 1, bytes);
    return update;
  }

  private static int stripe() {
    return ((int) Striped.threadId() & (Striped.CONCURRENT - 1)) * STRIPE;
  }

  private void record(int outcome, int calls, long bytes) {
    int stripe = stripe();
    if (cells[stripe + OWNER] == Striped.threadId()) {
      int cell = stripe + OWN + 2 * outcome;
      long total = cells[cell + 1] + bytes;
      CELLS.setOpaque(cells, cell, cells[cell] + calls);
      CELLS.setOpaque(cells, cell + 1, total < 0 ? Long.MAX_VALUE : total);
    } else {
      recordAsGuest(stripe, outcome, calls, bytes);
    }
  }

  private void recordAsGuest(int stripe, int outcome, int calls, long bytes) {
    int cell = stripe + GUESTS + 2 * outcome;
    CELLS.getAndAdd(cells, cell, (long) calls);
    long seen;
    do {
      seen = (long) CELLS.getOpaque(cells, cell + 1);
    } while (!CELLS.compareAndSet(cells, cell + 1, seen, sum(seen, bytes)));
    if (cells[stripe + OWNER] == 0) {
      CELLS.compareAndSet(cells, stripe + OWNER, 0L, Striped.threadId());
    }
  }

  public Totals totals() {
    return new Totals(
        counts(outcome -> total(2 * outcome)), counts(outcome -> total(2 * outcome + 1)));
  }

  private long total(int cell) {
    long total = 0;
    for (int stripe = 0; stripe < cells.length; stripe += STRIPE) {
      total = sum(total, (long) CELLS.getOpaque(cells, stripe + OWN + cell));
      total = sum(total, (long) CELLS.getOpaque(cells, stripe + GUESTS + cell));
    }
    return total;
  }

  private static Counts counts(IntToLongFunction total) {
    long[] counts = IntStream.range(0, OUTCOMES).mapToLong(total).toArray();
    for (int decision = 0; decision < Decision.COUNT; decision++) {
      counts[INSERT + decision] = sum(counts[INSERT + decision], counts[DECIDED_MISS + decision]);
      counts[MISS] = sum(counts[MISS], counts[DECIDED_MISS + decision]);
    }
    // A failure that was put down to the wrong kind of write shows when that kind runs out.
    long failures = sum(counts[FAILED_WRITE], counts[FAILED_UPDATE]);
    long lostUpdates =
        Math.min(counts[UPDATE], Math.max(counts[FAILED_UPDATE], failures - counts[INSERT]));
    counts[INSERT] = Math.max(0, counts[INSERT] - (failures - lostUpdates));
    counts[UPDATE] -= lostUpdates;
    counts[MISS] = sum(counts[MISS], lostUpdates);
    counts[FAILED_WRITE] = failures;
    return new Counts(outcome -> counts[outcome]);
  }
}
