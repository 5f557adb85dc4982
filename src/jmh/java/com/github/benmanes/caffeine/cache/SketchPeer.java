package com.github.benmanes.caffeine.cache;

/** Opens Caffeine's package-private sketch to the benchmarks. */
public final class SketchPeer {
  private final FrequencySketch sketch = new FrequencySketch();

  public SketchPeer(long entries) {
    sketch.ensureCapacity(entries);
  }

  public int incrementAndEstimate(Object key) {
    sketch.increment(key);
    return sketch.frequency(key);
  }
}
