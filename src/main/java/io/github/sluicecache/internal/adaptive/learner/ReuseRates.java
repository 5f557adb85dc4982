package io.github.sluicecache.internal.adaptive.learner;

import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.sampling.MiniatureCaches;
import io.github.sluicecache.internal.sampling.RecencyList;
import io.github.sluicecache.internal.sampling.SavedSample;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Decay;
import io.github.sluicecache.internal.util.Require;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Learns, for each class of access, the rate at which its key returns at each age. Not thread-safe.
 *
 * <p>A rate is returns over time spent waiting, and a key that has not returned yet adds its wait
 * as it goes. So a scan counts against its class at once, and not only when its keys are given up
 * on.
 */
public final class ReuseRates implements SavedSample.Notes {
  /** Where each band of waiting time ends, in ticks. The first are the classes' age bands. */
  static final int[] LIMITS =
      IntStream.concat(AccessClass.ageLimits(), IntStream.of(512, 1024, 4096)).toArray();

  static final int BANDS = LIMITS.length;

  public static final int READ = 0;
  public static final int WRITE = 1;
  public static final int DELETE = 2;

  /** Each band has a cursor, which moves the keys that have outgrown it on to the next. */
  static final int FIRST_CURSOR = MiniatureCaches.FIRST_FREE_CURSOR;

  /** A class with less waiting time than this is no longer worth planning. */
  private static final float FORGOTTEN = 1e-6f;

  private static final int CELLS = AccessClass.COUNT * BANDS;

  private final RecencyList list;

  /** The class and band in which each key is waiting, or -1. */
  private final short[] cells;

  private final int[] waiting = new int[CELLS];

  /** The times at which keys left less those at which they came, since the wait was last summed. */
  private final double[] unsummed = new double[CELLS];

  private final float[] waited = new float[CELLS];
  private final float[] returns = new float[3 * CELLS];
  private int turn;

  public ReuseRates(RecencyList list) {
    Require.inRange("the last band's cursor", FIRST_CURSOR + BANDS - 1, 0, RecencyList.CURSORS - 1);
    Require.inRange("the cells", CELLS, 1, Short.MAX_VALUE);
    this.list = list;
    cells = new short[list.length()];
    Arrays.fill(cells, (short) -1);
  }

  /** Starts the wait of the list's newest key. */
  public void begin(int node, int accessClass, double now) {
    enter(node, accessClass * BANDS, now);
  }

  @Override
  public int get(int node) {
    return cells[node];
  }

  /**
   * Lets a restored key wait on from a time of zero. Its age gives the band, since a resize changes
   * ages, and an older file may have the wrong band.
   */
  @Override
  public void restore(int node, int cell) {
    int band = 0;
    while (band < BANDS && isOutgrown(node, band, 0)) {
      band++;
    }
    if (cell >= 0 && band < BANDS) {
      enter(node, cell / BANDS * BANDS + band, 0);
    }
  }

  /** Ends a key's wait with a read, a write or a delete. */
  public void end(int node, int outcome, double now) {
    while (cells[node] >= 0 && isOutgrown(node, cells[node] % BANDS, now)) {
      promote(node);
    }
    if (cells[node] >= 0) {
      returns[3 * cells[node] + outcome]++;
      leave(node, now);
    }
  }

  /** Gives up on a key, without a decision. */
  public void abandon(int node, double now) {
    if (cells[node] >= 0) {
      leave(node, now);
    }
  }

  /**
   * Moves one band's cursor past every key that has outgrown the band. It must not stop short: a
   * key that is left behind adds wait which fades, and is later taken back in full. A band with too
   * little wait then promises returns that never come.
   */
  public void age(double now) {
    int band = turn;
    turn = band + 1 < BANDS ? band + 1 : 0;
    int node = list.at(FIRST_CURSOR + band);
    while (node != RecencyList.END && isOutgrown(node, band, now)) {
      while (cells[node] >= 0 && cells[node] % BANDS <= band) {
        promote(node);
      }
      node = list.after(node);
    }
    list.move(FIRST_CURSOR + band, node);
  }

  private boolean isOutgrown(int node, int band, double now) {
    return now - list.seenAt(node) >= LIMITS[band];
  }

  private void promote(int node) {
    int cell = cells[node];
    double when = list.seenAt(node) + LIMITS[cell % BANDS];
    leave(node, when);
    if (cell % BANDS + 1 < BANDS) {
      enter(node, cell + 1, when);
    }
  }

  private void enter(int node, int cell, double when) {
    cells[node] = (short) cell;
    waiting[cell]++;
    unsummed[cell] -= when;
  }

  private void leave(int node, double when) {
    waiting[cells[node]]--;
    unsummed[cells[node]] += when;
    cells[node] = -1;
  }

  /** Brings a class's waits up to date, fades its past, and returns whether anything is known. */
  boolean refresh(int accessClass, double now, float kept) {
    float known = 0;
    for (int cell = accessClass * BANDS; cell < (accessClass + 1) * BANDS; cell++) {
      waited[cell] =
          Decay.fade(waited[cell] + (float) (unsummed[cell] + waiting[cell] * now), kept);
      unsummed[cell] = -waiting[cell] * now;
      known += waited[cell];
      for (int i = 3 * cell; i < 3 * cell + 3; i++) {
        returns[i] = Decay.fade(returns[i], kept);
      }
    }
    return known > FORGOTTEN;
  }

  float waited(int accessClass, int band) {
    return Math.max(0, waited[accessClass * BANDS + band]);
  }

  float returns(int accessClass, int band, int outcome) {
    return returns[3 * (accessClass * BANDS + band) + outcome];
  }

  /** Returns each cell's wait and its three counts of returns. */
  public double[] snapshot() {
    return IntStream.range(0, 4 * CELLS)
        .mapToDouble(i -> i % 4 == 3 ? waited[i / 4] : returns[3 * (i / 4) + i % 4])
        .toArray();
  }

  public void restore(StateSection saved) {
    for (int cell = 0; cell < CELLS; cell++) {
      for (int outcome = 0; outcome < 3; outcome++) {
        returns[3 * cell + outcome] = (float) saved.nextDouble();
      }
      waited[cell] = (float) saved.nextDouble();
    }
    for (int first = 0; first < CELLS; first += BANDS) {
      // An older file can have a wait below zero, and that class's rates would long stay wrong.
      if (IntStream.range(first, first + BANDS).anyMatch(cell -> waited[cell] < 0)) {
        Arrays.fill(waited, first, first + BANDS, 0);
        Arrays.fill(returns, 3 * first, 3 * (first + BANDS), 0);
      }
    }
  }
}
