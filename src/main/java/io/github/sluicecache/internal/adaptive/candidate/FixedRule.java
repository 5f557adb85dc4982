package io.github.sluicecache.internal.adaptive.candidate;

/**
 * Admits a key that has been seen often enough and lately enough, and keeps every update.
 *
 * @param age the most ticks since the key was last seen
 * @param largest the largest item that it admits, over the typical size
 */
public record FixedRule(String name, int count, int age, double chance, double largest)
    implements Candidate {
  public static final int ANY_AGE = Integer.MAX_VALUE;

  @Override
  public double largestInsert(int accessClass) {
    return AccessClass.leastCount(accessClass) >= count
            && AccessClass.greatestAge(accessClass) <= age
            && !AccessClass.isFutile(accessClass)
        ? largest
        : 0;
  }

  @Override
  public double largestUpdate(int accessClass) {
    return Double.POSITIVE_INFINITY;
  }
}
