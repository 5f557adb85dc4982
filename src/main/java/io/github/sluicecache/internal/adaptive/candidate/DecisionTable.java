package io.github.sluicecache.internal.adaptive.candidate;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.util.Require;
import java.util.Arrays;

/**
 * What every candidate would do with each class and size of access, as bit masks. One thread at a
 * time may write. Any thread may read, and gets a mask from before or after, both of which will do.
 */
public final class DecisionTable {
  /** Each band of sizes is twice the last, with the typical size in the middle one. */
  private static final int SIZES = 16;

  private static final int DRAWS = 64;

  private final int[] inserts = new int[SIZES * AccessClass.COUNT];
  private final int[] updates = new int[SIZES * AccessClass.COUNT];
  private final int[] lucky = new int[DRAWS];
  private final int[] byLargest = new int[SIZES + 1];
  private final Candidate[] candidates;
  private final long itemBytes;
  private final double sizeScale;

  public DecisionTable(Candidate[] candidates, long itemBytes) {
    Require.inRange("candidates", candidates.length, 1, Integer.SIZE);
    this.candidates = candidates;
    this.itemBytes = itemBytes;
    this.sizeScale = Math.sqrt(2) / (double) itemBytes;
    for (int i = 0; i < candidates.length; i++) {
      for (int draw = 0; draw < candidates[i].chance() * DRAWS; draw++) {
        lucky[draw] |= 1 << i;
      }
    }
    for (int accessClass = 0; accessClass < AccessClass.COUNT; accessClass++) {
      revise(accessClass, 0);
    }
  }

  /** Returns who would insert, if their draw is lucky. */
  public int inserters(int accessClass, long bytes) {
    return inserts[index(accessClass, bytes)];
  }

  /** Returns whose draw is lucky. The time is in the draw so that no key is unlucky for ever. */
  public int lucky(long hash, double now) {
    return lucky[(int) (Hashing.mix(hash + (long) now) >>> Integer.SIZE) & (DRAWS - 1)];
  }

  public int updaters(int accessClass, long bytes) {
    return updates[index(accessClass, bytes)];
  }

  private int index(int accessClass, long bytes) {
    if (bytes == itemBytes) {
      return SIZES / 2 * AccessClass.COUNT + accessClass;
    }
    int band = Math.getExponent((double) bytes * sizeScale) + SIZES / 2;
    return Math.max(0, Math.min(SIZES - 1, band)) * AccessClass.COUNT + accessClass;
  }

  /** Asks the candidates from the given one onwards about one class again. */
  public void revise(int accessClass, int first) {
    for (int i = first; i < candidates.length; i++) {
      byLargest[bandsUpTo(candidates[i].largestInsert(accessClass))] |= 1 << i;
    }
    publish(inserts, accessClass, first);
    if (AccessClass.isWrite(accessClass)) {
      for (int i = first; i < candidates.length; i++) {
        byLargest[bandsUpTo(candidates[i].largestUpdate(accessClass))] |= 1 << i;
      }
      publish(updates, accessClass, first);
    }
  }

  private static int bandsUpTo(double size) {
    return Math.max(0, Math.min(SIZES, Math.getExponent(size) + SIZES / 2 + 1));
  }

  private void publish(int[] masks, int accessClass, int first) {
    int willing = 0;
    for (int band = SIZES - 1; band >= 0; band--) {
      willing |= byLargest[band + 1];
      int before = masks[band * AccessClass.COUNT + accessClass];
      int after = (before & ((1 << first) - 1)) | willing;
      // Leaving a line unwritten spares the cores that are reading it.
      if (after != before) {
        masks[band * AccessClass.COUNT + accessClass] = after;
      }
    }
    Arrays.fill(byLargest, 0);
  }
}
