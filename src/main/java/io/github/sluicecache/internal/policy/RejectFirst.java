package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.history.History;
import io.github.sluicecache.internal.state.StateSection;
import java.util.function.Consumer;

/** Admits a key on its second miss within a history as long as the cache. */
public final class RejectFirst implements RunningPolicy {
  private final History history;

  public RejectFirst(PolicyContext context) {
    history = context.histories().elastic(context.capacity());
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    return true;
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    return history.toggle(hash);
  }

  @Override
  public void export(Consumer<StateSection> out) {
    out.accept(history.export(MISSES));
  }

  @Override
  public void restore(StateSection saved) {
    history.restore(MISSES, saved);
  }

  @Override
  public String leader() {
    return "reject-first";
  }
}
