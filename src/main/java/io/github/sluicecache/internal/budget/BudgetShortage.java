package io.github.sluicecache.internal.budget;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Says whether the budget is holding writes back, or was lately. Times are in sampled requests. Not
 * thread-safe.
 */
public final class BudgetShortage {
  /** The cachefuls for which a shortage counts as recent, since shortages come and go. */
  private static final int RECENT_FOR = 2;

  private final int cacheful;
  private TokenBucket.@Nullable Terms terms;
  private long termsSince;

  /** Even a full budget refuses an item that is larger than its burst. */
  private long refusalMattersUntil;

  private long recentUntil;
  private boolean isShort;

  /**
   * @param cacheful the sampled requests that count as a cacheful
   */
  public BudgetShortage(int cacheful) {
    this.cacheful = cacheful;
  }

  public void onRefusal(long now) {
    refusalMattersUntil = now + cacheful;
  }

  /** Follows the budget's terms, which are null without a budget, and its surcharge. */
  public void update(TokenBucket.@Nullable Terms latest, double surcharge, long now) {
    if (!Objects.equals(latest, terms)) {
      terms = latest;
      termsSince = now;
      refusalMattersUntil = 0;
      recentUntil = 0;
    }
    isShort = surcharge > 0 || now < refusalMattersUntil;
    if (isShort) {
      // A budget that was just raised is short until its balance has caught up, and no longer.
      recentUntil = now + Math.min((long) RECENT_FOR * cacheful, now - termsSince);
    }
  }

  public boolean isShort() {
    return isShort;
  }

  public boolean isRecent(long now) {
    return isShort || now < recentUntil;
  }
}
