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
  private final boolean itemBytesStated;
  private final AtomicLong unfilled;
  private volatile boolean full;

  private CacheCapacity(
      long room, long largestItem, long itemBytes, boolean sizedInBytes, boolean itemBytesStated) {
    this.room = room;
    this.entries = sizedInBytes ? Math.max(1, Math.min(MAX_ENTRIES, room / itemBytes)) : room;
    this.largestItem = largestItem;
    this.itemBytes = itemBytes;
    this.sizedInBytes = sizedInBytes;
    this.itemBytesStated = itemBytesStated;
    this.unfilled = new AtomicLong(room);
  }

  /**
   * Returns an empty cache.
   *
   * @param room its size in bytes, or else in entries
   * @param itemBytesStated whether the user gave the size of an item, which is otherwise a guess
   */
  public static CacheCapacity of(
      long room, boolean inBytes, long itemBytes, boolean itemBytesStated) {
    long most = MAX_ENTRIES * (!inBytes ? 1 : itemBytesStated ? itemBytes : MAX_ENTRIES);
    if (inBytes && itemBytesStated && room > most) {
      throw Require.invalid(
          "capacityBytes", room, "from 1 to " + most + ", which is 2^31 items: raise itemBytes");
    }
    Require.inRange(inBytes ? "capacityBytes" : "capacity", room, 1, most);
    return new CacheCapacity(
        room, inBytes ? room : Long.MAX_VALUE, itemBytes, inBytes, itemBytesStated);
  }

  /** Returns an empty cache like this one, with another capacity in the same unit. */
  public CacheCapacity withRoom(long room) {
    return of(room, sizedInBytes, itemBytes, itemBytesStated);
  }

  /**
   * Returns a cache like this one and as full, with another number of entries. It stands for this
   * one on a sample of the keys, so the same items fit.
   */
  public CacheCapacity scaledTo(long entries) {
    long scaledRoom = entries == this.entries ? room : entries * weigh(itemBytes);
    var scaled =
        new CacheCapacity(scaledRoom, largestItem, itemBytes, sizedInBytes, itemBytesStated);
    scaled.occupy((double) used() / (double) room * (double) scaled.room);
    return scaled;
  }

  /** Returns how many typical items have been admitted, up to the capacity. */
  public StateSection export() {
    return StateSection.ofDoubles(SECTION, (double) used() / (double) weigh(itemBytes));
  }

  public void restore(StateSection saved) {
    if (saved.name().equals(SECTION)) {
      occupy(saved.nextDouble() * (double) weigh(itemBytes));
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

  public boolean isItemBytesStated() {
    return itemBytesStated;
  }

  /** Returns whether {@link #entries} rests on a size of item that nobody gave. */
  public boolean isGuess() {
    return sizedInBytes && !itemBytesStated;
  }

  public boolean isFull() {
    return full;
  }

  public void markFull() {
    full = true;
  }

  /** Notes that the cache was emptied. */
  public void markEmpty() {
    unfilled.set(room);
    full = false;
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
