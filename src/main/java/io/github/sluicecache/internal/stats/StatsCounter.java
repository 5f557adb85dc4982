package io.github.sluicecache.internal.stats;

import static io.github.sluicecache.internal.stats.Counts.saturatedSum;

import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.policy.Decision;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.stream.IntStream;

/** Counts outcomes exactly, and in the usual case without an atomic instruction. */
public final class StatsCounter {

  /*
   * The first thread to reach a stripe owns
   * it for good and adds with plain stores. Later threads on that stripe add atomically to a second
   * set of cells beside it.
   *
   * Each outcome has three cells: calls with the typical item size, other calls, and the bytes of
   * those others. The usual call therefore touches one.
   *
   * Atomic cells in a Striped made a call to FOMO about a fifth slower. A LongAdder takes twice as
   * long as this in CounterBenchmark. It also allocates when threads collide, and its sum can
   * overflow.
   */

  private static final int DECISIONS = Decision.COUNT;
  private static final int READ_HIT = 0;
  private static final int UPDATE = 1;
  private static final int INSERT = UPDATE + DECISIONS;
  private static final int SETTLED = INSERT + DECISIONS;
  private static final int DEFERRED = SETTLED + DECISIONS;
  private static final int OBSERVED = DEFERRED + 1;
  private static final int FAILED_INSERT = OBSERVED + 1;
  private static final int FAILED_UPDATE = FAILED_INSERT + 1;
  private static final int OVERRULED = FAILED_UPDATE + 1;
  private static final int FORCED = OVERRULED + 1;
  private static final int HOT_REFUSAL = FORCED + 1;
  private static final int OUTCOMES = HOT_REFUSAL + 1;

  private static final int OWNER = 8;
  private static final int TYPICAL_CALLS = OWNER + 1;
  private static final int OTHER_CALLS = TYPICAL_CALLS + OUTCOMES;
  private static final int OTHER_BYTES = OTHER_CALLS + OUTCOMES;
  private static final int GUEST = OTHER_BYTES + OUTCOMES;
  private static final int STRIPE = 2 * GUEST;
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);

  private final long[] cells = new long[Striped.CONCURRENT * STRIPE];
  private final long itemBytes;

  public StatsCounter(long itemBytes) {
    this.itemBytes = itemBytes;
  }

  public void recordReadHit(long bytes) {
    record(READ_HIT, bytes);
  }

  public void recordUpdate(int decision, long bytes) {
    record(UPDATE + decision, bytes);
  }

  /** Counts an allowed write that never happened. */
  public void recordFailure(boolean update, long bytes) {
    record(update ? FAILED_UPDATE : FAILED_INSERT, bytes);
  }

  public void recordMiss(int decision, long bytes) {
    int stripe = stripe(Striped.threadId());
    if (decision <= Decision.REFUSED_BY_POLICY && isUsual(stripe, bytes)) {
      // Adding to both cells keeps the decision out of an address, for which later loads would
      // wait.
      int cell = stripe + TYPICAL_CALLS + INSERT;
      CELLS.setOpaque(
          cells, cell + Decision.ALLOWED, cells[cell + Decision.ALLOWED] + 1 - decision);
      CELLS.setOpaque(
          cells,
          cell + Decision.REFUSED_BY_POLICY,
          cells[cell + Decision.REFUSED_BY_POLICY] + decision);
    } else {
      recordSlowly(INSERT + decision, bytes);
    }
  }

  /** Counts a miss whose write is decided later, if at all. */
  public void recordDeferred() {
    record(DEFERRED, itemBytes);
  }

  /** Counts that the policy has seen a deferred miss, whose size is now known. */
  public void recordObserved(long bytes) {
    record(OBSERVED, bytes);
  }

  public void recordSettled(int decision, long bytes) {
    record(SETTLED + decision, bytes);
  }

  /** Counts that a write which was just settled had been forced or forbidden. */
  public void recordOverruled(boolean written, long bytes) {
    record(written ? FORCED : OVERRULED, bytes);
  }

  /** Counts that a request which was just refused was for a hot key. */
  public void recordHotRefusal(long bytes) {
    record(HOT_REFUSAL, bytes);
  }

  private void record(int outcome, long bytes) {
    int stripe = stripe(Striped.threadId());
    if (isUsual(stripe, bytes)) {
      int cell = stripe + TYPICAL_CALLS + outcome;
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
      add(stripe + TYPICAL_CALLS + outcome, 1, owned);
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

  public Counts counts() {
    long failedInserts = calls(FAILED_INSERT);
    long failedUpdates = calls(FAILED_UPDATE);
    long inserts = calls(INSERT, SETTLED);
    long updates = calls(UPDATE);
    // A failure that was put down to the wrong kind of write shows when that kind runs out.
    long moved = Math.max(0, failedInserts - inserts) - Math.max(0, failedUpdates - updates);
    long lostInserts = Math.min(inserts, failedInserts - moved);
    long lostUpdates = Math.min(updates, failedUpdates + moved);
    long bytesWritten =
        Math.max(0, bytes(INSERT, SETTLED, UPDATE) - bytes(FAILED_INSERT, FAILED_UPDATE));
    long bytesUpdated = Math.min(bytesWritten, Math.max(0, bytes(UPDATE) - bytes(FAILED_UPDATE)));
    long refusedUpdates = calls(refused(UPDATE));
    return new Counts(
        calls(READ_HIT),
        updates - lostUpdates,
        calls(DEFERRED, INSERT) + calls(refused(INSERT)) + refusedUpdates + lostUpdates,
        Math.max(0, calls(DEFERRED) - calls(OBSERVED)),
        inserts - lostInserts,
        refusedUpdates,
        calls(writes(Decision.REFUSED_BY_POLICY)),
        calls(writes(Decision.REFUSED_BY_FILTER)),
        calls(writes(Decision.REFUSED_BY_BUDGET)),
        failedInserts + failedUpdates,
        saturatedSum(bytes(READ_HIT), bytesUpdated),
        saturatedSum(
            bytes(OBSERVED, INSERT, FAILED_UPDATE),
            saturatedSum(bytes(refused(INSERT)), bytes(refused(UPDATE)))),
        bytesWritten,
        bytesUpdated,
        saturatedSum(
            bytes(refused(INSERT)), saturatedSum(bytes(refused(SETTLED)), bytes(refused(UPDATE)))),
        Math.max(0, calls(OBSERVED, OVERRULED, FORCED) - calls(SETTLED) - calls(refused(SETTLED))),
        Math.max(
            0,
            bytes(OBSERVED, OVERRULED, FORCED)
                - saturatedSum(bytes(SETTLED), bytes(refused(SETTLED)))),
        calls(FORCED),
        bytes(FORCED),
        calls(HOT_REFUSAL),
        bytes(HOT_REFUSAL));
  }

  /** Returns the outcomes in which one kind of write is refused. */
  private static int[] refused(int kind) {
    return IntStream.range(kind + Decision.ALLOWED + 1, kind + DECISIONS).toArray();
  }

  /** Returns the outcomes in which any kind of write gets a decision. */
  private static int[] writes(int decision) {
    return new int[] {INSERT + decision, SETTLED + decision, UPDATE + decision};
  }

  private long calls(int... outcomes) {
    return IntStream.of(outcomes)
        .mapToLong(outcome -> total(TYPICAL_CALLS + outcome) + total(OTHER_CALLS + outcome))
        .sum();
  }

  private long bytes(int... outcomes) {
    long bytes = 0;
    for (int outcome : outcomes) {
      long calls = total(TYPICAL_CALLS + outcome);
      long typical = calls > Long.MAX_VALUE / itemBytes ? Long.MAX_VALUE : calls * itemBytes;
      bytes = saturatedSum(bytes, saturatedSum(typical, total(OTHER_BYTES + outcome)));
    }
    return bytes;
  }

  private long total(int first) {
    long total = 0;
    for (int cell = first; cell < cells.length; cell += GUEST) {
      total = saturatedSum(total, (long) CELLS.getOpaque(cells, cell));
    }
    return total;
  }
}
