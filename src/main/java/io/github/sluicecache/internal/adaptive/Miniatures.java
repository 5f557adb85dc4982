package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.internal.history.LastAccess;
import java.util.Arrays;

/**
 * Small LRU caches that all hold sampled keys, and the clock that they share. Not thread-safe.
 *
 * <p>An LRU cache holds exactly those of its keys that were used since some tick, its horizon. So a
 * miniature needs no list, only the room that its keys of each tick take. A set of miniatures is an
 * int with one bit for each.
 */
final class Miniatures {
  /** Admits everything. */
  static final int BASELINE = 0;

  /** Is given the admitter's own decisions. */
  static final int ENFORCED = 1;

  /** Holds those of the baseline's items that the admitter refused. */
  static final int REFUSED = 2;

  static final int FIRST_CANDIDATE = 3;
  static final int COUNT = 19;
  static final int ALL = (1 << COUNT) - 1;

  /** The capacity of each, in a unit that is fine enough for items of any size. */
  static final int ROOM = 1 << 24;

  /** Nothing is followed for longer than this many ticks, which is 16 turnovers. */
  static final int SPAN = 1024;

  private static final int ROOM_PER_TICK = ROOM / LastAccess.TICKS_PER_TURNOVER;

  private final int[] roomByTick = new int[SPAN * COUNT];
  private final int[] used = new int[COUNT];
  private final int[] horizons = new int[COUNT];

  /** For each tick, the miniatures whose horizon has not passed it. */
  private final int[] reaching = new int[SPAN];

  /** Ticks may wrap around, as only their differences are used. */
  private int now;

  private int sinceTick;
  private long elapsed;

  Miniatures(int now) {
    this.now = now;
    Arrays.fill(horizons, now - SPAN + 1);
    Arrays.fill(reaching, ALL);
  }

  int now() {
    return now;
  }

  /** Returns those of an item's holders that have not evicted it since the tick of its last use. */
  int stillHolding(int holders, int tick) {
    return Integer.compareUnsigned(now - tick, SPAN) < 0 ? holders & reaching[tick & SPAN - 1] : 0;
  }

  /** Adds an item to some miniatures, or removes it if its room is negative. */
  void add(int holders, int tick, int room) {
    int row = (tick & SPAN - 1) * COUNT;
    for (int m = 0; m < COUNT; m++) {
      int change = room & -(holders >> m & 1);
      roomByTick[row + m] += change;
      used[m] += change;
    }
  }

  /** Moves the clock on as an item goes by, and returns whether it ticked. */
  boolean advance(int room, int age) {
    int step = LastAccess.clockStep(room, age);
    elapsed += step;
    sinceTick += step;
    if (sinceTick < ROOM_PER_TICK) {
      return false;
    }
    evict();
    for (; sinceTick >= ROOM_PER_TICK; sinceTick -= ROOM_PER_TICK) {
      now++;
      for (int m = 0; m < COUNT; m++) {
        if (lifetime(m) == SPAN) {
          evictOldestTick(m);
        }
      }
      reaching[now & SPAN - 1] = ALL;
    }
    return true;
  }

  /** Returns the time since this was last called. */
  double takeElapsedTicks() {
    double ticks = (double) elapsed / ROOM_PER_TICK;
    elapsed = 0;
    return ticks;
  }

  /** Brings each miniature as near to its capacity as whole ticks allow. */
  void evict() {
    for (int m = 0; m < COUNT; m++) {
      while (lifetime(m) > 0 && used[m] - roomByTick[oldest(m)] / 2 > ROOM) {
        evictOldestTick(m);
      }
    }
    limitLifetime(REFUSED, lifetime(BASELINE));
  }

  void limitLifetime(int m, int ticks) {
    while (lifetime(m) > Math.max(0, ticks)) {
      evictOldestTick(m);
    }
  }

  private void evictOldestTick(int m) {
    used[m] -= roomByTick[oldest(m)];
    roomByTick[oldest(m)] = 0;
    reaching[horizons[m]++ & SPAN - 1] &= ~(1 << m);
  }

  private int oldest(int m) {
    return (horizons[m] & SPAN - 1) * COUNT + m;
  }

  /** Returns how many ticks an unused item lasts. */
  int lifetime(int m) {
    return now - horizons[m];
  }

  /** Returns the share of a miniature's room that is in use. */
  double fullness(int m) {
    return (double) used[m] / ROOM;
  }
}
