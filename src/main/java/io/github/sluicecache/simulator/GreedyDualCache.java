package io.github.sluicecache.simulator;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Comparator;
import java.util.TreeSet;

/** GreedyDual: an access gives an item credit, and an eviction takes the least credit from all. */
final class GreedyDualCache implements SimulatedCache {
  /** An item's credit runs out when the rent reaches its limit. Of equals, the oldest goes. */
  private record Item(long key, long weight, double missCost, double limit, long access) {}

  private final Long2ObjectOpenHashMap<Item> items = new Long2ObjectOpenHashMap<>();
  private final TreeSet<Item> byCredit =
      new TreeSet<>(Comparator.comparingDouble(Item::limit).thenComparingLong(Item::access));
  private long free;
  private double rent;
  private long accesses;

  GreedyDualCache(long room) {
    free = room;
  }

  @Override
  public long touch(long key) {
    Item item = items.get(key);
    if (item == null) {
      return 0;
    }
    credit(key, item.weight, item.missCost);
    return item.weight;
  }

  @Override
  public boolean contains(long key) {
    return items.containsKey(key);
  }

  @Override
  public void insert(long key, long weight) {
    while (free < weight) {
      Item victim = byCredit.first();
      rent = victim.limit;
      remove(victim.key);
    }
    credit(key, weight, 1);
  }

  @Override
  public void price(long key, double missCost) {
    Item item = items.get(key);
    if (item != null && item.missCost != missCost) {
      credit(key, item.weight, missCost);
    }
  }

  private void credit(long key, long weight, double missCost) {
    remove(key);
    var item = new Item(key, weight, missCost, rent + missCost / (double) weight, accesses++);
    items.put(key, item);
    byCredit.add(item);
    free -= weight;
  }

  @Override
  public void remove(long key) {
    Item item = items.remove(key);
    if (item != null) {
      byCredit.remove(item);
      free += item.weight;
    }
  }
}
