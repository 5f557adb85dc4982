package io.github.sluicecache.internal.host;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.AdmitterStats;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.LongAdder;
import javax.management.InstanceAlreadyExistsException;
import javax.management.JMException;
import javax.management.ObjectName;

/** An admitter's place in the platform's JMX server. */
final class AdmitterBean implements AdmitterMXBean {

  final LongAdder faults = new LongAdder();
  final LongAdder servedFromMemory = new LongAdder();
  final LongAdder refusedForReserve = new LongAdder();

  private final AdmitterControl admitter;

  AdmitterBean(AdmitterControl admitter) {
    this.admitter = admitter;
  }

  /** Registers under the host's name, numbered if that is taken, and returns what undoes it. */
  Runnable register(String host) throws JMException {
    for (int copy = 1; ; copy++) {
      var name =
          new ObjectName(
              "io.github.sluicecache:type=Admitter,name=" + host + (copy == 1 ? "" : "-" + copy));
      try {
        ManagementFactory.getPlatformMBeanServer().registerMBean(this, name);
        return () -> unregister(name);
      } catch (InstanceAlreadyExistsException ignored) {
        // One process may have several caches.
      }
    }
  }

  private static void unregister(ObjectName name) {
    try {
      ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
    } catch (JMException ignored) {
      // Someone else has removed it.
    }
  }

  @Override
  public long getHits() {
    return admitter.stats().hits() + getServedFromMemory();
  }

  @Override
  public long getMisses() {
    return Math.max(0, admitter.stats().misses() - getServedFromMemory());
  }

  @Override
  public long getServedFromMemory() {
    return servedFromMemory.sum();
  }

  @Override
  public long getAdmitted() {
    return admitter.stats().admitted();
  }

  @Override
  public long getRefused() {
    return admitter.stats().refused();
  }

  @Override
  public long getRefusedByBudget() {
    return admitter.stats().refusedByBudget() + refusedForReserve.sum();
  }

  @Override
  public long getFailedWrites() {
    return admitter.stats().failedWrites();
  }

  @Override
  public long getBytesWritten() {
    return admitter.stats().bytesWritten();
  }

  @Override
  public long getBytesRefused() {
    return admitter.stats().bytesRefused();
  }

  @Override
  public double getHitRatio() {
    return hitRatio(admitter.stats());
  }

  @Override
  public double getActualHitRatio() {
    return hitRatio(admitter.actualStats());
  }

  private double hitRatio(AdmitterStats stats) {
    return Math.min(
        1,
        stats.hitRatio() + (double) getServedFromMemory() / (double) Math.max(1, stats.requests()));
  }

  @Override
  public long getActualBytesWritten() {
    return admitter.actualStats().bytesWritten();
  }

  @Override
  public double getBaselineHitRatio() {
    return admitter.hasBaseline() ? admitter.baselineStats().hitRatio() : Double.NaN;
  }

  @Override
  public long getBaselineBytesWritten() {
    return admitter.hasBaseline() ? admitter.baselineStats().bytesWritten() : -1;
  }

  @Override
  public boolean isBudgetOverridingFloor() {
    return admitter.isBudgetOverridingFloor();
  }

  @Override
  public double getMaxHitLoss() {
    return admitter.maxHitLoss().orElse(Double.NaN);
  }

  @Override
  public void setMaxHitLoss(double maxHitLoss) {
    admitter.setMaxHitLoss(maxHitLoss);
  }

  @Override
  public long getBudgetBalance() {
    return admitter.stats().budgetBalance().orElse(-1);
  }

  @Override
  public long getInvalidations() {
    return admitter.stats().invalidations();
  }

  @Override
  public long getDeletes() {
    return admitter.stats().deletes();
  }

  @Override
  public double getByteHitRatio() {
    return admitter.stats().byteHitRatio();
  }

  @Override
  public double getBaselineByteHitRatio() {
    return admitter.hasBaseline() ? admitter.baselineStats().byteHitRatio() : Double.NaN;
  }

  @Override
  public long getFaults() {
    return faults.sum() + admitter.failedCheckpoints();
  }

  @Override
  public String getLeader() {
    return admitter.stats().leader();
  }

  @Override
  public String getRestoreOutcome() {
    return admitter.restoreOutcome().name();
  }

  @Override
  public boolean isShadowMode() {
    return admitter.isShadowMode();
  }

  @Override
  public void setShadowMode(boolean shadowMode) {
    admitter.setShadowMode(shadowMode);
  }

  @Override
  public double getWritePenalty() {
    return admitter.costModel().writePenalty();
  }

  @Override
  public void setWritePenalty(double writePenalty) {
    admitter.setWritePenalty(writePenalty);
  }
}
