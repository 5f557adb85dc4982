package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.policy.Decision;

/** Says what an admitter in shadow mode would have answered. One thread at a time calls it. */
public interface ShadowPolicy {
  /** Returns the policy's {@link Decision} on a request, had it hit or missed. */
  int judge(SampledEvent request, boolean hit);

  /**
   * Returns the last word on a write that the policy allowed.
   *
   * @param events how many writes of all keys this one stands for
   */
  int charge(long bytes, double events, boolean insert);
}
