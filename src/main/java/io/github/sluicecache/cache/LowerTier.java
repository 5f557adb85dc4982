package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import io.github.sluicecache.support.Require;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cache beneath the caller's RAM cache. Accesses are observed as they happen, and an item is
 * written only when RAM evicts it. RAM stores the {@link Resident} that {@link #load} or {@link
 * #write} returns, and must pass each one that it evicts to {@link #evicted}.
 *
 * <p>An eviction that is reported late, after the key was written or invalidated, stores nothing.
 * This class never calls the RAM cache, so it is safe to call under that cache's locks.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class LowerTier<K, V> {
  private final GuardedStore<K, V> store;
  private final Admissions<K, V> admissions;

  LowerTier(GuardedStore<K, V> store, Admissions<K, V> admissions) {
    this.store = store;
    this.admissions = admissions;
  }

  /**
   * Serves a read that missed in RAM, from this tier or else from the loader.
   *
   * @param key the item's key
   * @param loader reads the source of truth, and may return null
   * @return what to put in RAM, or null if the loader found nothing
   */
  public @Nullable Resident<K, V> load(K key, Function<? super K, ? extends @Nullable V> loader) {
    Require.present("loader", loader);
    Object ticket = store.reserve(key);
    Resident<K, V> resident = null;
    try {
      V cached = store.read(key);
      if (cached != null) {
        admissions.readHit(key, cached);
        resident = new Resident<>(key, cached, ticket, Advice.ADMIT, /* stored= */ true);
      } else {
        Loaded<V> loaded = Loaded.from(loader, key, admissions);
        V fresh = loaded.value();
        resident =
            fresh == null
                ? null
                : new Resident<>(key, fresh, ticket, loaded.advice(), /* stored= */ false);
      }
      return resident;
    } finally {
      if (resident == null) {
        store.release(key, ticket);
      }
    }
  }

  /**
   * Observes a read that hit in RAM. Do not call it for the access that loaded the item.
   *
   * @param resident what RAM holds
   */
  public void touch(Resident<K, V> resident) {
    if (resident.stored) {
      admissions.readHit(resident.key, resident.value);
    } else if (admissions.observeMiss(resident.key, false, resident.value) == Advice.ADMIT) {
      resident.advice = Advice.ADMIT;
    }
  }

  /**
   * Observes a write, and drops this tier's old copy at once.
   *
   * @param key the item's key
   * @param value its new value
   * @return what to put in RAM
   */
  public Resident<K, V> write(K key, V value) {
    Require.present("value", value);
    var ticket = new Object();
    store.invalidate(key, ticket);
    return new Resident<>(
        key, value, ticket, admissions.observeMiss(key, true, value), /* stored= */ false);
  }

  /**
   * Stores an item that RAM has evicted, if it is current, absent here, and admitted.
   *
   * @param resident what RAM held
   */
  public void evicted(Resident<K, V> resident) {
    store.fill(
        resident.key,
        resident.value,
        resident.ticket,
        () -> admissions.settle(resident.key, resident.advice, resident.value));
  }

  /**
   * Drops an item from this tier. The caller drops it from RAM in the same step.
   *
   * @param key the item's key
   */
  public void invalidate(K key) {
    store.invalidate(key, null);
  }

  /**
   * A value in RAM, with what has been learned about it there.
   *
   * @param <K> the type of the key
   * @param <V> the type of the value
   */
  public static final class Resident<K, V> {
    private final K key;
    private final V value;
    private final Object ticket;
    private final boolean stored;
    private volatile Advice advice;

    private Resident(K key, V value, Object ticket, Advice advice, boolean stored) {
      this.key = key;
      this.value = value;
      this.ticket = ticket;
      this.advice = advice;
      this.stored = stored;
    }

    /** {@return the value} */
    public V value() {
      return value;
    }
  }
}
