package io.github.sluicecache.simulator;

import io.github.sluicecache.Advice;
import io.github.sluicecache.internal.util.TallyCounter;
import io.github.sluicecache.internal.util.WeightedQueue;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/**
 * An LRU memory tier over a simulated device, which follows the steps of the two-tier cache.
 *
 * <p>It does not run {@code LowerTier} itself, whose guards against races make a replay two to four
 * times slower, as {@code SimulatorBenchmark} shows. A test holds the two to the same counts.
 */
final class RamTier {
  /**
   * An item that the device lacks.
   *
   * @param advice what the admitter made of its read, or null for a write that it has not seen yet
   */
  private record Unwritten(long bytes, @Nullable Advice advice) {}

  private final WeightedQueue residents = new WeightedQueue();
  private final Long2ObjectOpenHashMap<Unwritten> unwritten = new Long2ObjectOpenHashMap<>();
  private final long room;
  private final SimulatedCache device;
  private final long deviceRoom;
  private final boolean sizedInBytes;
  private final SimulatedAdmitter admission;
  private final TallyCounter tally;

  long hits;

  RamTier(
      long room,
      SimulatedCache device,
      long deviceRoom,
      boolean sizedInBytes,
      SimulatedAdmitter admission,
      TallyCounter tally) {
    this.room = room;
    this.device = device;
    this.deviceRoom = deviceRoom;
    this.sizedInBytes = sizedInBytes;
    this.admission = admission;
    this.tally = tally;
  }

  void access(long key, boolean write, long bytes) {
    long weight = sizedInBytes ? bytes : 1;
    long held = write ? 0 : residents.touch(key);
    if (serves(held, weight)) {
      hits++;
      tally.hit(false, sizedInBytes ? held : bytes);
      return;
    }
    long stored = write ? 0 : device.touch(key);
    if (serves(stored, weight)) {
      admission.admitter.shouldKeep(key, false, sizedInBytes ? stored : bytes);
      tally.hit(false, sizedInBytes ? stored : bytes);
      unwritten.remove(key);
      install(key, stored);
      return;
    }
    tally.miss(false, bytes);
    if (write || held > 0 || stored > 0) {
      remove(key);
      device.remove(key);
      admission.invalidated(key);
    }
    if (weight > 0) {
      admission.makeRoomFor(bytes);
      if (write) {
        admission.admitter.deferMiss();
      }
      unwritten.put(
          key,
          new Unwritten(bytes, write ? null : admission.admitter.observeMiss(key, false, bytes)));
      install(key, weight);
    }
  }

  /** A read of unknown size takes any copy, and one of another size is of a new object. */
  private static boolean serves(long held, long weight) {
    return held > 0 && (weight == 0 || weight == held);
  }

  void remove(long key) {
    residents.remove(key);
    unwritten.remove(key);
  }

  private void install(long key, long weight) {
    if (weight > room) {
      evicted(key, weight);
      return;
    }
    residents.add(key, weight);
    while (residents.total() > room) {
      evicted(residents.oldest(), residents.removeOldest());
    }
  }

  private void evicted(long key, long weight) {
    Unwritten item = unwritten.remove(key);
    if (item == null || weight > deviceRoom) {
      return;
    }
    Advice advice =
        item.advice() == null
            ? admission.admitter.observeDeferred(key, true, item.bytes())
            : item.advice();
    if (admission.admitter.settle(key, advice, item.bytes())) {
      device.insert(key, weight);
      tally.lateInsert(item.bytes());
    }
  }
}
