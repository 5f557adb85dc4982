package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.policy.Decision;

/**
 * What one miniature cache did, scaled up to all keys. One thread at a time may count. Any thread
 * may read, and may see an event half counted.
 */
public final class MiniatureCounts {
  /** Each is counted in events and in bytes. A refused update is also a miss and a refusal. */
  public enum Kind {
    MISS,
    INSERT,
    UPDATE,
    REFUSED_UPDATE,
    REFUSED_BY_POLICY,
    REFUSED_BY_FILTER,
    REFUSED_BY_BUDGET,
    /** A real miss whose write the policy has not decided. Counted for the real cache alone. */
    UNDECIDED,
    /** A forced write that the real cache was given. Counted for it alone. */
    FORCED,
    /** A real refusal of a hot key, which is also a miss. Counted for the real cache alone. */
    HOT_REFUSAL
  }

  private final double[] totals = new double[2 * Kind.values().length];

  public double events(Kind kind) {
    return totals[place(kind)];
  }

  public double bytes(Kind kind) {
    return totals[place(kind) + 1];
  }

  void add(Kind kind, double events, long bytes) {
    totals[place(kind)] += events;
    totals[place(kind) + 1] += events * (double) bytes;
  }

  /** Counts the decision on an insert or an update. */
  void addWrite(boolean update, int decision, double events, long bytes) {
    Kind kind =
        switch (decision) {
          case Decision.ALLOWED -> update ? Kind.UPDATE : Kind.INSERT;
          case Decision.REFUSED_BY_FILTER -> Kind.REFUSED_BY_FILTER;
          case Decision.REFUSED_BY_BUDGET -> Kind.REFUSED_BY_BUDGET;
          default -> Kind.REFUSED_BY_POLICY;
        };
    add(kind, events, bytes);
    if (update && decision != Decision.ALLOWED) {
      add(Kind.MISS, events, bytes);
      add(Kind.REFUSED_UPDATE, events, bytes);
    }
  }

  @SuppressWarnings("EnumOrdinal")
  private static int place(Kind kind) {
    return 2 * kind.ordinal();
  }
}
