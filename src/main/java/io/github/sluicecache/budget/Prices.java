package io.github.sluicecache.budget;

import io.github.sluicecache.cost.CostModel;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What device writes cost at present. The caller may change this while the admitter runs. */
public final class Prices {
  private volatile CostModel cost;
  private volatile @Nullable Budget budget;

  public Prices(CostModel cost) {
    this.cost = cost;
  }

  public CostModel cost() {
    return cost;
  }

  public void setWritePenalty(double writePenalty) {
    cost = CostModel.of(cost.mode(), writePenalty);
  }

  public @Nullable Budget budget() {
    return budget;
  }

  /** Starts a budget or changes it. Only callers of this method wait for one another. */
  public synchronized void setBudget(Budget.Terms terms, LongSupplier ticker) {
    Budget current = budget;
    if (current == null) {
      budget = new Budget(terms, ticker);
    } else {
      current.change(terms);
    }
  }
}
