package io.github.sluicecache.policy;

/** The policies that need no memory. */
public enum Constant implements Decider {
  ALWAYS,
  NEVER;

  @Override
  public boolean onHit(long hash, boolean write, long bytes) {
    return this == ALWAYS || !write;
  }

  @Override
  public boolean onMiss(long hash, boolean write, long bytes) {
    return this == ALWAYS;
  }

  @Override
  public String leader() {
    return this == ALWAYS ? "always" : "never";
  }
}
