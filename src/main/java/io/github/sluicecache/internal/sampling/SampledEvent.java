package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.policy.Decision;
import io.github.sluicecache.internal.policy.RunningPolicy;

/** One event on a sampled key, on its way from a request thread to the sampler. Reused. */
public final class SampledEvent {
  /** The decision of a miss whose write is decided later, by a {@link Kind#SETTLED} event. */
  public static final int DEFERRED = -1;

  /** What happened in the real cache. */
  public enum Kind {
    HIT,
    MISS,
    /** The write for an earlier miss was decided. */
    SETTLED,
    /** The same, for a write that only the budget could refuse. */
    FORCED,
    /** The item of an earlier miss is not to be stored under any policy. */
    FORBIDDEN,
    /** A write that was allowed never reached the device. */
    FAILED,
    /** The item was deleted, so no cache of any kind has a copy. */
    DELETED
  }

  public Kind kind = Kind.MISS;
  public long hash;
  public long bytes;

  /** What {@link RunningPolicy#observe} returned for a request. */
  public int accessClass;

  /** The {@link Decision} that the real cache was given, or {@link #DEFERRED}. */
  public int decision;

  /** The policy's clock at the time, in ticks. */
  public double time;

  SampledEvent set(Kind kind, long hash, int accessClass, long bytes, int decision, double time) {
    this.kind = kind;
    this.hash = hash;
    this.accessClass = accessClass;
    this.bytes = bytes;
    this.decision = decision;
    this.time = time;
    return this;
  }

  public boolean isHit() {
    return kind == Kind.HIT;
  }

  public boolean isWrite() {
    return (accessClass & 1) != 0;
  }
}
