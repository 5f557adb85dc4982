package io.github.sluicecache.host;

/** What JMX shows. In shadow mode, all but the actual figures are estimates. */
public interface AdmitterMXBean {
  long getHits();

  long getMisses();

  long getAdmitted();

  long getRefused();

  long getRefusedByBudget();

  long getFailedWrites();

  long getBytesWritten();

  long getBytesRefused();

  double getHitRatio();

  double getActualHitRatio();

  long getActualBytesWritten();

  /** Returns the bytes in hand, or -1 without a budget. */
  long getBudgetBalance();

  long getInvalidations();

  /** Returns how often the admitter threw, or could not be saved. */
  long getFaults();

  String getLeader();

  String getRestoreOutcome();

  boolean isShadowMode();

  void setShadowMode(boolean shadowMode);

  double getWritePenalty();

  void setWritePenalty(double writePenalty);
}
