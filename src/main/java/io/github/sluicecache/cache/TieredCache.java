package io.github.sluicecache.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.cache.LowerTier.Resident;
import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A Caffeine cache in RAM above a {@link CacheStore} on disk. Every value enters RAM, and is
 * written to disk in the background when RAM evicts it, if the admitter allows. Write to the
 * backing store before {@link #put}.
 *
 * <pre>{@code
 * Map<String, byte[]> disk = new ConcurrentHashMap<>(); // your disk cache
 * ExecutorService writers = Executors.newFixedThreadPool(4);
 * Admitter<String> admitter = Admitter.builder()
 *     .capacity(1_000_000).maxHitLoss(0.005).costMode(CostMode.WRITE_THROUGH).build();
 *
 * try (TieredCache<String, byte[]> cache = TieredCache.builder(CacheStore.of(disk), admitter)
 *     .ramEntries(10_000).writeBehind(writers, 64 << 20).build()) {
 *   byte[] block = cache.get("volume-7/42", key -> new byte[4096]); // your slow read
 * }
 * writers.shutdown();
 * }</pre>
 *
 * <p>It is thread-safe if the store is. No get waits for a disk write. Whatever the store throws,
 * neither tier serves a value that has been replaced, has been invalidated or has expired.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TieredCache<K, V> implements AutoCloseable {

  /*
   * AdmittingCache has the design of the disk tier, and this class adds RAM.
   *
   * A resident is served only while its lease is valid, so RAM needs no lock in common with the
   * disk. Nothing slow runs under Caffeine's locks: its listener only queues a write, and the
   * thread that caused the eviction hands that to the executor afterwards, in case the executor
   * runs it inline.
   */

  private final WrapperParts<K, V> tier;
  private final LowerTier<K, V> disk;
  private final Cache<StoreKey<K>, Resident<K, V>> ram;
  private final Queue<Runnable> evictions = new ConcurrentLinkedQueue<>();
  private final LongAdder ramHits = new LongAdder();
  private final LongAdder diskHits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  private final Target target = new Target();
  private final LoadCoalescer<K, V> loads;

  TieredCache(WrapperParts<K, V> tier, long ramSize, boolean inBytes) {
    this.tier = tier;
    this.disk = new LowerTier<>(tier);
    this.loads = new LoadCoalescer<>(tier, target);
    Caffeine<StoreKey<K>, Resident<K, V>> builder =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .evictionListener(this::evicted)
            .removalListener((key, resident, cause) -> disk.discarded(resident));
    if (inBytes) {
      builder.maximumWeight(ramSize).weigher((key, resident) -> weigh(resident));
    } else {
      builder.maximumSize(ramSize);
    }
    InstantSource clock = tier.store().lifetimes.clock();
    if (tier.store().lifetimes.areFinite()) {
      builder
          .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
          .expireAfter(
              Expiry.<StoreKey<K>, Resident<K, V>>writing(
                  (key, resident) ->
                      Duration.ofMillis(resident.item.deadline()).minusMillis(clock.millis())));
    }
    this.ram = builder.build();
  }

  /**
   * {@return a builder, which needs the size of RAM and an executor for the disk writes}
   *
   * @param disk the cache beneath RAM
   * @param admitter an admitter for that cache alone, with its capacity
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> TieredCacheBuilder<K, V> builder(
      CacheStore<K, V> disk, Admitter<? super K> admitter) {
    return new TieredCacheBuilder<>(AdmittingCache.builder(disk, admitter));
  }

  /** Caffeine never evicts what weighs nothing. */
  private int weigh(Resident<K, V> resident) {
    long bytes = tier.admissions().heapBytes(resident.value());
    return (int) Math.max(1, Math.min(Integer.MAX_VALUE, bytes));
  }

  /**
   * {@return the cached value, or null} A {@link #put} of the same key after a miss counts as part
   * of this access. It is still a write, so use a loader if it could race with a newer one.
   *
   * @param key the item's key
   */
  public @Nullable V get(K key) {
    V value = tier.get(key, target);
    if (value == null) {
      misses.increment();
    }
    return value;
  }

  /**
   * {@return the cached value, or else the loaded one} That is cached in RAM if the key was not
   * written or invalidated meanwhile. Threads that miss together share one load and its failure,
   * for up to {@link TieredCacheBuilder#loadPatience}. A loader may use this cache, even for its
   * own key.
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
    Require.present("loader", loader);
    Require.present("executor", executor);
    StoreKey<K> kept = StoreKey.of(key);
    V value = readRam(kept);
    if (value != null) {
      tier.store().retries.prompt();
    }
    return value == null
        ? loads.getAsync(kept, loader, executor)
        : CompletableFuture.completedFuture(value);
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
   * Puts a new value in RAM, and removes the old one from disk on this thread. It waits if the old
   * one is being written.
   *
   * @param key the item's key
   * @param value its value
   */
  public void put(K key, V value) {
    Throwable failure = disk.replace(key, value, this::install);
    startWrites();
    tier.store().failures.raise(failure);
  }

  /**
   * Drops an item from both tiers, along with any load or write of it that is under way.
   *
   * @param key the item's key
   */
  public void invalidate(K key) {
    StoreKey<K> kept = StoreKey.of(key);
    Throwable failure = disk.drop(kept);
    discardIfStale(kept);
    startWrites();
    tier.store().failures.raise(failure);
  }

  /**
   * Drops some items. If one removal fails, the rest are still attempted.
   *
   * @param keys the items' keys
   */
  public void invalidateAll(Iterable<? extends K> keys) {
    Throwables.<K>attemptAll(Require.present("keys", keys), this::invalidate);
  }

  /** Drops every item, load and queued write, even if the store cannot clear itself. */
  public void invalidateAll() {
    // Only this reaches what has just expired, which Caffeine keeps but hides from iteration.
    ram.invalidateAll();
    Throwable failure = tier.store().invalidateAll();
    ram.asMap().keySet().forEach(this::discardIfStale);
    startWrites();
    tier.store().failures.raise(failure);
  }

  /**
   * Offers what RAM holds to the disk, so that a persistent disk has it after a restart. Items that
   * RAM has served are written whatever the policy says, the hottest first in line for the write
   * budget. RAM keeps them all.
   *
   * <p>This also finishes the queued writes and retries the pending removals, all on this thread.
   * It waits up to ten seconds for writes that other threads have begun. Check {@link
   * StoreStats#pendingRemovals} afterwards.
   */
  public synchronized void flush() {
    var writes = new ArrayDeque<Runnable>();
    Collection<Resident<K, V>> hottest =
        ram.policy().eviction().orElseThrow().hottest(Integer.MAX_VALUE).values();
    // The hottest are written last, so that a disk which runs out of room keeps them.
    Throwables.attemptAll(
        List.<Runnable>of(
            tier::writeWaiting,
            () ->
                Throwables.<Resident<K, V>>attemptAll(
                    hottest,
                    resident ->
                        Optional.ofNullable(disk.persist(resident)).ifPresent(writes::addFirst)),
            () -> Throwables.attemptAll(writes, Runnable::run),
            tier::flush),
        Runnable::run);
  }

  /**
   * Does a {@link #flush}. It closes neither the store nor the executor, which belong to the
   * caller.
   */
  @Override
  public void close() {
    flush();
  }

  /** {@return the counts of both tiers so far} */
  public TieredStats stats() {
    return new TieredStats(
        ramHits.sum(),
        diskHits.sum(),
        misses.sum(),
        ramEntries(),
        tier.admissions().admitter().actualStats(),
        tier.stats());
  }

  /** {@return the reads that RAM has served} The admitter counts those that reach the disk. */
  public long ramHits() {
    return ramHits.sum();
  }

  /** {@return the store's failures so far, and the state of the queue} */
  public StoreStats storeStats() {
    return disk.storeStats();
  }

  /** Returns the entries that take room in RAM, fit to serve or not. */
  long ramEntries() {
    return ram.estimatedSize();
  }

  private @Nullable V readRam(StoreKey<K> key) {
    Resident<K, V> resident = ram.getIfPresent(key);
    if (resident == null || !resident.isCurrent()) {
      return null;
    }
    ramHits.increment();
    if (!resident.used) {
      resident.used = true;
    }
    return resident.value();
  }

  /** Puts a resident in RAM, unless a later change has overtaken it. */
  private void install(Resident<K, V> resident) {
    ram.asMap()
        .compute(
            resident.key,
            (key, old) -> {
              if (resident.isCurrent()) {
                return resident;
              }
              disk.discarded(resident);
              return old;
            });
  }

  /** Unlike {@code computeIfPresent}, {@code compute} also removes an entry that has expired. */
  private void discardIfStale(StoreKey<K> key) {
    ram.asMap().compute(key, (unused, held) -> (held != null && held.isCurrent()) ? held : null);
  }

  private void evicted(
      @Nullable StoreKey<K> key, @Nullable Resident<K, V> resident, RemovalCause cause) {
    Runnable write = disk.demote(resident);
    if (write != null) {
      evictions.add(write);
    }
  }

  private void startWrites() {
    for (Runnable write; (write = evictions.poll()) != null; ) {
      write.run();
    }
    tier.store().retries.prompt();
  }

  private final class Target implements LoadCoalescer.Target<K, V> {
    @Override
    public @Nullable V lookUp(StoreKey<K> key) {
      V value = readRam(key);
      if (value == null) {
        Resident<K, V> promoted = disk.read(key);
        if (promoted != null) {
          diskHits.increment();
          install(promoted);
          value = promoted.value();
        }
      }
      startWrites();
      return value;
    }

    /** Had the misses come one after another, RAM would have absorbed all but the first. */
    @Override
    public Runnable keep(StoreKey<K> key, @Nullable V value, FillLeases.Lease lease, int gets) {
      Resident<K, V> resident = disk.loaded(key, value, lease);
      misses.add(resident == null ? gets : 1);
      if (resident != null) {
        install(resident);
        ramHits.add(gets - 1L);
      }
      return TieredCache.this::startWrites;
    }
  }
}
