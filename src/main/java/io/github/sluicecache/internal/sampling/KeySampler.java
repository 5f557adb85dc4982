package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.hash.Hashing;

/**
 * Says which keys are in the sample. Any thread may ask, and one at a time may change the rate.
 *
 * <p>A few huge items can hold most of a cache's bytes, and a plain sample would have too many of
 * them or none. So a large item is sampled more often, in proportion to its size, and counts for
 * that much less.
 */
public final class KeySampler {
  /** An item is large from this many times the typical size. */
  private static final int LARGE = 4;

  private final long largeBytes;
  private final double fullRate;

  /** A key is in the sample if its 53 uniform bits are under this. */
  private volatile long limit;

  /** The largest item sampled so far, which stands in where an event has no size. */
  private volatile long largestBytes;

  private int halvings;

  KeySampler(double rate, long itemBytes) {
    largeBytes = LARGE * itemBytes;
    fullRate = rate;
    setHalvings(0);
  }

  public boolean contains(long hash, long bytes) {
    long bits = Hashing.uniformBits(hash);
    return bytes <= largeBytes
        ? bits < limit
        : (double) bits * (double) largeBytes < (double) limit * (double) bytes;
  }

  /** Returns whether the key is in the sample at any size seen so far. */
  public boolean mayContain(long hash) {
    return contains(hash, largestBytes);
  }

  /** Returns whether some keys with items of this size are not in the sample. */
  public boolean isPartial(long bytes) {
    return rate() * (double) Math.max(largeBytes, bytes) < (double) largeBytes;
  }

  /** Returns the share of the ordinary keys that are in the sample. */
  public double rate() {
    return (double) limit * 0x1p-53;
  }

  /** Returns the rate before any halving, which suits items of the stated size. */
  double fullRate() {
    return fullRate;
  }

  /** Returns how much a sampled item counts for, from 1 for an ordinary one down to the rate. */
  double countOf(long bytes) {
    if (bytes <= largeBytes) {
      return 1;
    } else if (bytes > largestBytes) {
      largestBytes = bytes;
    }
    return Math.max(rate(), (double) largeBytes / (double) bytes);
  }

  /** Returns how many times the rate has been halved, to suit small items. */
  int halvings() {
    return halvings;
  }

  void setHalvings(int halvings) {
    this.halvings = halvings;
    limit = (long) Math.ceil(Math.scalb(fullRate, 53 - halvings));
  }
}
