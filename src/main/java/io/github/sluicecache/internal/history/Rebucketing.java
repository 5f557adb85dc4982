package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.util.Require;

/**
 * Where the keys of one table's bucket belong in a table of another size. Buckets divide the range
 * of hashes in order, so each overlaps a run of the new ones. A fingerprint does not say which of
 * those is right, so it goes into them all, and the wrong copies age out as any others do.
 */
record Rebucketing(long from, long to) {
  Rebucketing {
    Require.inRange("a saved number of buckets", from, 1, 1L << 31);
  }

  boolean isIdentity() {
    return from == to;
  }

  long first(long bucket) {
    return isIdentity() ? bucket : bucket * to / from;
  }

  long last(long bucket) {
    return isIdentity() ? bucket : ((bucket + 1) * to - 1) / from;
  }
}
