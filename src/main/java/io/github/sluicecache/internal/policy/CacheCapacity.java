package io.github.sluicecache.internal.policy;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Require;
import java.util.concurrent.atomic.AtomicLong;

/** The size of a cache, and whether enough has been admitted to fill it. */
public final class CacheCapacity {
  public static final long MAX_ENTRIES = 1L << 31;

  /** Up to this penalty, an item of unknown worth is a fair bet for room that is unused anyway. */
  public static final double FREE_FILL_PENALTY = 0.5;

  private static final String SECTION = "items admitted";

  private final long entries;
  private final long room;
  private final long largestItem;
  private final long itemBytes;
  private final boolean sizedInBytes;
  private final AtomicLong unfilled;
  private volatile boolean full;
  private volatile boolean startedWarm;

  private CacheCapacity(long room, long largestItem, long itemBytes, boolean sizedInBytes) {
    this.room = room;
    this.entries = sizedInBytes ? Math.max(1, room / itemBytes) : room;
    this.largestItem = largestItem;
    this.itemBytes = itemBytes;
    this.sizedInBytes = sizedInBytes;
    this.unfilled = new AtomicLong(room);
  }

  public static CacheCapacity ofEntries(long entries, long itemBytes) {
    return new CacheCapacity(
        Require.inRange("capacity", entries, 1, MAX_ENTRIES),
        Long.MAX_VALUE,
        itemBytes,
        /* sizedInBytes= */ false);
  }

  public static CacheCapacity ofBytes(long bytes, long itemBytes) {
    long most = MAX_ENTRIES * itemBytes;
    if (bytes > most) {
      throw Require.invalid(
          "capacityBytes", bytes, "from 1 to " + most + ", which is 2^31 items: raise itemBytes");
    }
    return new CacheCapacity(
        Require.inRange("capacityBytes", bytes, 1, most),
        bytes,
        itemBytes,
        /* sizedInBytes= */ true);
  }

  /** Returns an empty cache like this one, with another capacity in the same unit. */
  public CacheCapacity withRoom(long room) {
    return sizedInBytes ? ofBytes(room, itemBytes) : ofEntries(room, itemBytes);
  }

  /**
   * Returns a cache like this one and as full, with another number of entries. It stands for this
   * one on a sample of the keys, so the same items fit.
   */
  public CacheCapacity scaledTo(long entries) {
    long scaledRoom = entries == this.entries ? room : entries * weigh(itemBytes);
    var scaled = new CacheCapacity(scaledRoom, largestItem, itemBytes, sizedInBytes);
    scaled.occupy((double) used() / (double) room * (double) scaled.room);
    return scaled;
  }

  /**
   * Returns how many typical items have been admitted, up to the capacity, and whether it started
   * warm.
   */
  public StateSection export() {
    return StateSection.ofDoubles(
        SECTION, (double) used() / (double) weigh(itemBytes), startedWarm ? 1 : 0);
  }

  public void restore(StateSection saved) {
    if (saved.name().equals(SECTION)) {
      occupy(saved.nextDouble() * (double) weigh(itemBytes));
      startedWarm |= saved.remaining() > 0 && saved.nextDouble() > 0;
    }
  }

  private long used() {
    return full ? room : Math.min(room, room - unfilled.get());
  }

  private void occupy(double weight) {
    if (unfilled.addAndGet(-Math.round(weight)) <= 0) {
      markFull();
    }
  }

  /** Returns how many typical items fit. */
  public long entries() {
    return entries;
  }

  /** Returns the size of a typical item. */
  public long itemBytes() {
    return itemBytes;
  }

  /** Returns the capacity in the unit of {@link #weigh}. */
  public long room() {
    return room;
  }

  /** Returns the room that an item takes. */
  public long weigh(long bytes) {
    return sizedInBytes ? Math.max(1, bytes) : 1;
  }

  /** Returns the room that an item takes, over that of a typical one. */
  public double relativeWeight(long bytes) {
    return sizedInBytes ? (double) weigh(bytes) / (double) itemBytes : 1;
  }

  /**
   * Returns whether a new size for a cache of bytes looks as if it was worked out from its entries.
   */
  public boolean isLikelyEntries(long newRoom) {
    return sizedInBytes
        && (itemBytes >= 256 ? newRoom / 16 <= entries : itemBytes > 2 && newRoom == entries);
  }

  public boolean fits(long bytes) {
    return bytes <= largestItem;
  }

  public boolean isWorthFilling(CostModel cost) {
    return !full && -cost.utility(0, 0, 1, 0) <= FREE_FILL_PENALTY;
  }

  public boolean isSizedInBytes() {
    return sizedInBytes;
  }

  public boolean isFull() {
    return full;
  }

  /** Returns whether the cache is full of items that were not all admitted here. */
  public boolean wasFoundFull() {
    return full && startedWarm;
  }

  /** Returns whether it was found full since it was last emptied, though it may have grown. */
  public boolean startedWarm() {
    return startedWarm;
  }

  public void markFull() {
    startedWarm |= unfilled.get() > 0;
    full = true;
  }

  /** Notes that the cache was emptied. */
  public void markEmpty() {
    unfilled.set(room);
    full = false;
    startedWarm = false;
  }

  /** Counts an insert. Once the cache is full this only reads, so threads share the line. */
  public void fill(long bytes) {
    if (!full && unfilled.addAndGet(-Math.min(weigh(bytes), room())) <= 0) {
      markFull();
    }
  }

  /** Takes back an insert that never happened. */
  public void unfill(long bytes) {
    if (!full) {
      unfilled.accumulateAndGet(Math.min(weigh(bytes), room), (a, b) -> Math.min(room - b, a) + b);
    }
  }
}
