package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.Advice;
import io.github.sluicecache.support.Require;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A cache beneath a RAM cache of the caller's own. {@link TieredCache} is the two together. Reads
 * that miss in RAM are observed as they happen, and an item is written only when RAM evicts it. RAM
 * stores the {@link Resident} that {@link #load} or {@link #write} returns, and passes each one
 * that it evicts for lack of room to {@link #evicted}.
 *
 * <p>An eviction that is reported late, after the key was written or invalidated, stores nothing.
 * Neither does that of an item which came from this tier, since that would restart its lifetime.
 * This class never calls the RAM cache, so it is safe to call under that cache's locks.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class LowerTier<K, V> {
  private final GuardedStore<K, V> store;
  private final Admissions<K, V> admissions;
  private final Fills<K, V> fills;
  private final OpenMisses<K, V> openMisses;

  LowerTier(Tier<K, V> tier) {
    this.store = tier.store();
    this.admissions = tier.admissions();
    this.fills = tier.fills();
    this.openMisses = tier.openMisses();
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
    Object id = Identity.of(key);
    Resident<K, V> resident = read(key, id);
    if (resident != null) {
      return resident;
    }
    Ticket ticket = store.reserve(id);
    V value = null;
    try {
      value = loader.apply(key);
    } finally {
      resident = loaded(key, value, ticket);
      store.release(ticket);
    }
    return resident;
  }

  @Nullable Resident<K, V> read(K key, Object id) {
    Ticket ticket = store.reserve(id);
    try {
      Dated<V> item = fills.read(key, id);
      return item == null ? null : resident(key, item, ticket, null);
    } finally {
      store.release(ticket);
    }
  }

  /** Reports a miss after its load, when the size is known, and even if nothing was found. */
  @Nullable Resident<K, V> loaded(K key, @Nullable V value, Ticket ticket) {
    Advice advice = admissions.readMisses(key, value, 1);
    return value == null ? null : resident(key, store.lifetimes.start(value), ticket, () -> advice);
  }

  private Resident<K, V> resident(
      K key, Dated<V> item, Ticket ticket, @Nullable Supplier<Advice> advice) {
    return new Resident<>(key, item, store.share(ticket), store.lifetimes, advice);
  }

  /**
   * Does nothing: a hit that RAM absorbs says nothing of what the disk could serve.
   *
   * @param resident what RAM holds
   */
  public void touch(Resident<K, V> resident) {
    Require.present("resident", resident);
  }

  /**
   * Observes a write, and drops this tier's old copy at once. A failure of the store is counted and
   * not thrown, since that would leave the old value in RAM.
   *
   * @param key the item's key
   * @param value its new value
   * @return what to put in RAM
   */
  public Resident<K, V> write(K key, V value) {
    var resident = new AtomicReference<Resident<K, V>>();
    store.faults.hide(replace(key, value, resident::set));
    return requireNonNull(resident.get());
  }

  /**
   * Hands RAM the new value before the store is called, and returns the store's failure or null.
   */
  @Nullable RuntimeException replace(K key, V value, Consumer<Resident<K, V>> ram) {
    Require.present("value", value);
    Object id = Identity.of(key);
    OpenMisses.Miss miss = openMisses.take(id);
    GuardedStore<K, V>.Drop drop = store.drop(key, id, /* replaced= */ true);
    RuntimeException failure;
    try {
      Supplier<Advice> advice = adviseOnPut(key, admissions.bytes(value), miss);
      ram.accept(resident(key, store.lifetimes.start(value), drop.successor(), advice));
    } finally {
      store.release(drop.successor());
      failure = drop.finish(change -> change.removeIfHeld(miss));
    }
    return failure;
  }

  private Supplier<Advice> adviseOnPut(K key, long bytes, OpenMisses.@Nullable Miss miss) {
    if (miss != null) {
      Advice advice = openMisses.advise(key, miss, bytes);
      return () -> advice;
    }
    // To the disk, a write is a delete, and a chance to insert only if RAM sees no other after it.
    admissions.admitter().invalidated(key);
    admissions.admitter().deferMiss();
    return () -> admissions.admitter().observeDeferred(key, true, bytes);
  }

  /**
   * Stores an item that RAM has evicted, if it is current, unexpired, and admitted.
   *
   * @param resident what RAM held, or null if that has been garbage collected
   */
  public void evicted(@Nullable Resident<K, V> resident) {
    Runnable write = demote(resident);
    if (write != null) {
      write.run();
    }
  }

  /** Decides on an evicted item without calling the store, and returns its write or null. */
  @Nullable Runnable demote(@Nullable Resident<K, V> resident) {
    store.expunge();
    if (resident == null || !resident.leave()) {
      return null;
    }
    try {
      Supplier<Advice> advice = resident.advice;
      return advice == null
          ? null
          : fills.offer(resident.key, resident.item, resident.ticket, advice);
    } finally {
      store.release(resident.ticket);
    }
  }

  /**
   * Forgets an item that has left RAM and must not be stored, as when RAM's own expiry removed it.
   * One that is never reported is forgotten when it is garbage collected.
   *
   * @param resident what RAM held, or null if that has been garbage collected
   */
  public void discarded(@Nullable Resident<K, V> resident) {
    store.expunge();
    if (resident != null && resident.leave()) {
      store.release(resident.ticket);
    }
  }

  /**
   * Drops an item from this tier. The caller drops it from RAM in the same step. A failure of the
   * store is counted and not thrown, since that would leave the old value in RAM.
   *
   * @param key the item's key
   */
  public void invalidate(K key) {
    store.faults.hide(drop(key));
  }

  @Nullable RuntimeException drop(K key) {
    RuntimeException failure =
        store.drop(key, Identity.of(key), /* replaced= */ false).finish(Change::remove);
    admissions.admitter().invalidated(key);
    return failure;
  }

  /**
   * Drops every item from this tier, and stores none that is now in RAM. Clear RAM next. A failure
   * of the store is counted and not thrown.
   */
  public void invalidateAll() {
    store.faults.hide(store.invalidateAll());
  }

  /** {@return the store's failures so far, and the state of the queue} */
  public StoreStats storeStats() {
    return fills.stats();
  }

  /**
   * A value in RAM, with the admitter's advice on it.
   *
   * @param <K> the type of the key
   * @param <V> the type of the value
   */
  public static final class Resident<K, V> {
    final Dated<V> item;
    final Ticket ticket;
    private final K key;
    private final Lifetimes<V> lifetimes;
    private final AtomicBoolean gone = new AtomicBoolean();

    /** Null for a value that came from the store. */
    private final @Nullable Supplier<Advice> advice;

    private Resident(
        K key,
        Dated<V> item,
        Ticket ticket,
        Lifetimes<V> lifetimes,
        @Nullable Supplier<Advice> advice) {
      this.key = key;
      this.item = item;
      this.ticket = ticket;
      this.lifetimes = lifetimes;
      this.advice = advice;
    }

    /** Returns true only the first time that the resident is reported gone from RAM. */
    private boolean leave() {
      return gone.compareAndSet(false, true);
    }

    /** {@return the value} */
    public V value() {
      return item.value();
    }

    /** {@return false once the value has expired, or its key has been written or invalidated} */
    public boolean isCurrent() {
      return ticket.stands() && !lifetimes.hasPassed(item.deadline());
    }
  }
}
