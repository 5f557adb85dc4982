package io.github.sluicecache.internal.policy;

/** Admits every miss and keeps every update. */
public final class AlwaysAdmit implements RunningPolicy {
  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    return true;
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    return true;
  }

  @Override
  public String leader() {
    return "always";
  }
}
