package io.github.sluicecache.life;

import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.internal.hash.Hashing;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;

/** A cache of one of several kinds, which can be flushed, resized, and made to drop its writes. */
final class FaultyCache {
  enum Kind {
    LRU,
    FIFO,
    /** Items expire a number of requests after they are written. */
    EXPIRING,
    /** Half of the stated room is usable. */
    HALF_ROOM,
    /** The capacity is in bytes, and items differ in size. */
    SIZED
  }

  enum Health {
    SOUND,
    DROPS_WRITES_SILENTLY,
    REPORTS_FAILED_WRITES
  }

  static final long ITEM_BYTES = 4096;

  private final Kind kind;
  private final long lifetime;
  private final Long2LongLinkedOpenHashMap writtenAt = new Long2LongLinkedOpenHashMap();
  private long entries;
  private long used;
  private long requests;
  Health health = Health.SOUND;

  // What has happened so far.
  long hits;
  long writes;

  FaultyCache(Kind kind, long entries, long lifetime) {
    this.kind = kind;
    this.entries = entries;
    this.lifetime = lifetime;
    writtenAt.defaultReturnValue(-1);
  }

  /** Returns a cache with the same contents. */
  FaultyCache copy() {
    var copy = new FaultyCache(kind, entries, lifetime);
    copy.writtenAt.putAll(writtenAt);
    copy.used = used;
    copy.requests = requests;
    return copy;
  }

  /** Sizes run from a 16th of the typical one to four times it. */
  private long bytes(long key) {
    return kind == Kind.SIZED ? 256L << Math.floorMod(Hashing.mix(key), 7) : ITEM_BYTES;
  }

  void resize(long entries) {
    this.entries = entries;
  }

  void clear() {
    writtenAt.clear();
    used = 0;
  }

  /** Serves one request, and returns the bytes that the admitter allowed and did not get back. */
  long access(LongAdmitter admitter, long key, boolean write) {
    long bytes = bytes(key);
    long since = kind == Kind.FIFO ? writtenAt.get(key) : writtenAt.getAndMoveToLast(key);
    boolean hit = since >= 0 && (kind != Kind.EXPIRING || requests - since <= lifetime);
    boolean allowed =
        hit ? admitter.shouldKeep(key, write, bytes) : admitter.shouldInsert(key, write, bytes);
    requests++;
    hits += hit && allowed ? 1 : 0;
    if (hit && !write) {
      return 0;
    } else if (!allowed || health != Health.SOUND) {
      used -= writtenAt.remove(key) >= 0 ? bytes : 0;
    } else {
      used += writtenAt.put(key, requests) < 0 ? bytes : 0;
    }
    while (used > entries * ITEM_BYTES / (kind == Kind.HALF_ROOM ? 2 : 1)) {
      used -= bytes(writtenAt.firstLongKey());
      writtenAt.removeFirstLong();
    }
    if (allowed && health == Health.REPORTS_FAILED_WRITES) {
      admitter.writeFailed(key, bytes);
      return 0;
    }
    writes += allowed ? 1 : 0;
    return allowed ? bytes : 0;
  }
}
