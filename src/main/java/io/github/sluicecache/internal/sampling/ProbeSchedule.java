package io.github.sluicecache.internal.sampling;

/**
 * Keeps a belief that items are soon lost open to refutation. A policy that holds such a belief may
 * admit nothing, and would then never see an item last. So now and then one sampled miss is
 * admitted as a probe: seldom while probes are lost as expected, and often once one is not.
 *
 * <p>Any thread may ask whether a probe is due. One thread at a time may call the rest.
 */
final class ProbeSchedule {
  /** The sampled misses from one insert to the next probe. */
  private static final int SHORTEST_INTERVAL = 2;

  private static final int LONGEST_INTERVAL = 256;

  private volatile boolean due;
  private int interval = 16;
  private int missesSinceInsert;

  boolean isDue() {
    return due;
  }

  /** Counts a sampled miss, during a belief that needs probes or not. */
  void onMiss(boolean needed) {
    missesSinceInsert = Math.min(LONGEST_INTERVAL, missesSinceInsert + 1);
    setDue(needed && missesSinceInsert >= interval);
  }

  void onInsert() {
    // Probes that prove nothing must not go on at a high rate for ever.
    interval = Math.min(LONGEST_INTERVAL, interval + (due ? 1 : 0));
    missesSinceInsert = 0;
    setDue(false);
  }

  /** Takes the outcome for an item that the belief says is gone. */
  void onOutcome(boolean hit) {
    interval =
        hit ? Math.max(SHORTEST_INTERVAL, interval / 4) : Math.min(LONGEST_INTERVAL, 2 * interval);
  }

  private void setDue(boolean now) {
    if (due != now) {
      due = now;
    }
  }
}
