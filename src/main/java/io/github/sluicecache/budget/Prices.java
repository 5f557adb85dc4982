package io.github.sluicecache.budget;

import io.github.sluicecache.cost.CostModel;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What device writes cost at present. The caller may change this while the admitter runs. */
public final class Prices {
  private volatile CostModel cost;
  private volatile @Nullable TokenBucket budget;

  /** What a budget that is set later starts with, if that is less than its burst. */
  private long openingBalance = Long.MAX_VALUE;

  public Prices(CostModel cost) {
    this.cost = cost;
  }

  public CostModel cost() {
    return cost;
  }

  public void setWritePenalty(double writePenalty) {
    cost = CostModel.of(cost.mode(), writePenalty);
  }

  public @Nullable TokenBucket budget() {
    return budget;
  }

  /** Starts a budget or changes it. Only callers of this method wait for one another. */
  public synchronized void setBudget(TokenBucket.Terms terms, LongSupplier ticker) {
    TokenBucket current = budget;
    if (current == null) {
      var started = new TokenBucket(terms, ticker);
      started.lowerTo(openingBalance);
      budget = started;
    } else {
      current.change(terms);
    }
  }

  /** Returns the bytes that a budget has in hand, or would start with. */
  public synchronized long balance() {
    TokenBucket current = budget;
    return current == null ? openingBalance : current.balance();
  }

  /** Takes up where an earlier budget stopped. */
  public synchronized void restoreBalance(long bytes) {
    openingBalance = bytes;
    TokenBucket current = budget;
    if (current != null) {
      current.lowerTo(bytes);
    }
  }
}
