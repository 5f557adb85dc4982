package io.github.sluicecache.cache;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A concurrent map that forgets a value which nothing else refers to. */
final class WeakValueMap<V> extends AbstractMap<Object, V> {
  private static final class Link<V> extends WeakReference<V> {
    final Object key;

    Link(Object key, V value, ReferenceQueue<V> queue) {
      super(value, queue);
      this.key = key;
    }
  }

  private final ConcurrentMap<Object, Link<V>> links = new ConcurrentHashMap<>();
  private final ReferenceQueue<V> collected = new ReferenceQueue<>();

  /** Atomically replaces the key's value, or removes it on null, and returns the result. */
  @SuppressWarnings("ReferenceEquality")
  @Nullable V update(Object key, Function<@Nullable V, @Nullable V> change) {
    expunge();
    // A new value needs a strong reference until the caller has it.
    var result = new AtomicReference<V>();
    links.compute(
        key,
        (unused, link) -> {
          V before = link == null ? null : link.get();
          V after = change.apply(before);
          result.setPlain(after);
          return after == null ? null : after == before ? link : new Link<>(key, after, collected);
        });
    return result.getPlain();
  }

  /** Drops the entries whose values have been collected. */
  void expunge() {
    for (Reference<?> link; (link = collected.poll()) != null; ) {
      links.remove(((Link<?>) link).key, link);
    }
  }

  /** Returns a snapshot. */
  @Override
  public Set<Map.Entry<Object, V>> entrySet() {
    var live = new HashMap<Object, V>();
    links.forEach((key, link) -> live.compute(key, (unused, none) -> link.get()));
    return Collections.unmodifiableMap(live).entrySet();
  }
}
