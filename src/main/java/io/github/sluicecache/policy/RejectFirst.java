package io.github.sluicecache.policy;

import io.github.sluicecache.history.History;
import io.github.sluicecache.support.Section;
import java.util.function.Consumer;

/** Admits a key on its second miss within a history as long as the cache. */
public final class RejectFirst implements Decider {
  private final History history;

  public RejectFirst(PolicyContext setup) {
    history = setup.histories().elastic(setup.capacity());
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
  public void export(Consumer<Section> out) {
    out.accept(history.export(MISSES));
  }

  @Override
  public void restore(Section saved) {
    history.restore(MISSES, saved);
  }

  @Override
  public String leader() {
    return "reject-first";
  }
}
