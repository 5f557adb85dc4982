package io.github.sluicecache.simulator;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.util.Require;
import java.util.function.LongSupplier;

/** A real admitter, whose history is no larger than the trace so far could need. */
final class SimulatedAdmitter implements AccessDecider {
  private static final long LARGEST_FIXED = 1 << 20;
  private static final long FIRST_ENTRIES = 1 << 17;

  final LongAdmitter admitter;

  private final boolean sizedInBytes;
  private final long greatest;
  private long stated;
  private long missed;

  SimulatedAdmitter(
      AdmitterBuilder builder,
      long room,
      boolean sizedInBytes,
      CostModel cost,
      LongSupplier ticker) {
    builder.costMode(cost.mode()).writePenalty(cost.writePenalty()).ticker(ticker);
    cost.objective()
        .ifPresent(objective -> builder.objective(objective).itemBytes(cost.itemBytes()));
    // A builder does not tell its item size, but the smallest admitter that it can make does.
    long unit = sizedInBytes ? builder.capacityBytes(1).buildLong().itemBytes() : 1;
    this.sizedInBytes = sizedInBytes;
    greatest = Math.min(Require.atLeast("capacity", room, 1), CacheCapacity.MAX_ENTRIES * unit);
    stated = greatest / unit <= LARGEST_FIXED ? greatest : FIRST_ENTRIES * unit;
    admitter =
        (sizedInBytes ? builder.capacityBytes(stated) : builder.capacity(stated)).buildLong();
  }

  @Override
  public boolean allows(long key, boolean hit, boolean write, long bytes) {
    if (hit) {
      return admitter.shouldKeep(key, write, bytes);
    }
    makeRoomFor(bytes);
    return admitter.shouldInsert(key, write, bytes);
  }

  @Override
  public void invalidated(long key) {
    admitter.invalidated(key);
  }

  /**
   * Precedes each miss. Until the admitter has its whole size, it never seems full or forgets a
   * key.
   */
  void makeRoomFor(long bytes) {
    if (stated < greatest) {
      missed += sizedInBytes ? bytes : 1;
      if (missed > stated / 2) {
        stated = missed > greatest / 4 ? greatest : 4 * missed;
        admitter.setCapacity(stated);
      }
    }
  }
}
