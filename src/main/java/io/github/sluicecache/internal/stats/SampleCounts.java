package io.github.sluicecache.internal.stats;

import static io.github.sluicecache.internal.stats.Counts.INSERT;
import static io.github.sluicecache.internal.stats.Counts.MISS;
import static io.github.sluicecache.internal.stats.Counts.READ_HIT;
import static io.github.sluicecache.internal.stats.Counts.UPDATE;

import io.github.sluicecache.internal.policy.Decision;
import java.util.Arrays;

/**
 * What one miniature cache has done, scaled up to all keys. One thread at a time may count, and any
 * may read.
 */
public final class SampleCounts {
  private final double[] calls = new double[Counts.OUTCOMES];
  private final double[] bytes = new double[Counts.OUTCOMES];

  /** Counts a request that stands for {@code weight} others. */
  public void count(boolean found, boolean write, int decision, long size, double weight) {
    add(!found ? INSERT + decision : write ? UPDATE + decision : READ_HIT, size, weight);
  }

  /** Takes back the decision on an insert. */
  public void retract(boolean wasAllowed, long size, double weight) {
    add(INSERT + (wasAllowed ? Decision.ALLOWED : Decision.REFUSED_BY_POLICY), size, -weight);
  }

  private void add(int outcome, long size, double weight) {
    calls[outcome] += weight;
    bytes[outcome] += weight * (double) size;
  }

  /**
   * Estimates what the real cache would have done with this miniature's decisions.
   *
   * @param copy the miniature that was given the real decisions
   */
  Totals estimate(Totals real, SampleCounts copy) {
    return new Totals(
        estimate(real.calls(), copy.calls.clone(), calls.clone()),
        estimate(real.bytes(), copy.bytes.clone(), bytes.clone()));
  }

  /**
   * Moves the real counts by the difference between the two miniatures. Their hits are left out,
   * because those depend on whether the sample happens to have the few hottest keys.
   */
  private static Counts estimate(Counts real, double[] copy, double[] other) {
    double otherMisses = inserts(other);
    if (otherMisses <= 0) {
      return real;
    }
    long[] counts = new long[Counts.OUTCOMES];
    Arrays.setAll(counts, real::get);
    long rest = real.requests();
    counts[MISS] = within(rest, (double) real.get(MISS) + otherMisses - inserts(copy));
    rest -= counts[MISS];

    // Misses that never came to a write, as for items that do not exist, would be the same.
    long decided = Counts.sum(real.get(INSERT), real.refused(INSERT));
    long undivided = Math.max(0, Counts.sum(decided, counts[MISS] - real.get(MISS)));
    double perInsert = (double) undivided / otherMisses;
    for (int decision = Decision.COUNT - 1; decision > Decision.ALLOWED; decision--) {
      counts[INSERT + decision] = within(undivided, perInsert * other[INSERT + decision]);
      undivided -= counts[INSERT + decision];
    }
    counts[INSERT + Decision.ALLOWED] = undivided;

    for (int update = UPDATE; update < UPDATE + Decision.COUNT; update++) {
      // Updates are gained on cool keys, which the sample counts well. They are lost on any key.
      double before = (double) real.get(update);
      boolean gained = other[update] >= copy[update];
      counts[update] =
          within(
              rest,
              gained
                  ? before + other[update] - copy[update]
                  : before * other[update] / copy[update]);
      rest -= counts[update];
    }
    counts[READ_HIT] = rest;
    return new Counts(outcome -> counts[outcome]);
  }

  private static double inserts(double[] counts) {
    return Arrays.stream(counts, INSERT, INSERT + Decision.COUNT).sum();
  }

  private static long within(long most, double count) {
    return Math.max(0, Math.min(most, Math.round(count)));
  }
}
