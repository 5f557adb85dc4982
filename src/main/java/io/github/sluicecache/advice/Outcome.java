package io.github.sluicecache.advice;

/**
 * What a setting would do to the whole cache and its drive.
 *
 * @param budgetShare the bytes written over those allowed
 * @param lifeYears NaN if the drive has no rating
 * @param dwpd the rating that these writes need
 */
record Outcome(
    Setting setting,
    Run run,
    Capacity capacity,
    double hitRatio,
    long deviceWrites,
    double bytesPerDay,
    double budgetShare,
    double lifeYears,
    double dwpd) {
  boolean keepsToBudget() {
    return budgetShare <= 1;
  }

  Table.Row addTo(Table table, String name) {
    return table
        .add()
        .text("setting", name)
        .number("hit_ratio", hitRatio)
        .count("device_writes", deviceWrites)
        .count("bytes_per_day", Math.round(bytesPerDay))
        .significant("drive_life_years", lifeYears);
  }
}
