package io.github.sluicecache.cost;

import io.github.sluicecache.internal.util.TallyCounter;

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

  /**
   * For Sluice's own use.
   *
   * @param counter the counts to copy
   * @hidden
   */
  @SuppressWarnings({"exports", "InvalidBlockTag"}) // Error Prone does not know @hidden.
  public Tally(TallyCounter counter) {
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
}
