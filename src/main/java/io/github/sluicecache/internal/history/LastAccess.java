package io.github.sluicecache.internal.history;

/**
 * What was known of a key just before an access, packed in an int: how long ago it was last seen,
 * how often, whether that was a write, and a two-bit note on deletes.
 */
public final class LastAccess {
  /** The key is not in the table. */
  public static final int NONE = 0;

  /**
   * Ages are in ticks. A turnover is the time in which one capacity's worth of new keys goes by.
   */
  public static final int TICKS_PER_TURNOVER = 64;

  /** A key that was used within half a turnover moves the clock this many times less. */
  public static final int RECENT_DISCOUNT = 16;

  public static final int MAX_COUNT = 7;
  static final int AGE_SHIFT = 6;

  /** The key has had one access since it was new or deleted. */
  static final int FRESH = 1;

  static final int DELETED = 2;

  /** The key was deleted while it was fresh, so a copy of it would have earned nothing. */
  static final int FUTILE = 3;

  private LastAccess() {}

  public static int of(int age, int count, boolean write, int note) {
    return age << AGE_SHIFT | note << 4 | (write ? 8 : 0) | count;
  }

  /**
   * Returns how far an access moves the clock. Mostly keys that are new or long unseen move it, so
   * an age says roughly how far down an LRU list a key has slid, whatever the hit ratio.
   *
   * @param room what the item takes in the cache
   */
  public static int clockStep(int room, int age) {
    return age >= TICKS_PER_TURNOVER / 2 ? room : room / RECENT_DISCOUNT;
  }

  public static int age(int lastAccess) {
    return lastAccess >>> AGE_SHIFT;
  }

  /** Returns the number of earlier accesses, which is 0 only for {@link #NONE}. */
  public static int count(int lastAccess) {
    return lastAccess & MAX_COUNT;
  }

  public static boolean wasWrite(int lastAccess) {
    return (lastAccess & 8) != 0;
  }

  public static boolean wasFutile(int lastAccess) {
    return note(lastAccess) == FUTILE;
  }

  static int note(int lastAccess) {
    return (lastAccess >>> 4) & 3;
  }
}
