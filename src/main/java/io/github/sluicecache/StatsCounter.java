package io.github.sluicecache;

import static io.github.sluicecache.Counts.saturatedSum;

import io.github.sluicecache.support.Striped;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.IntToLongFunction;
import java.util.stream.LongStream;

/** Counts outcomes exactly, and in the usual case without an atomic instruction. */
final class StatsCounter {

  /*
   * An atomic add costs as much as the rest of a call. So the first thread to reach a stripe owns
   * it for good and adds with plain stores. Later threads on that stripe add atomically to a second
   * set of cells beside it.
   *
   * Each outcome has three cells: calls with the standard item size, other calls, and the bytes of
   * those others. The usual call therefore touches one.
   */

  private static final int VERDICTS = Verdict.COUNT;
  private static final int READ_HIT = 0;
  private static final int UPDATE = 1;
  private static final int INSERT = UPDATE + VERDICTS;
  private static final int SETTLED = INSERT + VERDICTS;
  private static final int OBSERVED = SETTLED + VERDICTS;
  private static final int FAILED_INSERT = OBSERVED + 1;
  private static final int FAILED_UPDATE = FAILED_INSERT + 1;
  private static final int OUTCOMES = FAILED_UPDATE + 1;

  private static final int OWNER = 8;
  private static final int STANDARD_CALLS = OWNER + 1;
  private static final int OTHER_CALLS = STANDARD_CALLS + OUTCOMES;
  private static final int OTHER_BYTES = OTHER_CALLS + OUTCOMES;
  private static final int GUEST = OTHER_BYTES + OUTCOMES;
  private static final int STRIPE = 2 * GUEST;
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);

  private final long[] cells = new long[Striped.CONCURRENT * STRIPE];
  private final long itemBytes;

  /** The keys of the latest updates, which tell a failed update from a failed insert. */
  private final long[] updated = new long[1024];

  StatsCounter(long itemBytes) {
    this.itemBytes = itemBytes;
  }

  void recordReadHit(long bytes) {
    record(READ_HIT, bytes);
  }

  void recordUpdate(long hash, int verdict, long bytes) {
    record(UPDATE + verdict, bytes);
    int slot = (int) hash & (updated.length - 1);
    if (verdict == Verdict.ALLOWED && updated[slot] != hash) {
      updated[slot] = hash;
    }
  }

  /** Counts an allowed write that never happened, and returns whether it was an insert. */
  boolean recordFailure(long hash, long bytes) {
    int slot = (int) hash & (updated.length - 1);
    boolean insert = updated[slot] != hash;
    if (!insert) {
      updated[slot] = ~hash;
    }
    record(insert ? FAILED_INSERT : FAILED_UPDATE, bytes);
    return insert;
  }

  void recordMiss(int verdict, long bytes) {
    int stripe = stripe(Striped.threadId());
    if (verdict <= Verdict.REFUSED_BY_POLICY && isUsual(stripe, bytes)) {
      // Adding to both cells keeps the verdict out of an address, for which later loads would wait.
      int cell = stripe + STANDARD_CALLS + INSERT;
      CELLS.setOpaque(cells, cell + Verdict.ALLOWED, cells[cell + Verdict.ALLOWED] + 1 - verdict);
      CELLS.setOpaque(
          cells,
          cell + Verdict.REFUSED_BY_POLICY,
          cells[cell + Verdict.REFUSED_BY_POLICY] + verdict);
    } else {
      recordSlowly(INSERT + verdict, bytes);
    }
  }

  void recordObserved() {
    record(OBSERVED, itemBytes);
  }

  void recordSettled(int verdict, long bytes) {
    record(SETTLED + verdict, bytes);
  }

  private void record(int outcome, long bytes) {
    int stripe = stripe(Striped.threadId());
    if (isUsual(stripe, bytes)) {
      int cell = stripe + STANDARD_CALLS + outcome;
      CELLS.setOpaque(cells, cell, cells[cell] + 1);
    } else {
      recordSlowly(outcome, bytes);
    }
  }

  private static int stripe(long thread) {
    return ((int) thread & (Striped.CONCURRENT - 1)) * STRIPE;
  }

  private boolean isUsual(int stripe, long bytes) {
    return cells[stripe + OWNER] == Striped.threadId() && bytes == itemBytes;
  }

  private void recordSlowly(int outcome, long bytes) {
    long thread = Striped.threadId();
    int stripe = stripe(thread);
    long owner = (long) CELLS.getOpaque(cells, stripe + OWNER);
    boolean owned =
        owner == thread || (owner == 0 && CELLS.compareAndSet(cells, stripe + OWNER, 0L, thread));
    if (bytes == itemBytes) {
      add(stripe + STANDARD_CALLS + outcome, 1, owned);
    } else {
      add(stripe + OTHER_CALLS + outcome, 1, owned);
      add(stripe + OTHER_BYTES + outcome, bytes, owned);
    }
  }

  private void add(int cell, long amount, boolean owned) {
    if (owned) {
      CELLS.setOpaque(cells, cell, saturatedSum(cells[cell], amount));
      return;
    }
    long seen;
    do {
      seen = (long) CELLS.getOpaque(cells, cell + GUEST);
    } while (!CELLS.compareAndSet(cells, cell + GUEST, seen, saturatedSum(seen, amount)));
  }

  Counts counts() {
    long[] inserts = new long[VERDICTS];
    long[] updates = new long[VERDICTS];
    long[] bytes = new long[VERDICTS];
    long misses = calls(OBSERVED);
    for (int verdict = 0; verdict < VERDICTS; verdict++) {
      long direct = calls(INSERT + verdict);
      misses += direct;
      inserts[verdict] = direct + calls(SETTLED + verdict);
      updates[verdict] = calls(UPDATE + verdict);
      bytes[verdict] =
          saturatedSum(
              bytes(UPDATE + verdict),
              saturatedSum(bytes(INSERT + verdict), bytes(SETTLED + verdict)));
    }
    long invalidations = LongStream.of(updates).skip(1).sum();
    IntToLongFunction refused = verdict -> inserts[verdict] + updates[verdict];
    long failedUpdates = Math.min(updates[Verdict.ALLOWED], calls(FAILED_UPDATE));
    long failedBytes = saturatedSum(bytes(FAILED_INSERT), bytes(FAILED_UPDATE));
    return new Counts(
        calls(READ_HIT),
        updates[Verdict.ALLOWED] - failedUpdates,
        misses + invalidations + failedUpdates,
        Math.max(0, inserts[Verdict.ALLOWED] - calls(FAILED_INSERT)),
        invalidations,
        refused.applyAsLong(Verdict.REFUSED_BY_POLICY),
        refused.applyAsLong(Verdict.REFUSED_BY_FILTER),
        refused.applyAsLong(Verdict.REFUSED_BY_BUDGET),
        Math.max(0, bytes[Verdict.ALLOWED] - failedBytes),
        LongStream.of(bytes).skip(1).reduce(0, Counts::saturatedSum),
        calls(FAILED_INSERT) + calls(FAILED_UPDATE));
  }

  private long calls(int outcome) {
    return total(STANDARD_CALLS + outcome) + total(OTHER_CALLS + outcome);
  }

  private long bytes(int outcome) {
    long calls = total(STANDARD_CALLS + outcome);
    long standard = calls > Long.MAX_VALUE / itemBytes ? Long.MAX_VALUE : calls * itemBytes;
    return saturatedSum(standard, total(OTHER_BYTES + outcome));
  }

  private long total(int first) {
    long total = 0;
    for (int cell = first; cell < cells.length; cell += GUEST) {
      total = saturatedSum(total, (long) CELLS.getOpaque(cells, cell));
    }
    return total;
  }
}
