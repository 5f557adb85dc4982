package io.github.sluicecache.internal.sampling;

/** Follows the events that a {@link Sampler} plays. One thread at a time calls it. */
public interface SampleListener {
  /** Takes a read, a write or a delete of a known key, before the miniature caches do. */
  default void onReturn(int node, SampledEvent event) {}

  /**
   * Takes a request, and decides it for the candidates' caches.
   *
   * @param hits the candidates whose caches hit
   */
  default void onRequest(SampledEvent request, int hits, RequestOutcome outcome) {}

  /** Takes the admitter's decision on a write, or in shadow mode what that would have been. */
  default void onDecision(int decision, boolean update) {}
}
