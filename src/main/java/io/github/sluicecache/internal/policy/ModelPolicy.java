package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.history.LastAccess;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.model.AdmissionModel;
import java.util.function.Consumer;

/** Admits what a trained model expects the optimum to hold. */
public final class ModelPolicy implements RunningPolicy {
  /** A model tells ages apart only by their bit length, so its answers can be tabulated. */
  private static final int AGE_BANDS = 15;

  private final boolean[] admits = new boolean[AGE_BANDS << 5];
  private final FeatureTable table;
  private final CacheCapacity cacheCapacity;
  private final RuntimeSettings runtime;

  public ModelPolicy(PolicyContext context, AdmissionModel model) {
    table = new FeatureTable(context.capacity());
    cacheCapacity = context.cacheCapacity();
    runtime = context.runtime();
    for (int band = 0; band < AGE_BANDS; band++) {
      for (int details = 0; details < 32; details++) {
        int lastAccess = LastAccess.of((1 << band) >> 1, details >> 2, (details & 2) != 0, 0);
        boolean write = (details & 1) != 0;
        admits[index(lastAccess, write)] =
            model.chance(FeatureTable.features(lastAccess, write)) >= model.threshold();
      }
    }
  }

  private static int index(int lastAccess, boolean write) {
    int band = Integer.SIZE - Integer.numberOfLeadingZeros(LastAccess.age(lastAccess));
    return band << 5
        | LastAccess.count(lastAccess) << 2
        | (LastAccess.wasWrite(lastAccess) ? 2 : 0)
        | (write ? 1 : 0);
  }

  @Override
  public int observe(long hash, boolean write) {
    return index(table.observe(hash, write), write);
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    return true;
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    return admits[accessClass] || cacheCapacity.isWorthFilling(runtime.cost());
  }

  @Override
  public void export(Consumer<StateSection> out) {
    out.accept(table.history.export());
  }

  @Override
  public void restore(StateSection saved) {
    table.history.restore(saved);
  }

  @Override
  public String leader() {
    return "learned";
  }
}
