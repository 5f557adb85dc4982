package io.github.sluicecache.cache;

import io.github.sluicecache.internal.hash.Hashing;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * The recent misses that the caller has yet to fill with a put. It holds hashes and not keys, in a
 * table of fixed size that forgets the oldest.
 *
 * <p>A put must be dropped if its value was read before the key's last change. That is known
 * exactly if the same thread had the miss, since each thread remembers the generation of the keys
 * that it missed. Otherwise as many puts are dropped as there were open misses at the change.
 */
final class OpenMisses {
  /** What a put is. */
  enum Put {
    WRITE,
    FILL,
    /** A fill of a key that has not been stored since the miss. */
    FIRST_FILL,
    /** A fill whose value may be older than a change. */
    LATE_FILL
  }

  private static final int WAYS = 8;
  private static final int BUCKET_BITS = 14;
  private static final int MISSES_PER_THREAD = 64;

  // An entry is part of a hash, above three counts of a byte each.
  private static final int OPEN = 0;
  private static final int LATE = 8;
  private static final int GENERATION = 16;
  private static final long COUNTS = (1 << 24) - 1;
  private static final int MOST = 255;

  /** One thread's misses. */
  private static final class Own {
    final long[] hashes = new long[MISSES_PER_THREAD];
    final int[] generations = new int[MISSES_PER_THREAD];
    final int[] stamps = new int[MISSES_PER_THREAD];
    int turn;
  }

  private final ThreadLocal<Own> own = ThreadLocal.withInitial(Own::new);

  /** A cache that always has a loader never needs one. */
  private volatile @Nullable AtomicLongArray table;

  /**
   * @param stamp the store's stamp for the key, from before the read
   */
  void add(long hash, int stamp) {
    AtomicLongArray entries = table;
    entries = entries == null ? allocate() : entries;
    long mixed = mix(hash);
    Own mine = own.get();
    int slot = find(entries, mixed);
    long entry = mixed & ~COUNTS;
    if (slot < 0) {
      // Any change has moved the stamp, so this is unlike the generation of a forgotten entry.
      entry |= (long) (stamp & MOST) << GENERATION;
      entries.setRelease(freeSlot(entries, mixed, mine.turn++), entry | 1 << OPEN);
    } else {
      entry = entries.getAndUpdate(slot, old -> count(old, OPEN) == MOST ? old : old + (1 << OPEN));
    }
    // The thread's earlier miss on the key stands while its put may be yet to come.
    int index = (int) mixed & MISSES_PER_THREAD - 1;
    if (isFilled(entry) || mine.hashes[index] != mixed) {
      mine.hashes[index] = mixed;
      mine.generations[index] = count(entry, GENERATION);
      mine.stamps[index] = stamp;
    }
  }

  private synchronized AtomicLongArray allocate() {
    AtomicLongArray entries = table;
    if (entries == null) {
      entries = new AtomicLongArray(WAYS << BUCKET_BITS);
      table = entries;
    }
    return entries;
  }

  /** Pairs a put with a miss, if there is one. Call it while no other thread can write the key. */
  Put take(long hash, int stamp) {
    AtomicLongArray entries = table;
    if (entries == null) {
      return Put.WRITE;
    }
    long mixed = mix(hash);
    int slot = find(entries, mixed);
    Own mine = own.get();
    int index = (int) mixed & MISSES_PER_THREAD - 1;
    if (slot < 0) {
      // The table forgets a miss during a slow load, but the thread that had it does not.
      boolean missed = mine.hashes[index] == mixed;
      mine.hashes[index] = missed ? 0 : mine.hashes[index];
      return !missed ? Put.WRITE : mine.stamps[index] == stamp ? Put.FIRST_FILL : Put.LATE_FILL;
    }
    long entry = entries.get(slot);
    Put put;
    if (mine.hashes[index] == mixed) {
      mine.hashes[index] = 0;
      boolean late = mine.generations[index] != count(entry, GENERATION);
      put = late ? Put.LATE_FILL : mine.stamps[index] == stamp ? Put.FIRST_FILL : Put.FILL;
    } else {
      put = count(entry, LATE) > 0 ? Put.LATE_FILL : count(entry, OPEN) > 0 ? Put.FILL : Put.WRITE;
      // For all that is known, this put is a change.
      entries.updateAndGet(slot, OpenMisses::nextGeneration);
    }
    int filled = put == Put.LATE_FILL ? LATE : OPEN;
    entries.updateAndGet(slot, old -> count(old, filled) == 0 ? old : old - (1L << filled));
    return put;
  }

  void onInvalidated(long hash) {
    AtomicLongArray entries = table;
    int slot = entries == null ? -1 : find(entries, mix(hash));
    if (entries != null && slot >= 0) {
      entries.updateAndGet(slot, OpenMisses::invalidated);
    }
  }

  void onCleared() {
    AtomicLongArray entries = table;
    for (int slot = 0; entries != null && slot < entries.length(); slot++) {
      entries.updateAndGet(slot, entry -> entry == 0 ? 0 : invalidated(entry));
    }
  }

  private static long invalidated(long entry) {
    long late = Math.min(MOST, count(entry, LATE) + count(entry, OPEN));
    return nextGeneration(entry) >>> GENERATION << GENERATION | late << LATE;
  }

  private static long nextGeneration(long entry) {
    long mask = (long) MOST << GENERATION;
    return (entry & ~mask) | ((entry + (1L << GENERATION)) & mask);
  }

  private static boolean isFilled(long entry) {
    return count(entry, OPEN) + count(entry, LATE) == 0;
  }

  private static int count(long entry, int which) {
    return (int) (entry >>> which) & MOST;
  }

  /** The result is never that of an empty slot. */
  private static long mix(long hash) {
    return Hashing.mix(hash) | COUNTS + 1;
  }

  private static int bucket(long mixed) {
    return ((int) mixed >>> 8 & (1 << BUCKET_BITS) - 1) * WAYS;
  }

  private static int find(AtomicLongArray entries, long mixed) {
    for (int slot = bucket(mixed); slot < bucket(mixed) + WAYS; slot++) {
      if (((entries.get(slot) ^ mixed) & ~COUNTS) == 0) {
        return slot;
      }
    }
    return -1;
  }

  /** Prefers a slot whose misses have all been filled. */
  private static int freeSlot(AtomicLongArray entries, long mixed, int turn) {
    for (int way = 0; way < WAYS; way++) {
      int slot = bucket(mixed) + (turn + way & WAYS - 1);
      if (isFilled(entries.getPlain(slot))) {
        return slot;
      }
    }
    return bucket(mixed) + (turn & WAYS - 1);
  }
}
