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
  /** Enough for every thread that a host serves requests on to have one. */
  private static final int MOST_ITEMS = 256;

  private static final long MOST_BYTES = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 32);

  private record Held<V>(V item, long bytes, long since) {}

  private final LinkedHashMap<K, Held<V>> items = new LinkedHashMap<>();
  private final long lifetimeNanos;
  private final LongSupplier ticker;
  private long bytesHeld;

  public RecentRefusals(long lifetimeNanos, LongSupplier ticker) {
    this.lifetimeNanos = lifetimeNanos;
    this.ticker = ticker;
  }

  /** The newest item is kept whatever its size, since its reader is about to want it. */
  public synchronized void add(K key, V item, long bytes) {
    remove(key);
    items.put(key, new Held<>(item, bytes, ticker.getAsLong()));
    bytesHeld += bytes;
    while (items.size() > MOST_ITEMS || (bytesHeld > MOST_BYTES && items.size() > 1)) {
      remove(items.keySet().iterator().next());
    }
  }

  public synchronized @Nullable V get(K key) {
    Held<V> held = items.get(key);
    return held != null && ticker.getAsLong() - held.since() < lifetimeNanos ? held.item() : null;
  }

  public synchronized void remove(K key) {
    Held<V> held = items.remove(key);
    bytesHeld -= held == null ? 0 : held.bytes();
  }

  public synchronized void removeIf(Predicate<K> which) {
    items.keySet().stream().filter(which).toList().forEach(this::remove);
  }
}
