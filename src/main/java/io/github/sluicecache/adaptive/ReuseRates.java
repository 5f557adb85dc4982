package io.github.sluicecache.adaptive;

import it.unimi.dsi.fastutil.longs.Long2IntLinkedOpenHashMap;
import java.util.stream.IntStream;

/**
 * Learns, for each class of access, the rate at which its key returns at each age. Not thread-safe.
 *
 * <p>A rate is returns over time spent waiting, and a key that has not returned yet adds its wait
 * as it goes. So a scan counts against its class at once, and not only when its keys are given up
 * on.
 */
final class ReuseRates {
  /** Where each band of waiting time ends, in ticks. The first are the classes' age bands. */
  static final int[] LIMITS =
      IntStream.concat(
              IntStream.of(AccessClass.AGE_LIMITS), IntStream.of(512, 1024, 2048, 4096, 8192))
          .toArray();

  static final int BANDS = LIMITS.length;

  private static final int VISITS_PER_ACCESS = 4;

  private final float[] waited = new float[AccessClass.COUNT * BANDS];
  private final float[] reads = new float[AccessClass.COUNT * BANDS];
  private final float[] writes = new float[AccessClass.COUNT * BANDS];

  private final Long2IntLinkedOpenHashMap slots;
  private final byte[] classes;
  private final double[] seenAt;
  private final float[] countedWait;
  private int hand;

  ReuseRates(int keys) {
    slots = new Long2IntLinkedOpenHashMap(keys + 1);
    slots.defaultReturnValue(-1);
    classes = new byte[keys];
    seenAt = new double[keys];
    countedWait = new float[keys];
  }

  void observe(long hash, int accessClass, double now) {
    int slot = slots.getAndMoveToLast(hash);
    if (slot >= 0) {
      int band = countWait(slot, now);
      if (band < BANDS) {
        (AccessClass.isWrite(accessClass) ? writes : reads)[classes[slot] * BANDS + band]++;
      }
    } else {
      slot = slots.size() < classes.length ? slots.size() : slots.removeFirstInt();
      slots.put(hash, slot);
    }
    classes[slot] = (byte) accessClass;
    seenAt[slot] = now;
    countedWait[slot] = 0;
    for (int i = 0; i < VISITS_PER_ACCESS; i++) {
      hand = hand + 1 < slots.size() ? hand + 1 : 0;
      countWait(hand, now);
    }
  }

  /** Adds the part of a key's wait that is not counted yet, and returns the band that it is in. */
  private int countWait(int slot, double now) {
    float from = countedWait[slot];
    float to = Math.max(from, (float) (now - seenAt[slot]));
    countedWait[slot] = to;
    for (int band = 0; band < BANDS; band++) {
      if (from < LIMITS[band]) {
        waited[classes[slot] * BANDS + band] += Math.min(to, LIMITS[band]) - from;
        from = LIMITS[band];
        if (to < from) {
          return band;
        }
      }
    }
    return BANDS;
  }

  /** Returns the ticks since the key was seen, or infinity if it is forgotten. */
  double age(long hash, double now) {
    int slot = slots.get(hash);
    return slot < 0 ? Double.POSITIVE_INFINITY : now - seenAt[slot];
  }

  float waited(int accessClass, int band) {
    return waited[accessClass * BANDS + band];
  }

  float returns(int accessClass, int band, boolean write) {
    return (write ? writes : reads)[accessClass * BANDS + band];
  }

  void fade(float kept) {
    fade(waited, kept);
    fade(reads, kept);
    fade(writes, kept);
  }

  /** What is too faint to matter goes, before it becomes a slow denormal. */
  static void fade(float[] counts, float kept) {
    for (int i = 0; i < counts.length; i++) {
      counts[i] = counts[i] < 1e-6f ? 0 : counts[i] * kept;
    }
  }
}
