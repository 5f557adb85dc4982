package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Advice;
import io.github.sluicecache.internal.util.Logs;
import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A cache that writes only what its admitter allows, and while the process runs never serves a
 * stale value. Make every change to the store through it, and write to the backing store before
 * {@link #put}, since any value may be refused.
 *
 * <pre>{@code
 * Map<String, byte[]> ssd = new ConcurrentHashMap<>(); // stands for your disk cache
 * Admitter<String> admitter = Admitter.builder()
 *     .capacity(10_000).maxHitLoss(0.005).costMode(CostMode.WRITE_THROUGH).build();
 * AdmittingCache<String, byte[]> cache = AdmittingCache.of(CacheStore.of(ssd), admitter);
 *
 * byte[] block = cache.get("volume-7/42", key -> new byte[4096]); // your slow read
 * cache.invalidate("volume-7/42"); // after the backing store has changed
 * }</pre>
 *
 * <p>It is thread-safe if the store is. Changes to one key run one at a time. Whatever the store or
 * a loader throws leaves the key absent at worst, and reaches the caller unless {@link
 * Builder#tolerateStoreFailures} applies.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class AdmittingCache<K, V> {
  /*
   * The problem
   *
   * A cache that may refuse a write must drop its old copy instead. Meanwhile other threads are
   * loading, queueing and writing older values of the same key, and the store may fail or stall in
   * any call. None of that may lead to a stale value, a hang, or memory without a bound. This
   * class, TieredCache and LowerTier share the same parts.
   *
   * The parts
   *
   * GuardedStore holds the caller's store, and keeps three rules that each have a class:
   *
   *   FillLeases       A value is cached only if its key has not changed since it was asked for.
   *                    A lease is a token taken before a load, which any change revokes.
   *   KeyLocks         One thread at a time changes a key in the store, through a KeyChange.
   *   StaleKeyTracker  A copy that could not be removed reads as absent, until RemovalRetries
   *                    has removed it.
   *
   * Above it, LoadCoalescer lets the gets that miss together share one load, WriteQueue holds
   * admitted values on their way to the store, and AdmitterCalls asks the admitter. OpenMisses lets
   * a get and the put that follows it count as one access.
   *
   * The path of a get
   *
   * A get looks in the write queue, checks StaleKeyTracker and the deadline, and then reads the
   * store. It takes no lock. On a miss it takes a lease, runs the loader, and asks the admitter.
   * The value is written if it is admitted, the key's lock is free, and the lease is still valid.
   * Such a write, called a fill, only repeats what the backing store has, so its failure leaves
   * nothing stale and marks nothing.
   *
   * The path of a put or an invalidation
   *
   * It revokes the key's lease, takes the lock, and replaces or removes the copy. If the store
   * fails, the key is marked as stale. If the lock's holder has stalled, the key is marked too, and
   * the holder removes what it wrote when it sees the mark.
   *
   * Why
   *
   * Loaders run outside every lock, because a loader may use the cache and may take any time.
   * Leases make that safe. Locks are for one key each, so a slow disk call never delays another
   * key. Every wait for another thread has a time limit, after which the waiter acts alone. And
   * every failure ends in the same state, a marked key, so that one mechanism repairs them all.
   * When the marks outgrow their bound they become a single mark on the whole store, which a clear
   * removes.
   *
   * WrapperLifeTest checks this under random outages, stalls, interrupts and kills.
   */

  private final WrapperParts<K, V> tier;
  private final Target target = new Target();
  private final LoadCoalescer<K, V> loads;

  private AdmittingCache(WrapperParts<K, V> tier) {
    this.tier = tier;
    this.loads = new LoadCoalescer<>(tier, target);
  }

  /**
   * {@return a cache that charges every value the admitter's {@code itemBytes}}
   *
   * @param store the cache to wrap
   * @param admitter an admitter for this cache alone
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> AdmittingCache<K, V> of(
      CacheStore<K, V> store, Admitter<? super K> admitter) {
    return builder(store, admitter).build();
  }

  /**
   * {@return a builder, for sizes, expiry, failures, keys to force or forbid, and a lower tier}
   *
   * @param store the cache to wrap
   * @param admitter an admitter for this cache alone
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> Builder<K, V> builder(CacheStore<K, V> store, Admitter<? super K> admitter) {
    return new Builder<>(store, admitter);
  }

  /**
   * {@return the cached value, or null} A {@link #put} of the same key after a miss counts as part
   * of this access. It is still a write, so use a loader if it could race with a newer one.
   *
   * @param key the item's key
   */
  public @Nullable V get(K key) {
    return tier.get(key, target);
  }

  /**
   * {@return the cached value, or else the loaded one} That is cached if it is admitted and the key
   * was not written or invalidated meanwhile. Threads that miss together share one load and its
   * failure, for up to {@link Builder#loadPatience}. A loader may use this cache, even for its own
   * key.
   *
   * @param key the item's key
   * @param loader reads the backing store, and may return null
   */
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    return loads.get(key, loader);
  }

  /**
   * {@return the future result of {@link #get(Object, Function)}} Cancelling it does not stop the
   * load, which others may share.
   *
   * @param key the item's key
   * @param loader starts a read of the backing store, which may find null
   * @param executor calls the store and the loader, so that the caller's thread waits for neither
   */
  public CompletableFuture<@Nullable V> getAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    return loads.getAsync(
        StoreKey.of(key), Require.present("loader", loader), Require.present("executor", executor));
  }

  /**
   * {@return the values that exist, in the order of the keys} It is {@link #get(Object, Function)}
   * for each key, with one load of those that are neither cached nor being loaded.
   *
   * @param keys the items' keys
   * @param loader reads the backing store; what it returns for other keys is ignored
   */
  public Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
    return loads.getAll(keys, loader);
  }

  /**
   * Caches a new value if it is admitted, and otherwise drops the old one.
   *
   * @param key the item's key
   * @param value its value
   */
  public void put(K key, V value) {
    Require.present("value", value);
    StoreKey<K> kept = StoreKey.of(key);
    OpenMisses.Miss miss = tier.openMisses().take(kept);
    if (!tier.store().write(kept, change -> write(change, kept.key(), value, miss))) {
      tier.admissions().admitter().invalidated(key);
    }
    tier.store().retries.prompt();
  }

  private void write(KeyChange<K, V> change, K key, V value, OpenMisses.@Nullable Miss miss) {
    AdmitterCalls<K, V> admissions = tier.admissions();
    ExpiringValue<V> item = tier.store().lifetimes.start(value);
    long bytes = admissions.bytes(value);
    boolean present = change.mayHold(miss);
    boolean held = present && change.isServable();
    boolean admitted;
    if (tier.store().lifetimes.hasPassed(item.deadline())) {
      admissions.admitter().invalidated(key);
      admitted = false;
    } else if (miss == null) {
      admitted = admissions.write(key, bytes, held);
    } else {
      Advice advice = tier.openMisses().advise(key, miss, bytes);
      // A racing fill got there first. This may yet be a newer value, so it is compared or written.
      if (held
          && miss.isRecent(tier.store().lifetimes.clock().millis())
          && change.holdsExactly(value)) {
        change.accept(item, bytes);
        return;
      }
      admitted = admissions.settle(key, held ? Advice.ADMIT : advice, bytes);
    }
    if (admitted && !change.put(item, bytes)) {
      admissions.admitter().writeFailed(key, bytes);
    } else if (!admitted && present) {
      change.remove();
    }
  }

  /**
   * Drops an item, along with any load of it that is under way.
   *
   * @param key the item's key
   */
  public void invalidate(K key) {
    try {
      tier.store().write(StoreKey.of(key), KeyChange::remove);
    } finally {
      tier.admissions().admitter().invalidated(key);
    }
    tier.store().retries.prompt();
  }

  /**
   * Drops some items. If one removal fails, the rest are still attempted.
   *
   * @param keys the items' keys
   */
  public void invalidateAll(Iterable<? extends K> keys) {
    Throwables.<K>attemptAll(Require.present("keys", keys), this::invalidate);
  }

  /** Drops every item and every load that is under way, even if the store cannot clear itself. */
  public void invalidateAll() {
    tier.store().failures.raise(tier.store().invalidateAll());
  }

  /** {@return the store's failures so far} The admitter has the counts of hits and writes. */
  public StoreStats storeStats() {
    return tier.stats();
  }

  /**
   * Finishes the queued writes and retries the pending removals, on this thread. Call it at
   * shutdown, and then check {@link StoreStats#pendingRemovals}.
   */
  public void flush() {
    tier.flush();
  }

  private final class Target implements LoadCoalescer.Target<K, V> {
    @Override
    public @Nullable V lookUp(StoreKey<K> key) {
      tier.store().retries.prompt();
      ExpiringValue<V> item = tier.queue().read(key);
      return item == null ? null : item.value();
    }

    @Override
    public @Nullable Runnable keep(
        StoreKey<K> key, @Nullable V value, FillLeases.Lease lease, int misses) {
      Advice advice = tier.admissions().readMisses(key.key(), value, misses);
      return value == null
          ? null
          : tier.queue()
              .offer(
                  key,
                  tier.store().lifetimes.start(value),
                  lease,
                  () -> advice,
                  /* queued= */ true);
    }
  }

  /**
   * Configures an admitting cache.
   *
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static final class Builder<K, V> {
    private final CacheStore<K, V> store;
    private final Admitter<? super K> admitter;
    private @Nullable ToLongFunction<? super V> sizer;
    private Predicate<? super K> forced = key -> false;
    private Predicate<? super K> forbidden = key -> false;
    private @Nullable Duration lifetime;
    private @Nullable Function<? super V, @Nullable Instant> deadline;
    private InstantSource clock = InstantSource.system();
    private @Nullable Executor executor;
    private long queueBytes;
    private boolean toleratesFailures;
    private Duration loadPatience = Duration.ofSeconds(1);

    private Builder(CacheStore<K, V> store, Admitter<? super K> admitter) {
      this.store = Require.present("store", store);
      this.admitter = Require.present("admitter", admitter);
    }

    /**
     * Charges each value its own size.
     *
     * @param bytes gives a value's size on the device
     * @return this builder
     */
    public Builder<K, V> sizes(ToLongFunction<? super V> bytes) {
      sizer = Require.present("bytes", bytes);
      return this;
    }

    /**
     * Admits some keys whatever the policy, the write filter and the cost mode say. The write
     * budget still applies.
     *
     * @param keys picks the keys
     * @return this builder
     */
    public Builder<K, V> force(Predicate<? super K> keys) {
      forced = Require.present("keys", keys);
      return this;
    }

    /**
     * Never stores some keys, even if they are forced too.
     *
     * @param keys picks the keys
     * @return this builder
     */
    public Builder<K, V> forbid(Predicate<? super K> keys) {
      forbidden = Require.present("keys", keys);
      return this;
    }

    /**
     * Expires each value a fixed time after it was loaded or written, in whichever tier it is. The
     * deadlines are kept on the heap with their keys, so what the store held before a restart is
     * not served. Use {@link #expireAt} for a large or persistent store.
     *
     * @param lifetime the time, at least a millisecond
     * @return this builder
     * @throws IllegalArgumentException if it is under a millisecond
     */
    public Builder<K, V> expireAfterWrite(Duration lifetime) {
      if (Require.present("lifetime", lifetime).compareTo(Duration.ofMillis(1)) < 0) {
        throw Require.invalid("lifetime", lifetime, "at least a millisecond");
      }
      this.lifetime = lifetime;
      return this;
    }

    /**
     * Expires each value at a time that it carries, and which the store must keep with it.
     *
     * @param deadline gives the time, or null for never
     * @return this builder
     */
    public Builder<K, V> expireAt(Function<? super V, @Nullable Instant> deadline) {
      this.deadline = Require.present("deadline", deadline);
      return this;
    }

    /**
     * Sets the clock of expiry.
     *
     * @param clock the clock, by default the system's
     * @return this builder
     */
    public Builder<K, V> clock(InstantSource clock) {
      this.clock = Require.present("clock", clock);
      return this;
    }

    /**
     * Stores loaded and evicted values in the background. A queued value can be read, and a later
     * write or invalidation cancels it. One that finds the queue full is dropped and counted.
     *
     * @param executor runs each write as a task, and also the retries of failed removals; it must
     *     run or reject every task
     * @param queueBytes the most bytes that may be waiting or being written
     * @return this builder
     * @throws IllegalArgumentException if the bytes are below 1
     */
    public Builder<K, V> writeBehind(Executor executor, long queueBytes) {
      this.queueBytes = Require.atLeast("queueBytes", queueBytes, 1);
      this.executor = Require.present("executor", executor);
      return this;
    }

    /**
     * Counts and logs whatever the store throws, in place of throwing them. A failed read is then a
     * miss, and a loaded value is served even if it cannot be stored.
     *
     * @return this builder
     */
    public Builder<K, V> tolerateStoreFailures() {
      toleratesFailures = true;
      return this;
    }

    /**
     * Sets how long a get waits for another's load of its key, before it runs its own loader. The
     * time counts from the start of that load. It is longer for later arrivals, so that a slow
     * source is not asked by all at once: twice as long for the 2nd and 3rd, three times for the
     * 4th to 7th, and so on.
     *
     * @param patience by default one second; at zero no load is shared
     * @return this builder
     * @throws IllegalArgumentException if it is negative or over a year
     */
    public Builder<K, V> loadPatience(Duration patience) {
      if (Require.present("loadPatience", patience).isNegative() || patience.toDays() > 365) {
        throw Require.invalid("loadPatience", patience, "from zero to a year");
      }
      loadPatience = patience;
      return this;
    }

    /** {@return a cache that decides at each access} */
    public AdmittingCache<K, V> build() {
      return new AdmittingCache<>(tier());
    }

    /** {@return a cache that decides when the tier above it evicts} */
    public LowerTier<K, V> buildLowerTier() {
      return new LowerTier<>(tier());
    }

    /**
     * {@return a cache with a number of items in RAM above the store} It needs Caffeine, and {@link
     * #writeBehind}.
     *
     * @param ramEntries how many items RAM holds
     * @throws IllegalArgumentException if the size is negative
     * @throws IllegalStateException if {@link #writeBehind} is not set
     */
    public TieredCache<K, V> buildTiered(long ramEntries) {
      return tiered(Require.atLeast("ramEntries", ramEntries, 0), /* inBytes= */ false);
    }

    /**
     * {@return a cache with a number of bytes in RAM above the store} It needs Caffeine, and {@link
     * #writeBehind}.
     *
     * @param ramBytes the sum of the {@linkplain #sizes sizes} that RAM holds
     * @throws IllegalArgumentException if the size is negative
     * @throws IllegalStateException if {@link #writeBehind} is not set
     */
    public TieredCache<K, V> buildTieredBytes(long ramBytes) {
      return tiered(Require.atLeast("ramBytes", ramBytes, 0), /* inBytes= */ true);
    }

    private TieredCache<K, V> tiered(long ram, boolean inBytes) {
      if (executor == null) {
        throw new IllegalStateException(
            "writeBehind is not set, but a tiered cache needs an executor for its disk writes");
      }
      if (inBytes && sizer == null) {
        Logs.warn(
            TieredCache.class,
            "RAM is limited in bytes, but sizes is not set. A value that is no byte array, string"
                + " or byte buffer counts as "
                + admitter.itemBytes()
                + " bytes, so larger ones will exceed the limit. Set sizes.",
            null);
      }
      return new TieredCache<>(tier(), ram, inBytes);
    }

    private WrapperParts<K, V> tier() {
      var admissions = new AdmitterCalls<K, V>(admitter, sizer, forced, forbidden);
      var guarded =
          new GuardedStore<K, V>(
              store,
              new Lifetimes<V>(lifetime, deadline, clock),
              new StoreFailures(toleratesFailures),
              admitter,
              executor);
      return new WrapperParts<>(
          guarded,
          admissions,
          new WriteQueue<>(guarded, admissions, executor, queueBytes),
          new OpenMisses<>(admissions),
          loadPatience);
    }
  }
}
