package io.github.sluicecache.tool.advise;

import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.SimulationRun;

/**
 * What some settings would do to the whole cache and its drive.
 *
 * @param budgetShare the bytes written over those allowed, or NaN if there is no limit
 * @param lifeYears NaN if the drive has no rating
 * @param dwpd the rating that these writes need
 */
public record ProjectedResult(
    AdmitterSettings settings,
    SimulationRun run,
    double hitRatio,
    long deviceWrites,
    double bytesWritten,
    double bytesPerDay,
    double budgetShare,
    double lifeYears,
    double dwpd) {

  SweepPoint setting() {
    return settings.setting();
  }

  Capacity capacity() {
    return settings.capacity();
  }

  double byteHitRatio() {
    return run.tally().byteHitRatio();
  }

  /** Returns the ratio that the objective seeks. */
  double soughtRatio() {
    return settings.objective() == Objective.BYTE_HITS ? byteHitRatio() : hitRatio;
  }

  double writesOver(ProjectedResult other) {
    return ratio(bytesWritten, other.bytesWritten);
  }

  /** Returns the requests that reach the backing store, as a multiple of another run's. */
  double missesOver(ProjectedResult other) {
    return ratio((double) run.tally().misses(), (double) other.run.tally().misses());
  }

  double bytesMissedOver(ProjectedResult other) {
    return ratio(1 - byteHitRatio(), 1 - other.byteHitRatio());
  }

  private static double ratio(double amount, double other) {
    return amount == other ? 1 : amount / other;
  }

  boolean keepsToBudget() {
    return !(budgetShare > 1);
  }

  ResultTable.Row addTo(ResultTable table, String name) {
    return table
        .add()
        .text("setting", name)
        .number("hit_ratio", hitRatio)
        .count("device_writes", deviceWrites)
        .count("bytes_per_day", Math.round(bytesPerDay))
        .significant("drive_life_years", lifeYears);
  }
}
