package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.state.StateSection;
import it.unimi.dsi.fastutil.longs.Long2IntLinkedOpenHashMap;
import java.util.stream.LongStream;

/** The papers' LRU list. It takes a lock and grows, so it is for reproducing results only. */
public final class ExactHistory implements ElasticHistory {
  private static final String KIND = " in a list";

  private final Long2IntLinkedOpenHashMap entries = new Long2IntLinkedOpenHashMap();
  private final long length;

  public ExactHistory(long length) {
    this.length = length;
    entries.defaultReturnValue(ABSENT);
  }

  @Override
  public synchronized int get(long hash) {
    return entries.get(hash);
  }

  @Override
  public boolean put(long hash, int value) {
    return store(hash, value, length);
  }

  @Override
  public void putWithin(long hash, int value, long limit) {
    store(hash, value, limit);
  }

  private synchronized boolean store(long hash, int value, long limit) {
    boolean present = entries.putAndMoveToLast(hash, value) != ABSENT;
    if (!present && entries.size() > limit) {
      entries.removeFirstInt();
    }
    return present;
  }

  @Override
  public synchronized boolean remove(long hash) {
    return entries.remove(hash) != ABSENT;
  }

  @Override
  public synchronized boolean toggle(long hash) {
    return ElasticHistory.super.toggle(hash);
  }

  @Override
  public synchronized void clear() {
    entries.clear();
  }

  /** Pairs of a hash and its value, oldest first. */
  @Override
  public synchronized StateSection export(String name) {
    return StateSection.of(
        name + KIND,
        entries.long2IntEntrySet().stream()
            .flatMapToLong(entry -> LongStream.of(entry.getLongKey(), entry.getIntValue()))
            .toArray());
  }

  @Override
  public void restore(String name, StateSection saved) {
    replay(name, saved, this);
  }

  /** Whole hashes suit a history of any kind. */
  static void replay(String name, StateSection saved, History into) {
    while (saved.name().equals(name + KIND) && saved.remaining() > 0) {
      into.put(saved.next(), (int) saved.next());
    }
  }
}
