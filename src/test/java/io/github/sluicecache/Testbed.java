package io.github.sluicecache;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/** An LRU cache such as a service owns, which reaches its admitter through the public API alone. */
public final class Testbed {
  /** When each item's lifetime began, least recently used first. */
  private final Long2LongLinkedOpenHashMap written = new Long2LongLinkedOpenHashMap();

  private final Tally.Counter tally = new Tally.Counter();
  private long entries;
  private long timeToLive = Long.MAX_VALUE;
  private LongPredicate deletedAfterRead = key -> false;
  private boolean byRecency = true;
  private boolean readsRenew;
  private boolean droppingWrites;
  private long now;

  public Testbed(long entries) {
    this.entries = entries;
    written.defaultReturnValue(-1);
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

  public Testbed firstInFirstOut() {
    byRecency = false;
    return this;
  }

  public Testbed deletingAfterRead(LongPredicate keys) {
    deletedAfterRead = keys;
    return this;
  }

  /** Starts or ends an outage that the admitter is not told of. */
  public void setDroppingWrites(boolean droppingWrites) {
    this.droppingWrites = droppingWrites;
  }

  /** Empties the cache without telling the admitter. */
  public void clear() {
    written.clear();
  }

  /** Fills the cache with the keys from 0 up, without telling the admitter. */
  public Testbed warm() {
    LongStream.range(0, entries).forEach(key -> written.put(key, now));
    return this;
  }

  /** Returns the hit ratio on a trace alone, whatever was played before. */
  public double hitRatio(LongAdmitter admitter, Trace trace) {
    long before = tally.snapshot().hits();
    return (double) (play(admitter, trace).hits() - before) / trace.length();
  }

  public void resize(long entries) {
    this.entries = entries;
  }

  /** Returns the requests so far, which also serve as a ticker. */
  public long now() {
    return now;
  }

  /** Returns the outcomes of everything played so far. */
  public Tally play(LongAdmitter admitter, Trace trace) {
    return play(admitter, trace, 0, trace.length());
  }

  public Tally play(LongAdmitter admitter, Trace trace, int from, int to) {
    for (int i = from; i < to; i++) {
      access(admitter, trace.key(i), trace.operation(i) == Operation.WRITE);
    }
    return tally.snapshot();
  }

  public void access(LongAdmitter admitter, long key, boolean write) {
    long since = byRecency ? written.getAndMoveToLast(key) : written.get(key);
    boolean hit = since >= 0 && now - since <= timeToLive;
    boolean allowed = hit ? admitter.shouldKeep(key, write) : admitter.shouldInsert(key, write);
    if (!hit) {
      tally.miss(allowed, admitter.itemBytes());
    } else if (allowed) {
      tally.hit(write, admitter.itemBytes());
    } else {
      tally.invalidation(admitter.itemBytes());
    }
    if (!allowed || (droppingWrites && (write || !hit))) {
      written.remove(key);
    } else if (write || !hit || readsRenew) {
      written.put(key, now);
    }
    if (!write && deletedAfterRead.test(key)) {
      written.remove(key);
      admitter.invalidated(key);
    }
    while (written.size() > entries) {
      written.removeFirstLong();
    }
    now++;
  }
}
