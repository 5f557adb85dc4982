package io.github.sluicecache.cost;

/**
 * What a hit is worth, where items differ in size. Under both objectives, a write costs the write
 * penalty times its size over the size of a typical item.
 */
public enum Objective {
  /** Every hit is worth one. This suits a service that pays for each request to its source. */
  HITS,

  /**
   * A hit is worth its size over that of a typical item. This suits a service that pays for each
   * byte from its source.
   */
  BYTE_HITS
}
