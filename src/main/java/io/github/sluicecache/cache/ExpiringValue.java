package io.github.sluicecache.cache;

/** A value, and the time in milliseconds from which it may no longer be served. */
record ExpiringValue<V>(V value, long deadline) {
  static final long NEVER = Long.MAX_VALUE;
  static final long ALREADY = Long.MIN_VALUE;
}
