package io.github.sluicecache.model;

import io.github.sluicecache.internal.util.Require;

/**
 * What is known of an access when it happens.
 *
 * @param isWrite whether this access is a write
 * @param count the key's earlier accesses, up to 7 and halved after a long absence; 0 if it is new
 * @param age the time since the last of them, in multiples of the capacity in new keys; 0 if it is
 *     new
 * @param wasWrite whether the last of them was a write
 */
public record Features(boolean isWrite, int count, double age, boolean wasWrite) {
  /**
   * Checks the ranges.
   *
   * @param isWrite whether this access is a write
   * @param count from 0 to 7
   * @param age from 0 to 256
   * @param wasWrite whether the last access was a write
   * @throws IllegalArgumentException if the count is outside 0 to 7, or the age is outside 0 to 256
   */
  public Features {
    Require.inRange("count", count, 0, 7);
    Require.between("age", age, 0, 256);
  }
}
