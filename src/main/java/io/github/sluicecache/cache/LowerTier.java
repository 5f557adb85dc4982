package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.Advice;
import io.github.sluicecache.internal.util.Require;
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
 * <pre>{@code
 * Map<String, byte[]> disk = new ConcurrentHashMap<>(); // your disk cache
 * Admitter<String> admitter = Admitter.builder()
 *     .capacity(10_000).maxHitLoss(0.005).costMode(CostMode.WRITE_THROUGH).build();
 * LowerTier<String, byte[]> tier =
 *     AdmittingCache.builder(CacheStore.of(disk), admitter).buildLowerTier();
 * Map<String, LowerTier.Resident<String, byte[]>> ram = new HashMap<>(); // your RAM cache
 *
 * LowerTier.Resident<String, byte[]> held = ram.get("a");
 * if (held == null || !held.isCurrent()) {
 *   held = tier.load("a", key -> new byte[4096]); // null if the loader returns null
 *   ram.put("a", held);
 * }
 * byte[] value = held.value();
 *
 * tier.evicted(ram.remove("a")); // when RAM runs out of room
 * }</pre>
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
  private final AdmitterCalls<K, V> admissions;
  private final WrapperParts<K, V> tier;
  private final OpenMisses<K, V> openMisses;

  LowerTier(WrapperParts<K, V> tier) {
    this.store = tier.store();
    this.admissions = tier.admissions();
    this.tier = tier;
    this.openMisses = tier.openMisses();
  }

  /**
   * Serves a read that missed in RAM, from this tier or else from the loader.
   *
   * @param key the item's key
   * @param loader reads the backing store, and may return null
   * @return what to put in RAM, or null if the loader found nothing
   */
  public @Nullable Resident<K, V> load(K key, Function<? super K, ? extends @Nullable V> loader) {
    Require.present("loader", loader);
    StoreKey<K> kept = StoreKey.of(key);
    store.retries.prompt();
    Resident<K, V> resident = read(kept);
    if (resident != null) {
      return resident;
    }
    FillLeases.Lease lease = store.leases.acquire(kept);
    V value = null;
    try {
      value = loader.apply(key);
    } finally {
      resident = loaded(kept, value, lease);
      lease.release();
    }
    return resident;
  }

  @Nullable Resident<K, V> read(StoreKey<K> key) {
    FillLeases.Lease lease = store.leases.acquire(key);
    try {
      ExpiringValue<V> item = tier.queue().read(key);
      return item == null ? null : resident(key, item, lease, null);
    } finally {
      lease.release();
    }
  }

  /** Reports a miss after its load, when the size is known, and even if nothing was found. */
  @Nullable Resident<K, V> loaded(StoreKey<K> key, @Nullable V value, FillLeases.Lease lease) {
    Advice advice = admissions.readMisses(key.key(), value, 1);
    return value == null ? null : resident(key, store.lifetimes.start(value), lease, () -> advice);
  }

  private Resident<K, V> resident(
      StoreKey<K> key,
      ExpiringValue<V> item,
      FillLeases.Lease lease,
      @Nullable Supplier<Advice> advice) {
    return new Resident<>(key, item, lease.share(), store.lifetimes, advice);
  }

  /**
   * Does nothing: a hit that RAM absorbs says nothing of what the disk could serve.
   *
   * @param resident what RAM holds
   * @deprecated There is no need to call it.
   */
  @Deprecated
  @SuppressWarnings("InlineMeSuggester")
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
    store.failures.hide(replace(key, value, resident::set));
    store.retries.prompt();
    return requireNonNull(resident.get());
  }

  /**
   * Hands RAM the new value before the store is called, and returns the store's failure or null.
   */
  @Nullable Throwable replace(K given, V value, Consumer<Resident<K, V>> ram) {
    Require.present("value", value);
    StoreKey<K> key = StoreKey.of(given);
    OpenMisses.Miss miss = openMisses.take(key);
    FillLeases.Lease lease = store.hide(key);
    Throwable failure;
    try {
      Supplier<Advice> advice = adviseOnPut(key.key(), admissions.bytes(value), miss);
      ram.accept(resident(key, store.lifetimes.start(value), lease, advice));
    } finally {
      lease.release();
      failure = store.remove(key, change -> change.removeIfHeld(miss));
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
    store.leases.expunge();
    if (resident == null || !resident.leave()) {
      return null;
    }
    try {
      Supplier<Advice> advice = resident.advice;
      return advice == null
          ? null
          : tier.queue()
              .offer(resident.key, resident.item, resident.lease, advice, /* queued= */ true);
    } finally {
      resident.lease.release();
    }
  }

  /**
   * Forgets an item that has left RAM and must not be stored, as when RAM's own expiry removed it.
   * One that is never reported is forgotten when it is garbage collected.
   *
   * @param resident what RAM held, or null if that has been garbage collected
   */
  public void discarded(@Nullable Resident<K, V> resident) {
    store.leases.expunge();
    if (resident != null && resident.leave()) {
      resident.lease.release();
    }
  }

  /**
   * Drops an item from this tier. The caller drops it from RAM in the same step. A failure of the
   * store is counted and not thrown, since that would leave the old value in RAM.
   *
   * @param key the item's key
   */
  public void invalidate(K key) {
    store.failures.hide(drop(StoreKey.of(key)));
    store.retries.prompt();
  }

  @Nullable Throwable drop(StoreKey<K> key) {
    store.hide(key).release();
    Throwable failure = store.remove(key, KeyChange::remove);
    admissions.admitter().invalidated(key.key());
    return failure;
  }

  /**
   * Decides on an item that stays in RAM, and returns its write or null. One that RAM has served is
   * worth keeping whatever the admitter made of its first read, which is all that it saw.
   */
  @Nullable Runnable persist(Resident<K, V> resident) {
    Supplier<Advice> advice = resident.advice;
    if (advice == null && !isMissing(resident.key)) {
      return null;
    }
    // The advice may have a write to report, which must be done once.
    Advice given = advice == null ? Advice.ADMIT : advice.get();
    Advice decided = resident.used ? Advice.ADMIT : given;
    Runnable write =
        tier.queue()
            .offer(resident.key, resident.item, resident.lease, () -> decided, /* queued= */ false);
    resident.advice = write == null && advice != null ? () -> given : null;
    return write;
  }

  /** The store never sees the hits in RAM, so it may have evicted the hottest items. */
  private boolean isMissing(StoreKey<K> key) {
    var missing = new AtomicBoolean();
    store.failures.raise(
        store.attempt(
            key,
            /* waits= */ true,
            change -> missing.set(!change.mayHold(null) || !change.isServable())));
    return missing.get();
  }

  /**
   * Finishes the queued writes and retries the pending removals, on this thread. Call it at
   * shutdown, and then check {@link StoreStats#pendingRemovals}.
   */
  public void flush() {
    tier.flush();
  }

  /**
   * Drops every item from this tier, and stores none that is now in RAM. Clear RAM next. A failure
   * of the store is counted and not thrown.
   */
  public void invalidateAll() {
    store.failures.hide(store.invalidateAll());
  }

  /** {@return the store's failures so far, and the state of the queue} */
  public StoreStats storeStats() {
    return tier.stats();
  }

  /**
   * A value in RAM, with the admitter's advice on it.
   *
   * @param <K> the type of the key
   * @param <V> the type of the value
   */
  public static final class Resident<K, V> {
    final ExpiringValue<V> item;
    final FillLeases.Lease lease;
    final StoreKey<K> key;
    private final Lifetimes<V> lifetimes;
    private final AtomicBoolean gone = new AtomicBoolean();

    /** Null for a value that came from the store, or has been written to it. */
    private volatile @Nullable Supplier<Advice> advice;

    /** Whether RAM has served it. */
    volatile boolean used;

    private Resident(
        StoreKey<K> key,
        ExpiringValue<V> item,
        FillLeases.Lease lease,
        Lifetimes<V> lifetimes,
        @Nullable Supplier<Advice> advice) {
      this.key = key;
      this.item = item;
      this.lease = lease;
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
      return lease.isValid() && !lifetimes.hasPassed(item.deadline());
    }
  }
}
