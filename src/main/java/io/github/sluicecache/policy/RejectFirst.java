package io.github.sluicecache.policy;

import io.github.sluicecache.history.History;

/** Admits a key on its second miss within a history as long as the cache. */
public final class RejectFirst implements Decider {
  private final History history;

  public RejectFirst(Setup setup) {
    history = setup.histories().elastic(setup.capacity());
  }

  @Override
  public boolean onHit(long hash, boolean write, long bytes) {
    return true;
  }

  @Override
  public boolean onMiss(long hash, boolean write, long bytes) {
    return history.toggle(hash);
  }

  @Override
  public String leader() {
    return "reject-first";
  }
}
