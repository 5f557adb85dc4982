package io.github.sluicecache;

/**
 * Whether an access may write to the device, or else who refused. These are ints so that an
 * unpredictable decision can be counted without a branch.
 */
final class Verdict {
  static final int ALLOWED = 0;
  static final int REFUSED_BY_POLICY = 1;
  static final int REFUSED_BY_FILTER = 2;
  static final int REFUSED_BY_BUDGET = 3;
  static final int COUNT = 4;

  private Verdict() {}
}
