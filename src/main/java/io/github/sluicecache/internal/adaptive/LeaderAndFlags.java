package io.github.sluicecache.internal.adaptive;

/**
 * Who decides for the real cache, packed in an int so that request threads read it in one load and
 * a change allocates nothing. The low bits are the leader's index, and the others are flags.
 */
final class LeaderAndFlags {
  /** Insert whatever the leader says, until the cache is full. */
  static final int FILL = 1 << 5;

  /** The budget is low, so the reserve learner must agree to an insert too. */
  static final int RESERVE = 1 << 6;

  /** The floor needs every write. */
  static final int EVERYTHING = 1 << 7;

  /** The floor needs every write whose refusal the sample could not account for. */
  static final int EVERYTHING_IF_BLIND = 1 << 8;

  /** The leader admits by chance. */
  static final int DRAW = 1 << 9;

  /** The real cache seems to lose items early, and that belief needs probes. */
  static final int PROBE = 1 << 10;

  /** The floor needs the writes that the write filter would drop. */
  static final int UNFILTERED = 1 << 11;

  /** The cache holds long unused items, so keys that keep returning are inserted. */
  static final int IDLE_ROOM = 1 << 12;

  private volatile int choice;

  int get() {
    return choice;
  }

  /** Writing only on a change spares the cores that are reading. */
  void set(int leader, int flags) {
    if (choice != (leader | flags)) {
      choice = leader | flags;
    }
  }

  static int leader(int choice) {
    return choice & (Integer.SIZE - 1);
  }

  static boolean has(int choice, int flags) {
    return (choice & flags) != 0;
  }

  static boolean isLeaderAmong(int choice, int candidates) {
    return (candidates >>> leader(choice) & 1) != 0;
  }
}
