package io.github.sluicecache.internal.adaptive.candidate;

/** Writes nothing, which is the best that can be done when no write pays for itself. */
public final class NeverAdmit implements Candidate {
  public static final String NAME = "never";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public double largestInsert(int accessClass) {
    return 0;
  }

  @Override
  public double largestUpdate(int accessClass) {
    return 0;
  }
}
