package io.github.sluicecache.internal.util;

/** The time that has passed in a trace, whose own times may be missing or out of order. */
public final class TraceClock {
  /** A longer step back is a new file whose times start again, and a shorter one is reordering. */
  private static final double RESTART_SECONDS = 60;

  private final double untimedStep;
  private double latest = Double.NaN;
  private double elapsed;

  /** Creates a clock on which accesses without a time arrive at the given rate. */
  public TraceClock(double accessesPerSecond) {
    untimedStep = 1 / Require.positive("accesses per second", accessesPerSecond);
  }

  public void advance(double seconds) {
    if (Double.isNaN(seconds)) {
      elapsed += untimedStep;
      latest = Double.NaN;
    } else if (seconds > latest) {
      elapsed += seconds - latest;
      latest = seconds;
    } else if (!(latest - seconds < RESTART_SECONDS)) {
      latest = seconds;
    }
  }

  public double seconds() {
    return elapsed;
  }
}
