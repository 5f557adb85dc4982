package io.github.sluicecache;

import io.github.sluicecache.internal.budget.TokenBucket;

/** An immutable snapshot of an admitter's write budget. */
public final class WriteBudget {
  private final double bytesPerSecond;
  private final long burst;
  private final long balance;

  WriteBudget(TokenBucket bucket) {
    TokenBucket.Terms terms = bucket.terms();
    bytesPerSecond = 1e9 * terms.bytesPerNano();
    burst = terms.burst();
    balance = bucket.balance();
  }

  /** {@return the rate at which bytes are earned} */
  public double bytesPerSecond() {
    return bytesPerSecond;
  }

  /** {@return the most bytes that may be saved up} */
  public long burst() {
    return burst;
  }

  /** {@return the bytes that may be written now} */
  public long balance() {
    return balance;
  }
}
