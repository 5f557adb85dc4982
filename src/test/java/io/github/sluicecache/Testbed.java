package io.github.sluicecache;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * A cache such as a service owns, which reaches its admitter through the public API alone. By
 * default it is a sound LRU cache.
 */
public final class Testbed {
  /** What becomes of the writes that are allowed. */
  public enum Health {
    SOUND,
    DROPS_WRITES_SILENTLY,
    REPORTS_FAILED_WRITES
  }

  private static final long NEVER = Long.MAX_VALUE;

  private final TallyCounter tally = new TallyCounter();
  private final Long2LongOpenHashMap renewed = new Long2LongOpenHashMap();
  private Supplier<CachedKeys> eviction = () -> CachedKeys.queue(/* byUse= */ true);
  private CachedKeys keys = eviction.get();
  private long room;
  private boolean inBytes;
  private long timeToLive = NEVER;
  private boolean readsRenew;
  private boolean inTwoSteps;
  private LongPredicate deletedAfterRead = key -> false;
  private Health health = Health.SOUND;
  private long now;

  public Testbed(long entries) {
    room = entries;
  }

  public static Testbed ofBytes(long bytes) {
    var cache = new Testbed(bytes);
    cache.inBytes = true;
    return cache;
  }

  public Testbed evicting(Supplier<CachedKeys> eviction) {
    this.eviction = eviction;
    clear();
    return this;
  }

  public Testbed firstInFirstOut() {
    return evicting(() -> CachedKeys.queue(/* byUse= */ false));
  }

  /** Makes an item expire this many requests after it was written. */
  public Testbed expiringAfter(long requests) {
    timeToLive = requests;
    return this;
  }

  /** Makes an item expire this many requests after it was last used. */
  public Testbed expiringAfterIdle(long requests) {
    readsRenew = true;
    return expiringAfter(requests);
  }

  public Testbed deletingAfterRead(LongPredicate keys) {
    deletedAfterRead = keys;
    return this;
  }

  /** Reports misses with {@code observeMiss} and {@code settle}. */
  public Testbed inTwoSteps() {
    inTwoSteps = true;
    return this;
  }

  /** Fills the cache with the keys from 0 up, without telling the admitter. */
  public Testbed warm() {
    LongStream.range(0, room).forEach(key -> keys.write(key, 1, room));
    return this;
  }

  public void setHealth(Health health) {
    this.health = health;
  }

  /** Empties the cache without telling the admitter. */
  public void clear() {
    keys = eviction.get();
    renewed.clear();
  }

  public void resize(long room) {
    this.room = room;
  }

  /** Returns the requests so far, which also serve as a ticker. */
  public long now() {
    return now;
  }

  public Tally tally() {
    return new Tally(tally);
  }

  /** Returns the hit ratio on a trace alone, whatever was played before. */
  public double hitRatio(LongAdmitter admitter, Trace trace) {
    long before = tally().hits();
    return (double) (play(admitter, trace).hits() - before) / trace.length();
  }

  /** Returns the outcomes of everything played so far. */
  public Tally play(LongAdmitter admitter, Trace trace) {
    return play(admitter, trace, 0, trace.length());
  }

  public Tally play(LongAdmitter admitter, Trace trace, int from, int to) {
    for (int i = from; i < to; i++) {
      long bytes = inBytes ? trace.bytes(i) : admitter.itemBytes();
      access(admitter, trace.key(i), trace.operation(i) == Operation.WRITE, bytes);
    }
    return tally();
  }

  public void access(LongAdmitter admitter, long key, boolean write) {
    access(admitter, key, write, admitter.itemBytes());
  }

  /** Serves one request, and returns the bytes that the admitter allowed and did not get back. */
  public long access(LongAdmitter admitter, long key, boolean write, long bytes) {
    if (timeToLive != NEVER && now - renewed.get(key) > timeToLive) {
      keys.remove(key);
    }
    boolean hit = keys.use(key);
    boolean allowed =
        hit ? admitter.shouldKeep(key, write, bytes) : ask(admitter, key, write, bytes);
    if (!hit) {
      tally.miss(allowed, bytes);
    } else if (allowed) {
      tally.hit(write, bytes);
    } else {
      tally.invalidation(bytes);
    }

    boolean writes = allowed && (write || !hit);
    if (writes && health == Health.SOUND) {
      keys.write(key, inBytes ? Math.max(1, bytes) : 1, room);
    } else if (hit && write) {
      keys.remove(key);
    }
    if (timeToLive != NEVER && (writes || (hit && readsRenew))) {
      renewed.put(key, now);
    }
    if (!write && deletedAfterRead.test(key)) {
      keys.remove(key);
      admitter.invalidated(key);
    }
    now++;
    if (writes && health == Health.REPORTS_FAILED_WRITES) {
      admitter.writeFailed(key, bytes);
      return 0;
    }
    return writes ? bytes : 0;
  }

  private boolean ask(LongAdmitter admitter, long key, boolean write, long bytes) {
    return inTwoSteps
        ? admitter.settle(key, admitter.observeMiss(key, write, bytes), bytes)
        : admitter.shouldInsert(key, write, bytes);
  }
}
