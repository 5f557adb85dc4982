package io.github.sluicecache.internal.hash;

import io.github.sluicecache.internal.util.Require;

/** A pseudorandom share of all keys. A key is in it for every one of its accesses, or for none. */
public record KeySample(double rate, long seed) {
  public KeySample {
    Require.fraction("sample rate", rate);
  }

  public boolean contains(long key) {
    return rate == 1 || Hashing.uniform(Hashing.combine(seed, key)) < rate;
  }

  /** Returns the size of the cache that is to the sample what the given one is to all keys. */
  public long scale(long capacity) {
    return rate == 1 ? capacity : Math.max(1, Math.round(capacity * rate));
  }
}
