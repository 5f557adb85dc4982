package io.github.sluicecache.policy;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.history.LastAccess;
import io.github.sluicecache.history.RecencyTable;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.model.Features;
import io.github.sluicecache.support.Section;
import java.util.function.Consumer;

/** Admits what a trained model expects the optimum to hold. */
public final class Learned implements Decider {
  /** A model tells ages apart only by their bit length, so its answers can be tabulated. */
  private static final int AGE_BANDS = 15;

  private final boolean[] admits = new boolean[AGE_BANDS << 5];
  private final RecencyTable table;
  private final CacheCapacity space;
  private final Prices prices;

  public Learned(PolicyContext setup, AdmissionModel model) {
    table = new RecencyTable(setup.capacity());
    space = setup.space();
    prices = setup.prices();
    for (int band = 0; band < AGE_BANDS; band++) {
      for (int details = 0; details < 32; details++) {
        int sighting = LastAccess.of((1 << band) >> 1, details >> 2, (details & 2) != 0, 0);
        boolean write = (details & 1) != 0;
        admits[index(sighting, write)] =
            model.chance(features(sighting, write)) >= model.threshold();
      }
    }
  }

  public static Features features(int sighting, boolean write) {
    return new Features(
        write,
        LastAccess.count(sighting),
        (double) LastAccess.age(sighting) / LastAccess.TICKS_PER_TURNOVER,
        LastAccess.wasWrite(sighting));
  }

  private static int index(int sighting, boolean write) {
    int band = Integer.SIZE - Integer.numberOfLeadingZeros(LastAccess.age(sighting));
    return band << 5
        | LastAccess.count(sighting) << 2
        | (LastAccess.wasWrite(sighting) ? 2 : 0)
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
    return admits[accessClass] || space.isWorthFilling(prices.cost());
  }

  @Override
  public void export(Consumer<Section> out) {
    out.accept(table.export());
  }

  @Override
  public void restore(Section saved) {
    table.restore(saved);
  }

  @Override
  public String leader() {
    return "learned";
  }
}
