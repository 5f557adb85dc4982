package io.github.sluicecache.internal.host;

/** What JMX shows. In shadow mode, all but the actual figures are estimates. */
public interface AdmitterMXBean {
  long getHits();

  long getMisses();

  /** Returns the hits that were on items which had just been refused, and were still in memory. */
  long getServedFromMemory();

  long getAdmitted();

  long getRefused();

  long getRefusedByBudget();

  long getFailedWrites();

  long getBytesWritten();

  long getBytesRefused();

  double getHitRatio();

  double getActualHitRatio();

  long getActualBytesWritten();

  /**
   * Returns the hit ratio that admitting everything would have given, or NaN if that is unknown.
   */
  double getBaselineHitRatio();

  /** Returns the bytes that admitting everything would have written, or -1 if that is unknown. */
  long getBaselineBytesWritten();

  /** Returns whether the hit ratio is below its floor because the write budget is short. */
  boolean isBudgetOverridingFloor();

  /** Returns the bytes in hand, or -1 without a budget. */
  long getBudgetBalance();

  /** Returns the updates that were refused. The hosts never update an item. */
  long getInvalidations();

  /** Returns the items that the host deleted. */
  long getDeletes();

  double getByteHitRatio();

  double getBaselineByteHitRatio();

  /** Returns how often the admitter threw, or could not be saved. */
  long getFaults();

  String getLeader();

  String getRestoreOutcome();

  boolean isShadowMode();

  void setShadowMode(boolean shadowMode);

  /** Returns the floor as a share, where 0.005 is half a point, or NaN if there is none. */
  double getMaxHitLoss();

  void setMaxHitLoss(double maxHitLoss);

  double getWritePenalty();

  void setWritePenalty(double writePenalty);
}
