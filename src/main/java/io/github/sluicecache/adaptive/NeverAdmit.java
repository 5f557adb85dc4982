package io.github.sluicecache.adaptive;

/** Writes nothing, which is the best that can be done when no write pays for itself. */
final class NeverAdmit implements Candidate {
  static final String NAME = "never";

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
