package io.github.sluicecache.cost;

/** The outcomes of playing a trace through a cache. Immutable. */
public final class Tally {
  private final long requests;
  private final long readHits;
  private final long writeHits;
  private final long inserts;
  private final long invalidations;
  private final long bytesRequested;
  private final long bytesHit;
  private final long bytesWritten;
  private final long bytesUpdated;
  private final long bytesInvalidated;

  private Tally(Counter counter) {
    requests = counter.requests;
    readHits = counter.readHits;
    writeHits = counter.writeHits;
    inserts = counter.inserts;
    invalidations = counter.invalidations;
    bytesRequested = counter.bytesRequested;
    bytesHit = counter.bytesHit;
    bytesWritten = counter.bytesWritten;
    bytesUpdated = counter.bytesUpdated;
    bytesInvalidated = counter.bytesInvalidated;
  }

  /** {@return the reads and writes; a delete is not a request} */
  public long requests() {
    return requests;
  }

  /** {@return the reads that hit and the writes that updated a cached copy} */
  public long hits() {
    return readHits + writeHits;
  }

  /** {@return the requests that were not hits} */
  public long misses() {
    return requests - hits();
  }

  /** {@return the writes that updated a cached copy} */
  public long writeHits() {
    return writeHits;
  }

  /** {@return the items written after a miss} */
  public long inserts() {
    return inserts;
  }

  /** {@return inserts plus updates} */
  public long deviceWrites() {
    return inserts + writeHits;
  }

  /** {@return the bytes of all inserts and updates} */
  public long bytesWritten() {
    return bytesWritten;
  }

  /** {@return the bytes of all reads and writes} */
  public long bytesRequested() {
    return bytesRequested;
  }

  /** {@return hits over requests, or 1 when there were none} */
  public double hitRatio() {
    return requests == 0 ? 1 : (double) hits() / requests;
  }

  /** {@return bytes hit over bytes requested, or 1 when there were none} */
  public double byteHitRatio() {
    return bytesRequested == 0 ? 1 : (double) bytesHit / bytesRequested;
  }

  /**
   * {@return the worth of these outcomes}
   *
   * @param cost the model to score with
   */
  public double utility(CostModel cost) {
    return cost.utility(
        new CostModel.Amount(readHits, (double) (bytesHit - bytesUpdated)),
        new CostModel.Amount(writeHits, (double) bytesUpdated),
        new CostModel.Amount(inserts, (double) (bytesWritten - bytesUpdated)),
        new CostModel.Amount(invalidations, (double) bytesInvalidated));
  }

  @Override
  public String toString() {
    return "Tally{requests="
        + requests
        + ", hits="
        + hits()
        + ", writeHits="
        + writeHits
        + ", inserts="
        + inserts
        + ", bytesWritten="
        + bytesWritten
        + "}";
  }

  /** Counts outcomes as they happen. Not thread-safe. */
  public static final class Counter {
    private long requests;
    private long readHits;
    private long writeHits;
    private long inserts;
    private long invalidations;
    private long bytesRequested;
    private long bytesHit;
    private long bytesWritten;
    private long bytesUpdated;
    private long bytesInvalidated;

    /** Starts at zero. */
    public Counter() {}

    /**
     * Counts a read hit or an update.
     *
     * @param write whether the access was a write
     * @param bytes the item's size
     */
    public void hit(boolean write, long bytes) {
      requests++;
      bytesRequested += bytes;
      bytesHit += bytes;
      if (write) {
        writeHits++;
        bytesUpdated += bytes;
        bytesWritten += bytes;
      } else {
        readHits++;
      }
    }

    /**
     * Counts a miss.
     *
     * @param inserted whether the item was then written to the cache
     * @param bytes the item's size
     */
    public void miss(boolean inserted, long bytes) {
      requests++;
      bytesRequested += bytes;
      if (inserted) {
        inserts++;
        bytesWritten += bytes;
      }
    }

    /**
     * Counts the insert of an item whose miss was counted earlier.
     *
     * @param bytes the item's size
     */
    public void lateInsert(long bytes) {
      inserts++;
      bytesWritten += bytes;
    }

    /**
     * Counts a write that dropped a cached copy, which is a miss.
     *
     * @param bytes the item's size
     */
    public void invalidation(long bytes) {
      miss(false, bytes);
      invalidations++;
      bytesInvalidated += bytes;
    }

    /** {@return the counts so far} */
    public Tally snapshot() {
      return new Tally(this);
    }
  }
}
