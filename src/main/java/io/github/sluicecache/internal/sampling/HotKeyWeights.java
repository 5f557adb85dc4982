package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.adaptive.candidate.AccessClass;
import io.github.sluicecache.internal.concurrent.BatchedCounter;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.util.Decay;

/**
 * Weighs the sample's hot, written keys so that their writes add up to those of all such keys. Any
 * thread may call {@link #countWrite}, and one at a time the rest.
 *
 * <p>A few keys often make most of the writes, so a sample has far too many of those writes or far
 * too few. It would then misjudge what a write budget refuses, and the hits that this costs.
 */
final class HotKeyWeights {
  /** The sampled writes that the weight is averaged over. */
  private static final double MEMORY = 256;

  /** A sample with hardly any such writes says too little about the rest to stand for them all. */
  private static final double GREATEST_WEIGHT = 32;

  private final BatchedCounter writes = new BatchedCounter(1 << 12, Striped.CONCURRENT);

  /**
   * Marks the keys that were hot at their last write, unless they have long gone unused. The reads
   * that follow a write share its weight, since they miss if it is refused.
   */
  private final boolean[] members;

  private long counted;
  private double allWrites;
  private double sampledWrites;

  HotKeyWeights(int nodes) {
    members = new boolean[nodes];
  }

  /** Counts a write to a hot key, whether or not it is in the sample. */
  void countWrite() {
    writes.add(1);
  }

  /**
   * Takes a sampled request.
   *
   * @param events how many requests of all keys it stands for, before it is weighed
   */
  void onRequest(int node, SampledEvent request, double events) {
    if (isCounted(request.accessClass, request.decision)) {
      long total = writes.get();
      allWrites = Decay.fade(allWrites, 1 - 1 / MEMORY) + (double) (total - counted);
      sampledWrites = Decay.fade(sampledWrites, 1 - 1 / MEMORY) + events;
      counted = total;
      members[node] = true;
    } else if (request.isWrite()
        ? !AccessClass.isHot(request.accessClass)
        : AccessClass.greatestAge(request.accessClass) > LastAccess.TICKS_PER_TURNOVER) {
      members[node] = false;
    }
  }

  /** A deferred write may yet be forced or forbidden, and those are counted exactly elsewhere. */
  static boolean isCounted(int accessClass, int decision) {
    return AccessClass.isHot(accessClass)
        && AccessClass.isWrite(accessClass)
        && decision != SampledEvent.DEFERRED;
  }

  double of(int node) {
    return members[node] ? Math.max(0, Math.min(GREATEST_WEIGHT, allWrites / sampledWrites)) : 1;
  }
}
