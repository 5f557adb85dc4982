package io.github.sluicecache.cost;

/** How a cache treats a write. Below, α is the write penalty and a read hit earns 1. */
public enum CostMode {
  /** A write hit earns 1 − α, and an insert costs α. */
  WRITE_BACK,
  /** A write gains nothing from the cache: a write hit and an insert each cost α. */
  WRITE_THROUGH,
  /** A write invalidates and is never inserted. An insert costs α. */
  WRITE_AROUND,
  /** Only reads insert, for free. A write to a cached item costs α, even if it invalidates. */
  DUAL_COST
}
