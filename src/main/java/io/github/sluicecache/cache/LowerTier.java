package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.util.Require;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cache beneath a RAM cache of the caller's own. {@link TieredCache} is the two together. Reads
 * that miss in RAM are observed as they happen, and an item is written only when RAM evicts it. RAM
 * stores the {@link Resident} that {@link #load} or {@link #write} returns, and passes each one
 * that it evicts for lack of room to {@link #evicted}.
 *
 * <pre>{@code
 * Map<String, byte[]> disk = new ConcurrentHashMap<>(); // your disk cache
 * Admitter<String> admitter = Admitter.builder().capacity(10_000).build();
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
public final class LowerTier<K, V> implements AutoCloseable {
  final StoreTier<K, V> tier;
  private final RamResidents<K, V> residents;

  /** The RAM cache can drop a resident without a word, and its record must not stay for good. */
  private final Set<Claim<V>> claims = ConcurrentHashMap.newKeySet();

  private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

  private static final class Claim<V> extends PhantomReference<Object> {
    final Item<V> item;

    Claim(Object resident, Item<V> item, ReferenceQueue<Object> queue) {
      super(resident, queue);
      this.item = item;
    }
  }

  LowerTier(StoreTier<K, V> tier) {
    this.tier = tier;
    this.residents = new RamResidents<>(tier);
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
    long hash = tier.admissions.hash(key);
    tier.guard.removals.prompt();
    Item<V> stored = residents.promote(key, hash);
    if (stored != null) {
      return resident(stored);
    }
    KeyRecord<V> record = KeyRecord.pin(tier.guard.records, key, hash);
    V value = null;
    try {
      long version = record.version;
      value = loader.apply(key);
      return value == null ? null : resident(residents.loaded(record, version, value));
    } finally {
      tier.admissions.countMisses(value == null ? 1 : 0);
      record.unpin();
    }
  }

  /**
   * Observes a write, and drops this tier's old copy at once. What the store throws is counted and
   * not thrown, so that RAM gets the new value.
   *
   * @param key the item's key
   * @param value its new value
   * @return what to put in RAM
   * @throws IllegalStateException if an earlier write of the key has stalled and the admitter has
   *     no state file
   */
  public Resident<K, V> write(K key, V value) {
    StoreTier.Change<V> change =
        residents.write(key, tier.admissions.hash(key), Require.present("value", value));
    Resident<K, V> resident = resident(requireNonNull(change.item()));
    report(change);
    return resident;
  }

  /**
   * Drops an item from this tier, and outdates it in RAM. What the store throws is counted and not
   * thrown.
   *
   * @param key the item's key
   * @throws IllegalStateException if an earlier write of the key has stalled and the admitter has
   *     no state file
   */
  public void invalidate(K key) {
    report(tier.invalidate(key, tier.admissions.hash(key)));
  }

  private void report(StoreTier.Change<V> change) {
    tier.guard.failures.hide(change.failure());
    tier.guard.requireNoStall(change.stalled());
    tier.guard.removals.prompt();
  }

  /**
   * Drops every item from this tier, and outdates all that are in RAM. What the store throws is
   * counted and not thrown.
   *
   * @throws UnsupportedOperationException if the store cannot clear itself and the admitter has no
   *     state file
   */
  public void invalidateAll() {
    tier.guard.failures.hide(tier.invalidateAll());
  }

  /**
   * Stores an item that RAM has evicted, if it is current, unexpired, and admitted.
   *
   * @param resident what RAM held, or null if that has been garbage collected
   */
  public void evicted(@Nullable Resident<K, V> resident) {
    Runnable write =
        resident != null && claims.remove(resident.claim)
            ? residents.evicted(resident.claim.item)
            : null;
    forgetCollected();
    if (write != null) {
      write.run();
    }
  }

  /**
   * Forgets an item that has left RAM and must not be stored, as when RAM's own expiry removed it.
   * One that is never reported is forgotten when it is garbage collected.
   *
   * @param resident what RAM held, or null if that has been garbage collected
   */
  public void discarded(@Nullable Resident<K, V> resident) {
    if (resident != null && claims.remove(resident.claim)) {
      residents.discarded(resident.claim.item);
    }
    forgetCollected();
  }

  /** Finishes the queued writes and retries the pending removals, on this thread. */
  public void flush() {
    tier.flush(() -> {});
  }

  /** Does a {@link #flush}, and closes the admitter so that it saves its state. */
  @Override
  public void close() {
    tier.close(this::flush);
  }

  /** {@return the admitter, for its statistics and settings} */
  public AdmitterControl admitter() {
    return tier.admissions.admitter;
  }

  /** {@return the store's failures so far, and the state of the write queue} */
  public StoreStats storeStats() {
    return tier.stats();
  }

  private Resident<K, V> resident(Item<V> item) {
    forgetCollected();
    var resident = new Resident<K, V>(item, tier.guard.expiry, collected);
    claims.add(resident.claim);
    return resident;
  }

  private void forgetCollected() {
    for (Reference<?> gone; (gone = collected.poll()) != null; ) {
      if (claims.remove(gone)) {
        ((Claim<?>) gone).item.record.unpin();
      }
    }
  }

  /**
   * A value in RAM, with the admitter's advice on it.
   *
   * @param <K> the type of the key
   * @param <V> the type of the value
   */
  @SuppressWarnings("UnusedTypeParameter") // It keeps the handles of different tiers apart.
  public static final class Resident<K, V> {
    private final Claim<V> claim;
    private final Expiry<V> expiry;

    private Resident(Item<V> item, Expiry<V> expiry, ReferenceQueue<Object> queue) {
      this.claim = new Claim<>(this, item, queue);
      this.expiry = expiry;
    }

    /** {@return the value} */
    public V value() {
      return claim.item.value;
    }

    /** {@return false once the value has expired, or its key has been written or invalidated} */
    public boolean isCurrent() {
      return claim.item.isCurrent(expiry);
    }
  }
}
