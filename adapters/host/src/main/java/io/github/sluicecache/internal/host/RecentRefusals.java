package io.github.sluicecache.internal.host;

import java.util.LinkedHashMap;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The last few items that were refused. A host's readers expect to find an item that one of them
 * has just offered, and would otherwise each fetch it again. Thread-safe.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the items, which must not change
 */
public final class RecentRefusals<K, V> {
  /** Enough for every thread that is running to have one. */
  private static final int MOST = Math.max(32, 4 * Runtime.getRuntime().availableProcessors());

  private record Held<V>(V item, long since) {}

  private final LinkedHashMap<K, Held<V>> items = new LinkedHashMap<>();
  private final long lifetimeNanos;
  private final LongSupplier ticker;

  public RecentRefusals(long lifetimeNanos, LongSupplier ticker) {
    this.lifetimeNanos = lifetimeNanos;
    this.ticker = ticker;
  }

  public synchronized void add(K key, V item) {
    items.remove(key);
    items.put(key, new Held<>(item, ticker.getAsLong()));
    if (items.size() > MOST) {
      items.remove(items.keySet().iterator().next());
    }
  }

  public synchronized @Nullable V get(K key) {
    Held<V> held = items.get(key);
    return held != null && ticker.getAsLong() - held.since() < lifetimeNanos ? held.item() : null;
  }

  public synchronized void remove(K key) {
    items.remove(key);
  }

  public synchronized void removeIf(Predicate<K> which) {
    items.keySet().removeIf(which);
  }
}
