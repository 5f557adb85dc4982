package io.github.sluicecache.internal.sampling;

/**
 * How old each sampled item in the real cache is, in each way that could decide when it is lost.
 * Times are in sampled requests, and amounts are in typical items. Not thread-safe.
 */
final class ItemAges {
  /** The ways in which an item can grow too old. Saved state depends on their order. */
  enum Age {
    /** Requests since it was inserted or updated: a time to live. */
    WRITTEN,
    /** Requests since it was inserted. */
    INSERTED,
    /** Requests since it was last used: a time to idle. */
    IDLE,
    /** What has been inserted since it was: a queue. */
    QUEUED
  }

  // The places of a node's stamps. Each keeps only the lower half of its clock.
  private static final int WRITTEN_AT = 0;
  private static final int INSERTED_AT = 1;
  private static final int USED_AT = 2;
  private static final int INSERTS_AT_INSERT = 3;
  private static final int INSERTS_AT_USE = 4;
  private static final int USES_AT_USE = 5;
  private static final int STAMPS = 6;

  private static final int UNKNOWN = Integer.MIN_VALUE;

  private final int[] stamps;
  private long requests;
  private double inserts;

  /** The inserts and the hits, each of which moves an item to the front of an LRU list. */
  private double uses;

  ItemAges(int nodes) {
    stamps = new int[nodes * STAMPS];
  }

  long now() {
    return requests;
  }

  void onRequest() {
    requests++;
  }

  /** Ends a request for a key, with the weight of its item if that hit, and otherwise with 0. */
  void onUsed(int node, double hitWeight) {
    uses += hitWeight;
    stamps[node * STAMPS + USED_AT] = (int) requests;
    stamps[node * STAMPS + INSERTS_AT_USE] = (int) (long) inserts;
    stamps[node * STAMPS + USES_AT_USE] = (int) (long) uses;
  }

  void onInserted(int node, double weight) {
    inserts += weight;
    onUpdated(node);
    onUsed(node, weight);
    stamps[node * STAMPS + INSERTED_AT] = (int) requests;
    stamps[node * STAMPS + INSERTS_AT_INSERT] = (int) (long) inserts;
  }

  void onUpdated(int node) {
    stamps[node * STAMPS + WRITTEN_AT] = (int) requests;
  }

  /** Notes that if the cache holds the key, nothing is known of when it was inserted. */
  void onUndated(int node) {
    onUpdated(node);
    stamps[node * STAMPS + INSERTED_AT] = UNKNOWN;
  }

  /** Leaves the next so many inserts out of those since the key's last use. */
  void ignoreInserts(int node, int count) {
    stamps[node * STAMPS + INSERTS_AT_USE] = (int) (long) inserts + count;
  }

  boolean isDated(int node) {
    return stamps[node * STAMPS + INSERTED_AT] != UNKNOWN;
  }

  int of(int node, Age age) {
    int at = node * STAMPS;
    return switch (age) {
      case WRITTEN -> (int) requests - stamps[at + WRITTEN_AT];
      case INSERTED -> (int) requests - stamps[at + INSERTED_AT];
      case IDLE -> (int) requests - stamps[at + USED_AT];
      case QUEUED -> (int) (long) inserts - stamps[at + INSERTS_AT_INSERT];
    };
  }

  long writtenAt(int node) {
    return timeOf(node * STAMPS + WRITTEN_AT);
  }

  long insertedAt(int node) {
    return timeOf(node * STAMPS + INSERTED_AT);
  }

  /** Returns when a key was last requested or inserted. */
  long usedAt(int node) {
    return timeOf(node * STAMPS + USED_AT);
  }

  int insertsSinceUse(int node) {
    return (int) (long) inserts - stamps[node * STAMPS + INSERTS_AT_USE];
  }

  /** Returns the furthest that the item can have moved down an LRU list since its last use. */
  int depth(int node) {
    return (int) (long) uses - stamps[node * STAMPS + USES_AT_USE];
  }

  private long timeOf(int stamp) {
    return requests - Integer.toUnsignedLong((int) requests - stamps[stamp]);
  }
}
