package io.github.sluicecache.oracle;

/** A schedule that fits the cache, and a proven limit on what any other could earn. Immutable. */
public final class Optimum {
  private final Schedule schedule;
  private final double utility;
  private final double upperBound;

  /**
   * Takes the gap in place of the bound, so that an exact solve has no rounding between the two.
   */
  Optimum(Schedule schedule, double utility, double gap) {
    this.schedule = schedule;
    this.utility = utility;
    this.upperBound = utility + Math.max(0, gap);
  }

  /** {@return the best schedule found} */
  public Schedule schedule() {
    return schedule;
  }

  /** {@return the schedule's utility, which is a lower bound on the optimum} */
  public double utility() {
    return utility;
  }

  /** {@return a utility that no schedule exceeds} */
  public double upperBound() {
    return upperBound;
  }

  /** {@return whether the schedule is proven optimal} */
  public boolean isExact() {
    return upperBound == utility;
  }

  @Override
  public String toString() {
    return "Optimum{utility="
        + utility
        + ", upperBound="
        + upperBound
        + ", "
        + schedule.tally()
        + "}";
  }
}
