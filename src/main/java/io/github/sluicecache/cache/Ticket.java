package io.github.sluicecache.cache;

/**
 * The right to cache a value, taken before the value is obtained. Every write or invalidation of
 * the key tears it up, so no value outlives a later change.
 */
final class Ticket {
  final Object id;
  private final Trust<?> trust;
  private final long generation;
  private volatile boolean torn;

  /** Guarded by the key's entry in the map of tickets. */
  int holders = 1;

  Ticket(Object id, Trust<?> trust) {
    this.id = id;
    this.trust = trust;
    this.generation = trust.generation();
  }

  boolean stands() {
    return !torn && generation == trust.generation();
  }

  void tear() {
    torn = true;
  }
}
