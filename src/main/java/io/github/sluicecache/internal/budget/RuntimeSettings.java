package io.github.sluicecache.internal.budget;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.model.AdmissionModel;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the operator has asked for: the costs, the floor and the budget. Any thread may read them,
 * and only those that change them wait for one another.
 */
public final class RuntimeSettings {
  public static final double DEFAULT_MAX_HIT_LOSS = 0.005;
  public static final double DEFAULT_WRITE_PENALTY = 0.5;

  private final LongSupplier ticker;
  private volatile CostModel cost;
  private volatile CostMode mode;
  private volatile double maxHitLoss = Double.NaN;
  private boolean floorIsDefault;
  private volatile @Nullable TokenBucket budget;
  private volatile @Nullable TokenBucket shadowBudget;
  private boolean shadowMode;
  private volatile @Nullable AdmissionModel model;

  /** What a budget that is set later starts with. */
  private TokenBucket.Level opening = TokenBucket.Level.FULL;

  public RuntimeSettings(CostModel cost, LongSupplier ticker) {
    this.cost = cost;
    this.mode = cost.mode();
    this.ticker = ticker;
  }

  public CostModel cost() {
    return cost;
  }

  public CostMode mode() {
    return mode;
  }

  public synchronized void setMode(CostMode mode) {
    CostModel plain = CostModel.of(mode, cost.writePenalty());
    cost =
        cost.objective()
            .map(objective -> plain.withObjective(objective, cost.itemBytes()))
            .orElse(plain);
    this.mode = mode;
  }

  /** A user who names a penalty and no floor has asked for no floor. */
  public synchronized void setWritePenalty(double writePenalty) {
    cost = cost.withWritePenalty(writePenalty);
    maxHitLoss = floorIsDefault ? Double.NaN : maxHitLoss;
  }

  /**
   * Sets the penalty and the floor together. One that is null takes its default.
   *
   * @param adaptive whether the policy can keep a floor
   */
  public synchronized void setPrices(
      @Nullable Double writePenalty, @Nullable Double maxHitLoss, boolean adaptive) {
    cost = cost.withWritePenalty(writePenalty == null ? DEFAULT_WRITE_PENALTY : writePenalty);
    floorIsDefault = maxHitLoss == null;
    this.maxHitLoss =
        maxHitLoss != null
            ? maxHitLoss
            : adaptive && writePenalty == null ? DEFAULT_MAX_HIT_LOSS : Double.NaN;
  }

  /** Returns how far the hit ratio may fall below the baseline's, or NaN if there is no floor. */
  public double maxHitLoss() {
    return maxHitLoss;
  }

  public boolean hasFloor() {
    return !Double.isNaN(maxHitLoss);
  }

  public synchronized void setMaxHitLoss(double maxHitLoss) {
    floorIsDefault = false;
    this.maxHitLoss = maxHitLoss;
  }

  public @Nullable AdmissionModel model() {
    return model;
  }

  public void setModel(AdmissionModel model) {
    this.model = model;
  }

  /** Returns the budget that real writes are charged to. */
  public @Nullable TokenBucket budget() {
    return budget;
  }

  /** Returns the budget that limits the policy. In shadow mode it is a copy of the real one. */
  public @Nullable TokenBucket policyBudget() {
    TokenBucket copy = shadowBudget;
    return copy == null ? budget : copy;
  }

  /** Starts a budget or changes it. */
  public synchronized void setBudget(TokenBucket.Terms terms) {
    TokenBucket current = budget;
    TokenBucket copy = shadowBudget;
    if (current == null) {
      budget = new TokenBucket(terms, opening, ticker);
      setShadowMode(shadowMode);
    } else {
      current.change(terms);
    }
    if (copy != null) {
      copy.change(terms);
    }
  }

  /** Ends the budget. Its balance is kept for any that is set later. */
  public synchronized void removeBudget() {
    opening = level();
    budget = null;
    shadowBudget = null;
  }

  public synchronized void setShadowMode(boolean shadowMode) {
    TokenBucket real = budget;
    this.shadowMode = shadowMode;
    shadowBudget =
        shadowMode && real != null ? new TokenBucket(real.terms(), real.level(), ticker) : null;
  }

  /** Returns what the budget has in hand, or would start with. */
  public synchronized TokenBucket.Level level() {
    TokenBucket current = budget;
    return current == null ? opening : current.level();
  }

  /** Takes up where an earlier budget stopped, before traffic starts. */
  public synchronized void restore(TokenBucket.Level level) {
    TokenBucket current = budget;
    opening = level;
    if (current != null) {
      budget = new TokenBucket(current.terms(), level, ticker);
    }
  }
}
