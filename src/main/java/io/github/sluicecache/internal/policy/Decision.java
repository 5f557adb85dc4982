package io.github.sluicecache.internal.policy;

/**
 * Whether an access may write to the device, or else who refused. These are ints so that an
 * unpredictable decision can be counted without a branch.
 */
public final class Decision {
  public static final int ALLOWED = 0;
  public static final int REFUSED_BY_POLICY = 1;
  public static final int REFUSED_BY_FILTER = 2;
  public static final int REFUSED_BY_BUDGET = 3;
  public static final int COUNT = 4;

  private Decision() {}
}
