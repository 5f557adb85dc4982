package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.policy.CacheCapacity;

/**
 * Which keys are in the sample, and what each stands for. Immutable.
 *
 * <p>A few huge items can hold most of a cache's bytes, and a plain sample would have too many of
 * them or none. So a large item is sampled more often, in proportion to its size, and counts for
 * that much less.
 */
final class SampleRate {
  /** A sample of under 2,048 items is noisy, and one of over 4,096 leaves the processor's cache. */
  private static final int FEWEST_ENTRIES = 2048;

  private static final int MOST_ENTRIES = 4096;

  /** Between those sizes, one key in this many keeps the sample's share of a call's time small. */
  private static final int KEYS_PER_SAMPLE = 32;

  /** However small the cache, fewer requests than this are too few to judge anything by. */
  private static final int SHORTEST_PERIOD = 1024;

  /** An item is large from this many times the mean size. */
  private static final double LARGE = 4;

  /** The mean size that this rate suits. */
  final double itemBytes;

  /** How many items the real cache holds. */
  final double cacheEntries;

  /** How many items a miniature holds. */
  final double entries;

  /** The share of ordinary keys that are sampled. */
  final double share;

  /** The real requests in a period, which is the unit of time: as many as the cache holds items. */
  final double period;

  private final CacheCapacity capacity;
  private final long largeBytes;
  private final long limit;
  private final double roomPerWeight;

  SampleRate(CacheCapacity capacity, double itemBytes) {
    this.capacity = capacity;
    this.itemBytes = itemBytes;
    double room = (double) capacity.room();
    cacheEntries = capacity.isSizedInBytes() ? Math.max(1, room / itemBytes) : room;
    double wanted =
        Math.max(FEWEST_ENTRIES, Math.min(MOST_ENTRIES, cacheEntries / KEYS_PER_SAMPLE));
    entries = Math.min(cacheEntries, wanted);
    share = entries / cacheEntries;
    period = Math.max(SHORTEST_PERIOD, cacheEntries);
    largeBytes = (long) (LARGE * itemBytes);
    limit = (long) Math.ceil(Math.scalb(share, 53));
    roomPerWeight = Miniatures.ROOM / (room * share);
  }

  boolean contains(long hash, long bytes) {
    long bits = Hashing.uniformBits(hash);
    return bytes <= largeBytes
        ? bits < limit
        : (double) bits * (double) largeBytes < (double) limit * (double) bytes;
  }

  /** Returns how many keys a sampled one of this size stands for. */
  double keysBehind(long bytes) {
    return Math.max(1, countOf(bytes) / share);
  }

  /** Returns the room that an item takes in a miniature. */
  int roomFor(long bytes) {
    double room = (double) capacity.weigh(bytes) * Math.max(share, countOf(bytes)) * roomPerWeight;
    return (int) Math.max(1, Math.min(Miniatures.ROOM, room));
  }

  private double countOf(long bytes) {
    return bytes <= largeBytes ? 1 : (double) largeBytes / (double) bytes;
  }
}
